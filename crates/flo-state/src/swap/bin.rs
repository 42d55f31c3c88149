//! Where moved files wait: `.flo/AREA/NAME/PATH`.
//!
//! A file never leaves its file system, so that a move takes no time and no room. If that is not
//! the one of `.flo/`, the bin gets an annex there, in a hidden `.flo-shelf` near the file, and
//! `.flo/AREA/NAME~1` is a link to it. So all is found from `.flo/`, by flo and by people.

use std::ffi::OsStr;
use std::fs;
use std::io::{self, ErrorKind};
use std::os::unix::fs::symlink;
use std::path::{Component, Path, PathBuf};

use super::{Site, force};
use crate::files::SHELF;
use crate::{Action, AttemptId, Digest, Files, INTERNAL, Result, Root, Walk};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Area {
    /// Old outputs, while their task runs.
    Aside,
    /// The real results, while those of a trial stand in their places.
    Real,
    /// What a failed task left, until its next run.
    Partial,
    /// What only the user may throw away.
    Trash,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Bin {
    area: Area,
    pub(super) name: String,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Size {
    pub files: u64,
    pub bytes: u64,
}

impl Area {
    pub fn path(self) -> PathBuf {
        Path::new(INTERNAL).join(self.name())
    }

    /// Sorted by name, which for the trash is by time.
    pub fn bins(self, root: &Root) -> Result<Vec<Bin>> {
        let entries = match fs::read_dir(root.join(self.path())) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(Vec::new()),
            other => other.map_err(Action::Read.on(self.path()))?,
        };
        let names = entries.flatten().filter_map(|entry| entry.file_name().into_string().ok());
        let mut names: Vec<_> = names.map(|name| without_annex_number(&name).to_owned()).collect();
        names.sort();
        names.dedup();
        Ok(names.into_iter().map(|name| Bin::new(self, name)).collect())
    }

    /// Where its bins have something that was at `path`.
    pub fn places_of(self, root: &Root, path: &Path) -> Result<Vec<PathBuf>> {
        self.bins(root)?.iter().filter_map(|bin| bin.find(root, path).transpose()).collect()
    }

    fn name(self) -> &'static str {
        match self {
            Self::Aside => "aside",
            Self::Real => "real",
            Self::Partial => "partial",
            Self::Trash => "trash",
        }
    }
}

impl Bin {
    pub(super) fn new(area: Area, name: String) -> Self {
        Self { area, name }
    }

    pub(super) fn new_in_trash() -> Self {
        Self::in_trash_for(AttemptId::fresh())
    }

    /// For what an attempt had written when flo was killed.
    pub(super) fn in_trash_for(attempt: AttemptId) -> Self {
        let now = chrono::Local::now().format("%Y%m%d-%H%M%S");
        Self::new(Area::Trash, format!("{now}-{attempt:.8}"))
    }

    /// The bin with what a stopped attempt at this task had written, if that is still there.
    pub fn left_by(root: &Root, task: &str, attempt: AttemptId) -> Result<Option<Self>> {
        let partial = Self::partial(task);
        if root.lstat(partial.signature(attempt))?.is_some() {
            return Ok(Some(partial));
        }
        let ending = format!("{attempt:.8}");
        Ok(Area::Trash.bins(root)?.into_iter().rfind(|bin| bin.name.ends_with(&ending)))
    }

    /// For the partial outputs of the task that has this key.
    pub fn partial(task: &str) -> Self {
        Self::new(Area::Partial, format!("{:.12}", Digest::of(task.as_bytes())))
    }

    pub fn path(&self) -> PathBuf {
        self.part(0)
    }

    pub fn size(&self, root: &Root) -> Size {
        self.parts(root).iter().map(|part| Size::of(root, &part.join("."))).sum()
    }

