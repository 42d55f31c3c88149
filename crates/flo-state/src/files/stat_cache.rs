//! The hashes of files, with the stamps that the files had then.
//!
//! Most entries are in one file, which stays as it is while it is nearly up to date. The few that
//! came since are in a second, so that one edit costs no big write. An entry is true by itself, so
//! the two need not match.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use foldhash::HashMap;
use parking_lot::RwLock;

use super::stat_table::{Entry, StatTable};
use crate::{CacheFile, Digest, Root, Stamp};

/// The recent entries join the settled ones when there is one for this many of those.
const SETTLED_PER_RECENT: usize = 32;

#[derive(Debug)]
pub(super) struct StatCache {
    name: &'static str,
    /// Outside the lock, since nearly every hit is here.
    settled: StatTable,
    recent: RwLock<Recent>,
}

#[derive(Debug, Default)]
struct Recent {
    by_path: HashMap<Box<[u8]>, (Stamp, Digest)>,
    is_unsaved: bool,
}

impl StatCache {
    pub(super) fn load(root: &Root, name: &'static str) -> Self {
        let [settled, recent] =
            files(name).map(|file| file.read(root).map(StatTable::new).unwrap_or_default());
        let by_path = recent.entries().map(|it| (it.path.into(), (it.stamp, it.digest))).collect();
        Self { name, settled, recent: Recent { by_path, is_unsaved: false }.into() }
    }

    pub(super) fn get(&self, path: &Path, stamp: &Stamp) -> Option<Digest> {
        let path = path.as_os_str().as_bytes();
        if let Some(entry) = self.settled.find(path).filter(|entry| entry.stamp == *stamp) {
            return Some(entry.digest);
        }
        let &(known, digest) = self.recent.read().by_path.get(path)?;
        (known == *stamp).then_some(digest)
    }

    pub(super) fn insert(&self, path: &Path, stamp: Stamp, digest: Digest) {
        let mut recent = self.recent.write();
        recent.by_path.insert(path.as_os_str().as_bytes().into(), (stamp, digest));
        recent.is_unsaved = true;
    }

    pub(super) fn save(&self, root: &Root) {
        let mut recent = self.recent.write();
        if !std::mem::take(&mut recent.is_unsaved) {
            return;
        }
        let (settled, recent) = (&self.settled, &recent.by_path);
        let [settled_file, recent_file] = files(self.name);
        // In the order in which a directory's files are looked up, which spares the processor's cache.
        let mut new: Vec<_> = recent.iter().collect();
        new.sort_unstable_by_key(|&(path, _)| path);
        let new = new.iter().map(|&(path, &(stamp, digest))| Entry { path, stamp, digest });
        let room = new.clone().map(|entry| entry.size()).sum();
        if recent.len() * SETTLED_PER_RECENT < settled.len() {
            return recent_file.write(root, &StatTable::encode(new, room, None));
        }

        // Sweeping only after a doubling keeps its cost in step with the hashing.
        let sweeps = settled.len() > 2 * settled.swept_at();
        let is_gone = |path| matches!(root.stat(OsStr::from_bytes(path)), Ok(None));
        let is_dead = |path| recent.contains_key(path) || (sweeps && is_gone(path));
        let entries = settled.entries().filter(|old| !is_dead(old.path)).chain(new);
        let swept_at = Some(settled.swept_at()).filter(|_| !sweeps && settled.len() > 0);
        settled_file.write(root, &StatTable::encode(entries, settled.size() + room, swept_at));
        recent_file.remove(root);
    }
}

fn files(name: &str) -> [CacheFile; 2] {
    [name, &format!("{name}-recent")]
        .map(|name| CacheFile::new(name, Digest::of(b"flo stat cache 2")))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn stamp(size: u64) -> Stamp {
        Stamp { size, modified: -1, changed: 2, inode: 3 }
    }

    #[test]
    fn a_later_entry_replaces_an_earlier_and_those_of_deleted_files_go_in_time() {
        let directory = tempfile::tempdir().unwrap();
        let root = Root::open(directory.path()).unwrap();
        root.create_internal().unwrap();
        std::fs::write(root.join("alive"), "").unwrap();
        for round in 0..40 {
            let cache = StatCache::load(&root, "stat");
            cache.insert(Path::new("alive"), stamp(round), Digest::EMPTY);
            cache.insert(Path::new(&format!("deleted {round}")), stamp(0), Digest::EMPTY);
            cache.save(&root);
        }
        let cache = StatCache::load(&root, "stat");
        assert_eq!(cache.get(Path::new("alive"), &stamp(39)), Some(Digest::EMPTY));
        assert_eq!(cache.get(Path::new("alive"), &stamp(38)), None);
        assert!(cache.settled.len() < 10);
    }

    #[test]
    fn a_few_new_entries_leave_the_big_file_alone() {
        let directory = tempfile::tempdir().unwrap();
        let root = Root::open(directory.path()).unwrap();
        root.create_internal().unwrap();
        let save = |count: usize, size| {
            let cache = StatCache::load(&root, "stat");
            for number in 0..count {
                cache.insert(Path::new(&number.to_string()), stamp(size), Digest::EMPTY);
            }
            cache.save(&root);
            let cache = StatCache::load(&root, "stat");
            assert_eq!(cache.get(Path::new("0"), &stamp(size)), Some(Digest::EMPTY));
            (cache.settled.len(), cache.recent.read().by_path.len())
        };
        assert_eq!(save(100, 1), (100, 0));
        assert_eq!(save(2, 2), (100, 2));
        assert_eq!(save(50, 3), (100, 0));
    }
}
