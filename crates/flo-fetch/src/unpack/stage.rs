//! A hidden directory in the target, where members gather until all are known to be sound.

use std::collections::{BTreeSet, HashSet};
use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::os::unix::fs::{OpenOptionsExt, symlink};
use std::path::{Component, Path, PathBuf};

use tempfile::TempDir;

use super::links;
use crate::error::{Error, Refusal, Result};
use crate::watch::Watch;

pub(super) enum Member<'a> {
    Directory,
    File {
        mode: Option<u32>,
        content: &'a mut dyn Read,
    },
    Symlink(PathBuf),
    /// To the member of this name.
    HardLink(PathBuf),
    Special,
}

/// The paths in it are relative, to the stage and the target alike.
pub(super) struct Stage<'a> {
    root: TempDir,
    target: &'a Path,
    /// Real ones, as are all above them. None is ever replaced, so no link can take its place.
    directories: HashSet<PathBuf>,
    symlinks: BTreeSet<PathBuf>,
    pub(super) watch: &'a Watch<'a>,
}

impl<'a> Stage<'a> {
    pub(super) fn new(target: &'a Path, watch: &'a Watch<'a>) -> Result<Self> {
        let root = TempDir::with_prefix_in(".flo-unpack-", target).map_err(Error::disk(target))?;
        let directories = HashSet::from([PathBuf::new()]);
        Ok(Self { root, target, directories, symlinks: BTreeSet::new(), watch })
    }

    /// A member replaces an earlier one of its name.
    pub(super) fn add(&mut self, name: &Path, member: Member<'_>) -> Result<()> {
        self.watch.go_on()?;
        let path = confined(name).map_err(|refusal| refusal.of(name))?;
        self.make_parents(&path)?;
        match member {
            Member::Directory => self.make_directory(&path, &path),
            Member::File { mode, content } => self.write_file(&path, mode, content),
            Member::Symlink(destination) => self.make_symlink(path, &destination),
            Member::HardLink(original) => self.make_hard_link(path, &original),
            Member::Special => Err(Refusal::Special.of(name)),
        }
    }

    /// Where a link leads can depend on later members, so that is checked last.
    pub(super) fn finish(self) -> Result<TempDir> {
        for link in &self.symlinks {
            self.watch.go_on()?;
            links::check(link, |path| self.future_destination(path))
                .map_err(|refusal| refusal.of(link))?;
        }
        Ok(self.root)
    }

    /// What the link at `path` will say once the members are in the target, if there is one.
    fn future_destination(&self, path: &Path) -> Option<PathBuf> {
        let staged = self.root.path().join(path);
        let is_staged = staged.symlink_metadata().is_ok();
        fs::read_link(if is_staged { staged } else { self.target.join(path) }).ok()
    }

    fn make_parents(&mut self, member: &Path) -> Result<()> {
        let parents: Vec<_> = member.ancestors().skip(1).collect();
        parents.into_iter().rev().try_for_each(|parent| self.make_directory(parent, member))
    }

    fn make_directory(&mut self, path: &Path, member: &Path) -> Result<()> {
        if self.directories.contains(path) {
            return Ok(());
        }
        let staged = self.root.path().join(path);
        if staged.is_symlink() || self.target.join(path).is_symlink() {
            return Err(Refusal::ThroughLink.of(member));
        }
        match fs::create_dir(&staged) {
            // On a disk that ignores case, under another spelling.
            Err(_) if staged.is_dir() => {}
            Err(_) if staged.is_file() => return Err(Refusal::FileAndDirectory.of(member)),
            outcome => outcome.map_err(self.failed(path))?,
        }
        self.directories.insert(path.to_owned());
        Ok(())
    }

    fn write_file(&self, path: &Path, mode: Option<u32>, content: &mut dyn Read) -> Result<()> {
        let is_executable = mode.is_some_and(|mode| mode & 0o111 != 0);
        let mut file = File::options()
            .write(true)
            .create_new(true)
            .mode(if is_executable { 0o777 } else { 0o666 })
            .open(self.vacate(path)?)
            .map_err(self.failed(path))?;
        self.watch
            .pour(content, Error::Damaged, |bytes| file.write_all(bytes).map_err(self.failed(path)))
    }

    fn make_symlink(&mut self, path: PathBuf, destination: &Path) -> Result<()> {
        symlink(destination, self.vacate(&path)?).map_err(self.failed(&path))?;
        self.symlinks.insert(path);
        Ok(())
    }

    fn make_hard_link(&mut self, path: PathBuf, original: &Path) -> Result<()> {
        let original = confined(original)
            .ok()
            .filter(|original| original.parent().is_some_and(|it| self.directories.contains(it)))
            .ok_or_else(|| Refusal::StrayHardLink.of(&path))?;
        let staged = self.root.path().join(&original);
        if let Ok(destination) = fs::read_link(&staged) {
            // From its new place it leads somewhere else, which must be checked.
            self.make_symlink(path, &destination)
        } else if !staged.is_file() {
            Err(Refusal::StrayHardLink.of(&path))
        } else if original == path {
            // How GNU tar stores a file that it was given twice.
            Ok(())
        } else {
            fs::hard_link(staged, self.vacate(&path)?).map_err(self.failed(&path))
        }
    }

    /// Removes any earlier member at `path`, and returns its place.
    fn vacate(&self, path: &Path) -> Result<PathBuf> {
        let staged = self.root.path().join(path);
        match staged.symlink_metadata() {
            Ok(earlier) if earlier.is_dir() => return Err(Refusal::FileAndDirectory.of(path)),
            Ok(_) => fs::remove_file(&staged).map_err(self.failed(path))?,
            Err(_) => {}
        }
        Ok(staged)
    }

    fn failed(&self, path: &Path) -> impl Fn(io::Error) -> Error {
        move |cause| Error::Disk { path: self.target.join(path), cause }
    }
}

/// `name` as a path of plain components.
fn confined(name: &Path) -> Result<PathBuf, Refusal> {
    name.components()
        .filter(|&component| component != Component::CurDir)
        .map(|component| match component {
            Component::Normal(name) if is_internal(name) => Err(Refusal::Internal),
            Component::Normal(name) => Ok(name),
            Component::ParentDir => Err(Refusal::Climbs),
            _ => Err(Refusal::Absolute),
        })
        .collect()
}

/// In any case, because some disks ignore it.
pub(super) fn is_internal(name: &OsStr) -> bool {
    flo_state::is_flos_own(&name.to_ascii_lowercase())
}
