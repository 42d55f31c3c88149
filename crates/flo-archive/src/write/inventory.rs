//! Decides what goes into an archive.

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use flo_engine::Project;
use flo_spec::{Ignore, TaskId, Workflow};
use flo_state::{Kind, MadeLinks, Result, Root, Size, Stat};

use crate::manifest::{Directory, Manifest};
use crate::name;

/// A path, whether it is an output, and what is ignored in it.
pub(crate) type Declared<'a> = (&'a str, bool, &'a [String]);

#[derive(Debug)]
pub struct Inventory<'a> {
    pub(super) project: &'a Project,
    pub(super) manifest: Manifest,
    pub(super) items: BTreeMap<PathBuf, Item>,
    left_out: BTreeMap<PathBuf, Omission>,
    pub(super) made_links: MadeLinks,
    /// Whether an absolute link to a place in the project goes in as a relative one.
    pub(crate) is_portable: bool,
}

/// If a name is reached in two ways, the later kind stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Item {
    File { bytes: u64 },
    Link,
    Directory,
}

/// Why something that tasks read or write is not in the archive.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Omission {
    Forgotten,
    Outside,
    Missing,
    /// A pipe, a socket or a device.
    Special,
    Internal,
}

impl<'a> Inventory<'a> {
    pub fn of(project: &'a Project) -> Result<Self> {
        let workflow = project.workflow();
        let outputs = workflow.task_ids().flat_map(|task| outputs_of(workflow, task));
        let inputs = workflow.task_ids().flat_map(|task| inputs_of(workflow, task));
        let mut inventory = Self::of_declared(
            project,
            inputs.chain(outputs),
            project.forgotten_inputs(workflow.task_ids()),
        )?;
        inventory.manifest.workflows.insert(project.file().location().name.clone().into());
        Ok(inventory)
    }