    /// Moves the thing called `name` at a site in here, and returns where it is now.
    pub(super) fn put(
        &self,
        root: &Root,
        site: &Site,
        name: &OsStr,
        is_in_own_directory: bool,
    ) -> Result<PathBuf> {
        let path = site.join(name);
        let from = root.join(&path);
        let put_in = |part: PathBuf| {
            let place = part.join(inner_path(&path));
            let to = root.join(&place);
            fs::create_dir_all(to.parent().unwrap_or(&to))?;
            force::rename(&from, &to, from.parent().filter(|_| is_in_own_directory)).map(|()| place)
        };

        // Two mounts of one device count as two file systems, so only the attempt can tell.
        let mut moved = put_in(self.part(0));
        if moved.as_ref().is_err_and(|error| error.kind() == ErrorKind::CrossesDevices) {
            let site = root.join(site.path());
            let inside = (!name.is_empty()).then_some(&*site);
            for near in site.parent().into_iter().chain(inside) {
                if moved.is_err() && is_same_device(root, near, &from) {
                    moved = self.annex(root, near).and_then(put_in);
                }
            }
            self.prune_part(root, &self.part(0));
        }
        moved.map_err(Action::Move.on(path))
    }

    /// Where the thing that was at `path` is, if it is in here.
    pub(super) fn find(&self, root: &Root, path: &Path) -> Result<Option<PathBuf>> {
        for part in self.parts(root) {
            if root.lstat(&part)?.is_some()
                && root.stat(&part)?.is_none()
                && !is_reachable(root, &part)
            {
                return Err(Action::Read.on(&part)(io::Error::other(
                    "its file system is not mounted",
                )));
            }
            let place = part.join(inner_path(path));
            if root.lstat(&place)?.is_some() {
                return Ok(Some(place));
            }
        }
        Ok(None)
    }

    /// Notes whose partial outputs it has. An empty directory does that, and counts as no content.
    pub(super) fn sign(&self, root: &Root, attempt: AttemptId) -> Result<()> {
        root.create_directory(self.signature(attempt))
    }

    /// Moves what was at the `paths` there again, and removes the bin if that was all.
    pub fn give_back<'p>(&self, root: &Root, paths: impl Iterator<Item = &'p str>) -> Result<()> {
        let signatures = self.path().join(INTERNAL);
        force::remove(&root.join(&signatures)).map_err(Action::Remove.on(signatures))?;
        for path in paths.map(Path::new) {
            for part in self.parts(root) {
                let place = part.join(if path == "." { PathBuf::new() } else { inner_path(path) });
                if root.lstat(&place)?.is_some() {
                    super::move_into_place(root, &place, path)?;
                }
            }
        }
        self.remove_if_empty(root)
    }

    /// Destroys the bin with all that is in it.
    pub fn remove(&self, root: &Root) -> Result<()> {
        // Backwards, because the search for annexes stops at the first gap.
        for part in self.parts(root).iter().rev() {
            let remove = || {
                if let Some(annex) = annex_behind(root, part) {
                    force::remove(&annex)?;
                    // The shelf goes with its last bin.
                    annex.ancestors().skip(1).take(2).try_for_each(fs::remove_dir).ok();
                }
                force::remove(&root.join(part))
            };
            remove().map_err(Action::Remove.on(part))?;
        }
        Ok(())
    }

    /// As [`remove`](Self::remove), but what cannot be destroyed, such as the files that a
    /// container wrote as root, goes to the trash and holds nothing up.
    pub fn discard(&self, root: &Root) -> Result<()> {
        self.remove(root)
            .or_else(|error| self.hand_over(root, &Self::new_in_trash()).or(Err(error)))
    }

    /// Removes the bin if just directories are left in it.
    pub(super) fn remove_if_empty(&self, root: &Root) -> Result<()> {
        let is_empty = self.parts(root).iter().all(|part| holds_no_file(root, part));
        if is_empty { self.remove(root) } else { Ok(()) }
    }

    /// Gives the bin's files to `other`, which must have none.
    pub(super) fn hand_over(&self, root: &Root, other: &Self) -> Result<()> {
        root.create_directory(other.area.path())?;
        for (number, part) in self.parts(root).iter().enumerate() {
            if root.lstat(part)?.is_some() {
                fs::rename(root.join(part), root.join(other.part(number)))
                    .map_err(Action::Move.on(part))?;
            }
        }
        Ok(())
    }

    fn signature(&self, attempt: AttemptId) -> PathBuf {
        self.path().join(INTERNAL).join(attempt.to_string())
    }

    fn part(&self, number: usize) -> PathBuf {
        let name = &self.name;
        self.area.path().join(if number == 0 { name.clone() } else { format!("{name}~{number}") })
    }

    /// The directory in `.flo/`, which may not exist, and then the links to annexes.
    fn parts(&self, root: &Root) -> Vec<PathBuf> {
        let annexes = (1..).map(|number| self.part(number));
        let annexes = annexes.take_while(|link| matches!(root.lstat(link), Ok(Some(_))));
        std::iter::once(self.part(0)).chain(annexes).collect()
    }

    /// The link to this bin's annex in the directory `near`.
    fn annex(&self, root: &Root, near: &Path) -> io::Result<PathBuf> {
        let annex = near.canonicalize()?.join(SHELF).join(self.area.name()).join(&self.name);
        let parts = self.parts(root);
        let known =
            parts.iter().find(|part| annex_behind(root, part).is_some_and(|known| known == annex));
        let link = known.cloned().unwrap_or_else(|| self.part(parts.len()));
        // The link comes first, so that a kill leaves no annex that flo does not know of.
        if known.is_none() {
            symlink(&annex, root.join(&link))?;
        }
        fs::create_dir_all(annex).map(|()| link)
    }

    fn prune_part(&self, root: &Root, part: &Path) {
        if holds_no_file(root, part) {
            let _only_directories = force::remove(&root.join(part));
        }
    }
}

