//! A package that is whole, and would write nowhere but in the directory that it is given.

use std::fs::{self, File};
use std::io::{self, Read, Seek};
use std::path::{Path, PathBuf};

use flo_engine::Project;
use flo_exec::Engine;
use flo_spec::{Substitute, TaskId};
use flo_state::{Action, Digest, Journal, Root};

use super::draft::written_paths;
use super::{CHECKSUM, Description, PackedImage, TRAILER, member_of_image};
use crate::unpack::{Contents, Member, Source, extract};
use crate::{Error, Flaw, Result, Sort, Watch, name};

#[derive(Debug)]
pub struct Package {
    pub description: Description,
    source: Source,
    contents: Contents,
    checksum: String,
}

impl Package {
    /// Reads all of it, and writes nothing.
    pub fn open(path: &Path, watch: Watch) -> Result<Self> {
        let unread = || Action::Read.on::<io::Error>(path);
        // A pipe could not be read twice, and to open one may block.
        let metadata = fs::metadata(path).map_err(unread())?;
        let file = metadata.is_file().then(|| File::open(path));
        let file = file
            .unwrap_or_else(|| Err(io::Error::other("it is no regular file")))
            .map_err(unread())?;
        let source =
            Source { path: path.into(), bytes: metadata.len(), file, sort: Sort::Package, watch };

        let contents = source.contents()?;
        let described =
            contents.description.as_deref().ok_or_else(|| damaged("it has no description"));
        let description = described.and_then(Description::from_bytes).map_err(source.blame())?;
        let checksum = checksum(&source).map_err(source.blame())?;
        let images = description.images.iter().map(|image| member_of_image(&image.id));
        let mut needed = images.chain([description.workflow.clone()]);
        if let Some(name) = needed.find(|it| !contents.members.contains_key(Path::new(it))) {
            return Err(source.blame()(damaged(&format!("it lacks {name}"))));
        }
        match contents.members.get(Path::new(CHECKSUM)) {
            Some(Member::File(stored)) if stored.digest == Digest::of(checksum.as_bytes()) => {}
            _ => return Err(source.blame()(damaged("its checksum does not match"))),
        }
        Ok(Self { description, source, contents, checksum })
    }

    /// `directory` must be missing or empty, unless it has this package and has never been run.
    pub fn unpack(&self, directory: &Path) -> Result<Root> {
        let is_own =
            fs::read(directory.join(CHECKSUM)).is_ok_and(|it| it == self.checksum.as_bytes());
        if is_own && !directory.join(Journal::PATH).exists() {
            let root = Root::open(&directory.canonicalize().map_err(Action::Read.on(directory))?)?;
            let altered =
                self.contents.members.iter().find(|(name, it)| !self.is_at(it, &root.join(name)));
            return altered.map_or(Ok(root), |(name, _)| Err(Error::Altered(directory.join(name))));
        }
        let is_empty = || fs::read_dir(directory).is_ok_and(|mut it| it.next().is_none());
        if directory.symlink_metadata().is_ok() && !is_empty() {
            return Err(Error::Occupied(directory.into()));
        }
        let made = fs::create_dir_all(directory).and_then(|()| directory.canonicalize());
        let root = Root::open(&made.map_err(Action::Create.on(directory))?)?;
        self.extract(&root, |_| true).map(|()| root)
    }

    /// Fails if flo would change a file outside the project, when it runs these `tasks` of it.
    pub fn check_writes(
        project: &Project,
        tasks: &[TaskId],
        substitutes: &[Substitute],
    ) -> Result<()> {
        let root = project.root().path();
        let leaves = |path: &PathBuf| {
            let mut links = path.ancestors().map(|it| root.join(it)).filter(|it| it.is_symlink());
            links.any(|link| !link.canonicalize().is_ok_and(|real| real.starts_with(root)))
        };
        let mut paths = written_paths(project, tasks, substitutes).into_iter();
        paths
            .find(|it| name::of(it).is_none_or(|it| leaves(&it)))
            .map_or(Ok(()), |it| Err(Error::Escaping(it)))
    }

    /// Gives the engine the images that were unpacked at `root`, and returns each name with its id.
    /// They get no names there, since other projects may mean other images by those.
    pub fn load_images(&self, root: &Root) -> Result<Vec<(String, String)>> {
        let load = |image: &PackedImage| {
            let tar = root.join(member_of_image(&image.id));
            let id = Engine::find(self.source.watch.signals.clone())?.load(&image.id, &tar)?;
            Ok((image.name.clone(), id))
        };
        self.description.images.iter().map(load).collect()
    }

    fn is_at(&self, member: &Member, path: &Path) -> bool {
        match member {
            Member::Directory { .. } => path.is_dir(),
            Member::Link(text) => fs::read_link(path).is_ok_and(|it| it == *text),
            Member::File(blob) => {
                let is_same = |file: File| blob.digest.is_of(&file, &self.source.watch.meter);
                path.is_file() && File::open(path).and_then(is_same).unwrap_or(false)
            }
        }
    }

    pub(super) fn watch(&self) -> &Watch {
        &self.source.watch
    }

    /// `is_wanted` chooses among the names at the top.
    pub(super) fn extract(&self, root: &Root, is_wanted: impl Fn(&Path) -> bool) -> Result<()> {
        let tops =
            self.contents.members.keys().filter(|it| it.iter().count() == 1 && is_wanted(it));
        let tops: Vec<_> = tops.cloned().collect();
        extract(root, &self.source, &self.contents, &tops).map(drop).inspect_err(|_| {
            tops.iter().for_each(|top| _ = flo_state::remove(&root.join(top)));
        })
    }
}

fn checksum(source: &Source) -> io::Result<String> {
    let (progress, mut file) = (source.progress(), &source.file);
    file.rewind()?;
    let covered = progress.reader(file).take(source.bytes.saturating_sub(TRAILER));
    Ok(blake3::Hasher::new().update_reader(source.watch.stoppable(covered))?.finalize().to_string())
}

fn damaged(how: &str) -> Flaw {
    Flaw::Damaged(io::Error::other(how))
}