    /// With the workflow's own files, and without the `forgotten` inputs.
    pub(crate) fn of_declared<'p>(
        project: &'a Project,
        declared: impl Iterator<Item = Declared<'p>>,
        forgotten: BTreeSet<String>,
    ) -> Result<Self>
    where
        'a: 'p,
    {
        let (manifest, items, left_out) = Default::default();
        let made_links = project.made_links();
        let mut inventory =
            Self { project, manifest, items, left_out, made_links, is_portable: false };

        let included = project.workflow().included.iter().map(|file| &*file.path);
        let own = included.chain([&*project.file().location().name]);
        let declared: HashSet<_> = declared.chain(own.map(|path| (path, false, &[][..]))).collect();
        for &(path, is_output, ignore) in &declared {
            inventory.add_declared(Path::new(path), is_output, ignore)?;
        }
        inventory.withhold(forgotten, declared.iter().map(|&(path, ..)| path));
        inventory.drop_links_above_items();
        Ok(inventory)
    }

    pub(crate) fn retain(&mut self, is_wanted: impl Fn(&Path) -> bool) {
        self.items.retain(|name, _| is_wanted(name));
    }

    pub fn size(&self) -> Size {
        let sizes = self.items.values().filter_map(|item| match *item {
            Item::File { bytes } => Some(Size { files: 1, bytes }),
            Item::Link => Some(Size { files: 1, bytes: 0 }),
            Item::Directory => None,
        });
        sizes.sum()
    }

    pub fn left_out(&self) -> impl Iterator<Item = (&Path, Omission)> {
        self.left_out.iter().map(|(path, omission)| (&**path, *omission))
    }

    pub(crate) fn root(&self) -> &'a Root {
        self.project.root()
    }

    fn add_declared(&mut self, path: &Path, is_output: bool, ignore: &[String]) -> Result<()> {
        let Some(name) = self.locate(path)? else { return Ok(()) };
        match self.root().stat(name::as_path(&name))? {
            Some(stat) if stat.is_directory() => {
                let base = Ignore::new(ignore).base(path).to_owned();
                self.add_directory(Directory { name, is_output, ignore: ignore.to_vec(), base })?;
            }
            Some(stat) => self.add(name, &stat),
            None => {
                // Behind a dead link the file may well exist, on a disk that is not mounted.
                let is_dead = |it: &Path| self.root().join(it).is_symlink() && !self.exists(it);
                if !name.ancestors().any(is_dead) {
                    self.manifest.missing.insert(name);
                }
                self.omit(path, Omission::Missing);
            }
        }
        Ok(())
    }

    /// The name under which a declared path goes in, unless it is left out.
    fn locate(&mut self, path: &Path) -> Result<Option<PathBuf>> {
        match name::of(path) {
            None => self.omit(path, Omission::Outside),
            Some(name) if name::is_internal(&name) => self.omit(path, Omission::Internal),
            Some(name) => {
                self.note_parents(&name);
                return self.follow(name);
            }
        }
        Ok(None)
    }

    fn add_directory(&mut self, directory: Directory) -> Result<()> {
        for (name, found) in directory.walk(self.root())? {
            // In an input, a link to a file counts by that file's content.
            let is_followed = found.stat.kind == Kind::Link && !directory.is_output;
            let behind = if is_followed { self.root().stat(&name).ok().flatten() } else { None };
            match behind.filter(Stat::is_file) {
                None => self.add(name, &found.stat),
                Some(stat) => self.follow(name)?.into_iter().for_each(|name| self.add(name, &stat)),
            }
        }
        if directory.name != Path::new("") {
            self.insert(directory.name.clone(), Item::Directory);
        }
        self.manifest.directories.insert(directory);
        Ok(())
    }

    fn add(&mut self, name: PathBuf, stat: &Stat) {
        match stat.kind {
            Kind::File { .. } => self.insert(name, Item::File { bytes: stat.stamp.size }),
            Kind::Link => self.insert(name, Item::Link),
            Kind::Directory => self.insert(name, Item::Directory),
            Kind::Special => self.omit(&name, Omission::Special),
        }
    }

    pub(super) fn insert(&mut self, name: PathBuf, item: Item) {
        self.items.entry(name).and_modify(|old| *old = item.max(*old)).or_insert(item);
    }

    pub(super) fn omit(&mut self, path: &Path, omission: Omission) {
        self.left_out.insert(path.to_owned(), omission);
    }

    pub(super) fn note_parents(&mut self, name: &Path) {
        self.manifest.above.extend(name::parents(name).filter_map(Path::to_str).map(PathBuf::from));
    }

    fn exists(&self, name: &Path) -> bool {
        self.root().join(name).exists()
    }

    /// A secret stays out under any name, also in a declared directory, unless a task lists it.
    fn withhold<'p>(
        &mut self,
        forgotten: BTreeSet<String>,
        declared: impl Iterator<Item = &'p str>,
    ) {
        let root = self.root();
        let identity = |path: &Path| root.join(path).metadata().ok().map(|it| (it.dev(), it.ino()));
        let mut names: Vec<PathBuf> = forgotten.into_iter().map(PathBuf::from).collect();
        let mut secrets: HashSet<_> = names.iter().filter_map(|name| identity(name)).collect();
        if secrets.is_empty() {
            return;
        }
        for listed in declared.filter_map(|path| identity(Path::new(path))) {
            secrets.remove(&listed);
        }
        let is_secret = |name: &Path| identity(name).is_some_and(|it| secrets.contains(&it));
        names.retain(|name| is_secret(name));
        let copies = self.items.extract_if(.., |name, item| *item != Item::Link && is_secret(name));
        names.extend(copies.map(|(name, _)| name));
        for name in names {
            self.manifest.withheld.insert(name.to_string_lossy().into_owned().into());
            self.left_out.insert(name, Omission::Forgotten);
        }
    }
}

pub(crate) fn inputs_of(workflow: &Workflow, task: TaskId) -> impl Iterator<Item = Declared<'_>> {
    let (task, ignore) = (&workflow[task], &workflow.settings(task).ignore[..]);
    let inputs =
        task.inputs.iter().enumerate().filter(|(it, _)| !task.links.unmatched.contains(it));
    inputs.map(move |(_, &path)| (&workflow.paths[path], false, ignore))
}

pub(crate) fn outputs_of(workflow: &Workflow, task: TaskId) -> impl Iterator<Item = Declared<'_>> {
    let ignore = &workflow.settings(task).ignore[..];
    workflow[task].outputs.iter().map(move |&path| (&workflow.paths[path], true, ignore))
}