impl Size {
    /// Of a file, or of all in a directory. What cannot be read counts as nothing.
    pub fn of(root: &Root, path: &Path) -> Self {
        let of_file = |stat: crate::Stat| Self { files: 1, bytes: stat.stamp.size };
        match root.lstat(path) {
            Ok(Some(stat)) if !stat.is_directory() => of_file(stat),
            _ => {
                let found = Files::walk(root, path, Walk::Everything, |_| true).unwrap_or_default();
                found
                    .iter()
                    .filter(|found| !found.stat.is_directory())
                    .map(|found| of_file(found.stat))
                    .sum()
            }
        }
    }
}

impl std::iter::Sum for Size {
    fn sum<I: Iterator<Item = Self>>(sizes: I) -> Self {
        sizes.fold(Self::default(), |a, b| Self {
            files: a.files + b.files,
            bytes: a.bytes + b.bytes,
        })
    }
}

fn holds_no_file(root: &Root, part: &Path) -> bool {
    let found = Files::walk(root, part, Walk::Everything, |_| true);
    found.is_ok_and(|found| found.iter().all(|found| found.stat.is_directory()))
}

/// Only a link into a shelf is followed: flo destroys what is behind it.
fn annex_behind(root: &Root, part: &Path) -> Option<PathBuf> {
    let annex = fs::read_link(root.join(part)).ok()?;
    (annex.ancestors().nth(2)?.file_name()? == SHELF).then_some(annex)
}

/// Whether the directory that should hold an annex's shelf is there.
fn is_reachable(root: &Root, part: &Path) -> bool {
    annex_behind(root, part).is_none_or(|annex| annex.ancestors().nth(3).is_some_and(Path::exists))
}

fn is_same_device(root: &Root, directory: &Path, file: &Path) -> bool {
    let device = |stat: Result<Option<crate::Stat>>| Some(stat.ok()??.device);
    device(root.stat(directory)) == device(root.lstat(file))
}

fn without_annex_number(name: &str) -> &str {
    name.rsplit_once('~')
        .filter(|(_, number)| number.parse::<u32>().is_ok())
        .map_or(name, |(name, _)| name)
}

/// A path outside the project must not lead out of the bin.
fn inner_path(path: &Path) -> PathBuf {
    let names = path.components().map(|component| match component {
        Component::Normal(name) => name,
        Component::ParentDir => OsStr::new("_parent"),
        _ => OsStr::new("_root"),
    });
    names.collect()
}
