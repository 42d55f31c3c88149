//! The files as they would be after some moves, for a command that must not make those.
//!
//! A [`Root`](crate::Root) with a view answers each question about a path from the place where that file is now.
//! So the code that decides a task needs to know nothing of it.

use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::fs;
use std::ops::Bound::{Excluded, Unbounded};
use std::path::{Component, Path, PathBuf};

use rustix::fs::AtFlags;

/// As many as Linux follows.
pub const MOST_LINKS: usize = 40;

/// Nothing can be below a device.
const NOWHERE: &str = "/dev/null/nowhere";

/// All paths in it are absolute, and no key leads through a link.
#[derive(Clone, Debug, Default)]
pub(crate) struct View(BTreeMap<PathBuf, Seen>);

/// What would be at a path.
#[derive(Clone, Debug)]
pub(crate) enum Seen {
    Nothing,
    /// What is at this place. Links in it would lead on from the path.
    Moved(PathBuf),
    /// A copy of what is at this place, with the files that links in it lead to from there.
    Copied(PathBuf),
}

/// Whether a link at the end of a path stands for itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Last {
    Follow,
    Keep,
}

impl Last {
    pub(crate) fn flags(self) -> AtFlags {
        if self == Self::Keep { AtFlags::SYMLINK_NOFOLLOW } else { AtFlags::empty() }
    }
}

impl View {
    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// This hides all that the view had below `path`.
    pub(crate) fn set(&mut self, root: &Path, path: &Path, seen: Seen) {
        let (path, _) = self.resolve(root, path, Last::Keep);
        let hidden: Vec<_> = self.below(&path).cloned().collect();
        hidden.iter().for_each(|path| drop(self.0.remove(path)));
        self.0.insert(path, seen);
    }

    /// Where to look for `path`, unless the view makes no difference to it.
    pub(crate) fn locate(&self, root: &Path, path: &Path, last: Last) -> Option<PathBuf> {
        if self.is_empty() {
            return None;
        }
        let (path, is_concerned) = self.resolve(root, path, last);
        is_concerned.then(|| self.place(&path).unwrap_or(path))
    }

    /// The names in `directory` for which the disk's own list does not count.
    pub(crate) fn names_in(&self, root: &Path, directory: &Path) -> Vec<&OsStr> {
        if self.is_empty() {
            return Vec::new();
        }
        let (directory, _) = self.resolve(root, directory, Last::Follow);
        let children = self.below(&directory).filter(|path| path.parent() == Some(&directory));
        children.filter_map(|path| path.file_name()).collect()
    }

    /// Like `realpath` within the view. Also tells whether the view had a say in that.
    pub(crate) fn resolve(&self, root: &Path, path: &Path, last: Last) -> (PathBuf, bool) {
        let names = |path: &Path| -> Vec<_> { path.iter().rev().map(OsStr::to_owned).collect() };
        let (mut real, mut ahead) = (root.to_owned(), names(path));
        let (mut links, mut is_concerned) = (0, false);
        while let Some(name) = ahead.pop() {
            match Path::new(&name).components().next() {
                Some(Component::CurDir) => continue,
                Some(Component::ParentDir) => drop(real.pop()),
                _ => real.push(name),
            }
            let nearest = self.nearest(&real);
            is_concerned |= nearest.is_some();
            let is_followed = (last == Last::Follow || !ahead.is_empty())
                && links < MOST_LINKS
                && !matches!(nearest, Some((Seen::Copied(_), _)));
            if is_followed
                && let Ok(target) = fs::read_link(self.place(&real).as_ref().unwrap_or(&real))
            {
                links += 1;
                real.pop();
                ahead.extend(names(&target));
            }
        }
        (real, is_concerned)
    }

    fn place(&self, path: &Path) -> Option<PathBuf> {
        self.nearest(path).map(|(seen, rest)| match seen {
            Seen::Nothing => NOWHERE.into(),
            Seen::Moved(place) | Seen::Copied(place) => place.iter().chain(rest).collect(),
        })
    }

    /// The entry for `path` or for the nearest directory above it, and the way from there.
    fn nearest<'p>(&self, path: &'p Path) -> Option<(&Seen, &'p Path)> {
        path.ancestors().find_map(|above| self.0.get(above).zip(path.strip_prefix(above).ok()))
    }

    fn below<'a>(&'a self, directory: &Path) -> impl Iterator<Item = &'a PathBuf> {
        let later = self.0.range::<Path, _>((Excluded(directory), Unbounded));
        later.map(|(path, _)| path).take_while(move |path| path.starts_with(directory))
    }
}

#[cfg(test)]
mod tests {
    use std::os::unix::fs::symlink;

    use crate::{Files, Root, Walk};

    use super::*;

    /// Each file holds its own name.
    fn root_with(files: &[&str]) -> (Root, tempfile::TempDir) {
        let directory = tempfile::tempdir().unwrap();
        let root = Root::open(&directory.path().canonicalize().unwrap()).unwrap();
        for file in files {
            fs::create_dir_all(root.join(file).parent().unwrap()).unwrap();
            fs::write(root.join(file), file).unwrap();
        }
        (root, directory)
    }

    fn contents(root: &Root, directory: &str) -> Vec<String> {
        let found = Files::walk(root, Path::new(directory), Walk::Input, |_| true).unwrap();
        let files = found.iter().filter(|found| found.stat.is_file());
        let read = |name| root.read(Path::new(directory).join(name)).unwrap().unwrap();
        files.map(|found| String::from_utf8(read(&*found.name)).unwrap()).collect()
    }

    #[test]
    fn a_walk_finds_what_would_be_there() {
        let (mut root, _directory) = root_with(&["d/a", "d/b", "d/e/x", "bin/c", "bin/e/y"]);
        root.imagine("d/a", Seen::Nothing);
        root.imagine("d/c", Seen::Moved(root.join("bin/c")));
        root.imagine("d/e/y", Seen::Nothing);
        root.imagine("d/e", Seen::Moved(root.join("bin/e")));
        assert_eq!(contents(&root, "d"), ["d/b", "bin/c", "bin/e/y"]);
    }

    #[test]
    fn links_lead_into_the_view_and_out_of_it() {
        let (mut root, _directory) = root_with(&["data/all", "data/few", "bin/deep/x", "d/x"]);
        symlink("../data/all", root.join("d/into")).unwrap();
        symlink("x", root.join("bin/deep/out")).unwrap();
        symlink("loop", root.join("d/loop")).unwrap();
        root.imagine("data/all", Seen::Copied(root.join("data/few")));
        root.imagine("d/out", Seen::Moved(root.join("bin/deep/out")));
        assert_eq!(contents(&root, "d"), ["data/few", "d/x", "d/x"]);
    }
}
