//! What in `.flo/` is kept only in case the user wants it.

use std::fs;
use std::path::{Path, PathBuf};

use crate::{Action, Area, Bin, INTERNAL, Meter, Result, Root, Size, Store, remove};

#[derive(Debug)]
pub enum Garbage {
    Bin(Bin),
    /// A file that a kill has kept from becoming whole, or that flo makes again when it needs it.
    Draft(PathBuf),
}

impl Garbage {
    /// Of the trash it takes only `old_trash`: the user has had no chance to look at the rest.
    pub fn find(root: &Root, old_trash: Vec<Bin>) -> Result<Vec<Self>> {
        let bins = [old_trash, Area::Partial.bins(root)?].concat();
        // A store that cannot be read is reported by whoever needs it.
        let stored = Store::of(root, Meter::default()).abandoned_drafts().unwrap_or_default();
        let drafts = Self::drafts(root).chain(stored.into_iter().map(Self::Draft));
        Ok(bins.into_iter().map(Self::Bin).chain(drafts).collect())
    }

    pub fn drafts(root: &Root) -> impl Iterator<Item = Self> {
        root.drafts().into_iter().map(Self::Draft)
    }

    pub fn path(&self) -> PathBuf {
        match self {
            Self::Bin(bin) => bin.path(),
            Self::Draft(path) => path.clone(),
        }
    }

    pub fn size(&self, root: &Root) -> Size {
        match self {
            Self::Bin(bin) => bin.size(root),
            Self::Draft(path) => Size::of(root, path),
        }
    }

    pub fn remove(&self, root: &Root) -> Result<()> {
        match self {
            Self::Bin(bin) => bin.remove(root),
            Self::Draft(path) => remove(&root.join(path)).map_err(Action::Remove.on(path)),
        }
    }
}

/// Destroys `.flo/`, apart from any bin in the trash that is not among `old_trash`.
pub fn remove_internals(root: &Root, old_trash: &[Bin]) -> Result<()> {
    // Bin by bin, for the sake of their annexes.
    old_trash.iter().chain(&Area::Partial.bins(root)?).try_for_each(|bin| bin.remove(root))?;
    let has_trash = !Area::Trash.bins(root)?.is_empty();
    let stays =
        |path: &Path| has_trash && (path == Area::Trash.path() || path.ends_with(".gitignore"));

    let entries = fs::read_dir(root.join(INTERNAL)).map_err(Action::Read.on(INTERNAL))?;
    let mut paths: Vec<_> =
        entries.flatten().map(|entry| Path::new(INTERNAL).join(entry.file_name())).collect();
    // Once the lock is gone, another flo may begin.
    paths.sort_by_key(|path| path == crate::Lock::PATH);
    for path in paths.iter().filter(|path| !stays(path)) {
        remove(&root.join(path)).map_err(Action::Remove.on(path))?;
    }
    let _only_if_empty = fs::remove_dir(root.join(INTERNAL));
    Ok(())
}
