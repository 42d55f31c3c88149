//! Decides what goes into a package, and writes it.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{self, BufWriter, Read, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use flo_engine::Project;
use flo_exec::Engine;
use flo_spec::{Role, Substitute, TaskId};
use flo_state::{Action, Metered};

use super::{CHECKSUM, DESCRIPTION, Description, member_of_image};
use crate::tarball::{self, Attributes};
use crate::write::{Fault, append_file, inputs_of, outputs_of};
use crate::{Error, Inventory, Omission, Result, Watch, name};

#[derive(Debug)]
pub struct Draft<'a> {
    pub description: Description,
    pub inventory: Inventory<'a>,
    /// Empty files and directories. The automatic profile finds its substitutes only beside the
    /// originals.
    placeholders: Vec<(PathBuf, bool)>,
}

struct Hashed<'a, W> {
    out: W,
    hasher: &'a RefCell<blake3::Hasher>,
}

impl<'a> Draft<'a> {
    /// The `tasks` must be in sync. `description` has its invocation and its images, and
    /// `further_sources` are what those are built from.
    pub fn new(
        project: &'a Project,
        tasks: &[TaskId],
        (substitutes, further_sources): (&[Substitute], &[String]),
        mut description: Description,
        with_downloads: bool,
    ) -> Result<Self> {
        let mut written = written_paths(project, tasks, substitutes).into_iter();
        written
            .find(|path| name::of(path).is_none())
            .map_or(Ok(()), |it| Err(Error::Escaping(it)))?;
        let workflow = project.workflow();
        // Without a hash, nobody can tell whether an address still gives the same.
        let is_packed = |&task: &TaskId| {
            let download = workflow.settings(task).download.as_ref();
            download.is_some_and(|it| with_downloads || it.sha256.is_none())
                && project.hashes_of_outputs(task).is_ok_and(|it| !it.is_empty())
                && !project.shares_an_output(task)
        };
        let downloads: Vec<_> = tasks.iter().copied().filter(is_packed).collect();
        let packed = BTreeSet::from_iter(&downloads);
        let made = project.made_files(workflow.task_ids().filter(|it| !packed.contains(it)));

        let inputs = tasks.iter().flat_map(|&task| inputs_of(workflow, task));
        let is_replaced =
            |path: &Path| substitutes.iter().any(|it| path.starts_with(it.original.as_str()));
        let inputs = inputs.filter(|(path, ..)| !is_replaced(path.as_ref()));
        let further = substitutes.iter().map(|it| it.substitute.as_str());
        let further = further.chain(further_sources.iter().map(String::as_str));
        let declared = (inputs.chain(further.map(|path| (path, false, &[][..]))))
            .chain(downloads.iter().flat_map(|&task| outputs_of(workflow, task)));
        let mut forgotten = project.forgotten_inputs(tasks.iter().copied());
        forgotten.extend(project.files_of_hooks());
        forgotten.retain(|path| !is_replaced(path.as_ref()));
        let mut inventory = Inventory::of_declared(project, declared, forgotten)?;
        let is_orphan = |path: &Path| {
            let mut names = path.ancestors().filter_map(Path::to_str);
            names.any(|name| workflow.orphans.binary_search_by(|it| it.as_str().cmp(name)).is_ok())
        };
        inventory.retain(|path| !made.contains(path) && !is_replaced(path) && !is_orphan(path));
        inventory.is_portable = true;
        let profile = description.invocation.profile.as_ref();
        let is_automatic = workflow.profiles.iter().all(|it| Some(&it.name) != profile);
        let found = substitutes.iter().filter(|_| is_automatic);
        let is_directory = |it: &Substitute| project.root().join(it.substitute.as_str()).is_dir();
        let placeholders =
            found.map(|it| (it.original.as_str().into(), is_directory(it))).collect();

        description.workflow.clone_from(&project.file().location().name);
        description.downloads = downloads.iter().map(|&task| workflow[task].id.clone()).collect();
        let left_out = inventory.left_out().filter(|(_, why)| *why != Omission::Missing);
        description.left_out = left_out.map(|(path, _)| path.to_string_lossy().into()).collect();
        description.outputs = description.hashes(project, tasks)?;
        Ok(Self { description, inventory, placeholders })
    }

    /// Fails if there is anything at `path` but an earlier package, which is then kept out of this one.
    pub fn make_way(&mut self, path: &Path) -> Result<()> {
        let Ok(metadata) = path.symlink_metadata() else { return Ok(()) };
        let mut name = [0; DESCRIPTION.len()];
        let mut is_package = || {
            File::open(path).and_then(|mut it| it.read_exact(&mut name)).is_ok()
                && name == DESCRIPTION.as_bytes()
        };
        if !metadata.is_file() || metadata.len() > 0 && !is_package() {
            return Err(Error::InTheWay(path.into()));
        }
        let (root, real) = (self.inventory.root().path(), path.canonicalize().ok());
        self.inventory.retain(|name| Some(root.join(name)) != real);
        Ok(())
    }

    /// The package appears whole or not at all. Returns its size.
    pub fn write(&self, path: &Path, watch: &Watch) -> Result<u64> {
        let unwritten = |error| {
            watch.check().err().unwrap_or_else(|| Action::Write.on::<io::Error>(path)(error).into())
        };
        let directory = path.parent().filter(|it| *it != "").unwrap_or(Path::new("."));
        let scratch = tempfile::Builder::new()
            .prefix(".flo-package-")
            .tempdir_in(directory)
            .map_err(unwritten)?;
        let mut images = Vec::new();
        for image in &self.description.images {
            let (saved, member) = (scratch.path().join(&image.id), member_of_image(&image.id));
            if !saved.exists() {
                Engine::find(watch.signals.clone())?.save(&image.id, &saved)?;
                fs::set_permissions(&saved, PermissionsExt::from_mode(0o644)).map_err(unwritten)?;
                images.push((saved, member));
            }
        }
        let image_bytes: u64 =
            images.iter().flat_map(|it| it.0.metadata()).map(|it| it.len()).sum();
        let (progress, mut unread) =
            (watch.meter.begin(self.inventory.size().bytes + image_bytes), None);
        let draft = scratch.path().join("package");
        let written = File::create_new(&draft).and_then(|file| {
            let filled = self.fill(watch.stoppable(BufWriter::new(&file)), images, &progress);
            filled.map_err(|fault| fault.or_keep_in(&mut unread))?;
            file.sync_data()?;
            fs::rename(&draft, path)?;
            Ok(file.metadata()?.len())
        });
        written.map_err(|error| {
            unread.filter(|_| watch.check().is_ok()).unwrap_or_else(|| unwritten(error))
        })
    }

    fn fill(
        &self,
        out: impl Write,
        images: Vec<(PathBuf, String)>,
        progress: &Metered<'_>,
    ) -> Result<(), Fault> {
        let hasher = RefCell::default();
        let mut tar = tarball::Writer::new(Hashed { out, hasher: &hasher });
        let own = |tar: &mut tarball::Writer<_>, name: &str, bytes: &[u8]| {
            tar.file(name.as_ref(), Attributes::fresh(), bytes.len() as u64, bytes)
                .map_err(Fault::Archive)
        };
        own(&mut tar, DESCRIPTION, &self.description.to_bytes().map_err(Fault::Archive)?)?;
        self.inventory.append_all(&mut tar, progress)?;
        for (name, is_directory) in &self.placeholders {
            let attributes = Attributes { mode: 0o755, ..Attributes::fresh() };
            let added = match is_directory {
                true => tar.directory(name, attributes),
                false => tar.file(name, Attributes::fresh(), 0, io::empty()),
            };
            added.map_err(Fault::Archive)?;
        }
        for (saved, member) in images {
            append_file(&mut tar, saved, member.as_ref(), progress)?;
        }
        let checksum = hasher.borrow().finalize().to_hex();
        own(&mut tar, CHECKSUM, checksum.as_bytes())?;
        tar.finish().map_err(Fault::Archive)
    }
}

/// Where flo itself moves and makes files, when it runs the `tasks`.
pub(super) fn written_paths(
    project: &Project,
    tasks: &[TaskId],
    substitutes: &[Substitute],
) -> Vec<String> {
    let workflow = project.workflow();
    let mut paths: Vec<_> = substitutes.iter().map(|it| it.original.to_string()).collect();
    for task in tasks.iter().map(|&task| &workflow[task]) {
        paths.extend(
            task.outputs.iter().chain(&task.links.updates).map(|&it| workflow.paths[it].to_owned()),
        );
        if let Role::Expansion { outputs, .. } = &task.links.role {
            paths.extend(outputs.iter().map(ToString::to_string));
        }
    }
    paths
}

impl<W: Write> Write for Hashed<'_, W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.out.write(bytes).inspect(|&count| _ = self.hasher.borrow_mut().update(&bytes[..count]))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
