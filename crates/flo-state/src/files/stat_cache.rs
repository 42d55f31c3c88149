//! The hashes of files, with the stamps that the files had then.
//!
//! What was loaded stays as it lay in the file, behind an index, so that loading allocates nothing
//! for an entry and a hit takes no lock.

use std::ffi::OsStr;
use std::hash::BuildHasher;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use bytes::Bytes;
use foldhash::HashMap;
use foldhash::fast::RandomState;
use hashbrown::HashTable;
use parking_lot::RwLock;

use crate::{CacheFile, Digest, Root, Stamp};

#[derive(Debug)]
pub(super) struct StatCache {
    loaded: Loaded,
    added: RwLock<Added>,
}

#[derive(Debug, Default)]
struct Loaded {
    /// A [`Header`], and then the entries.
    bytes: Bytes,
    /// Where each entry starts.
    index: HashTable<usize>,
    hasher: RandomState,
}

/// The number of entries, and the number that the last search for dead ones left.
type Header = [[u8; 8]; 2];

#[derive(Debug, Default)]
struct Added {
    by_path: HashMap<Box<[u8]>, (Stamp, Digest)>,
    is_unsaved: bool,
}

struct Entry<'a> {
    path: &'a [u8],
    stamp: Stamp,
    digest: Digest,
}

impl StatCache {
    pub(super) fn load(root: &Root) -> Self {
        let loaded = file().read(root).map(Loaded::new).unwrap_or_default();
        Self { loaded, added: RwLock::default() }
    }

    pub(super) fn get(&self, path: &Path, stamp: &Stamp) -> Option<Digest> {
        let path = path.as_os_str().as_bytes();
        if let Some(entry) = self.loaded.find(path).filter(|entry| entry.stamp == *stamp) {
            return Some(entry.digest);
        }
        let &(known, digest) = self.added.read().by_path.get(path)?;
        (known == *stamp).then_some(digest)
    }

    pub(super) fn insert(&self, path: &Path, stamp: Stamp, digest: Digest) {
        let mut added = self.added.write();
        added.by_path.insert(path.as_os_str().as_bytes().into(), (stamp, digest));
        added.is_unsaved = true;
    }

    pub(super) fn save(&self, root: &Root) {
        let mut added = self.added.write();
        if !std::mem::take(&mut added.is_unsaved) {
            return;
        }
        // Sweeping only after a doubling keeps its cost in step with the hashing.
        let [_, swept_at] = self.loaded.header();
        let sweeps = self.loaded.index.len() > 2 * swept_at;
        let is_gone = |path| matches!(root.stat(OsStr::from_bytes(path)), Ok(None));
        let old = self.loaded.entries().map(|(_, entry)| entry);
        let old = old
            .filter(|old| !(added.by_path.contains_key(old.path) || (sweeps && is_gone(old.path))));
        let new =
            added.by_path.iter().map(|(path, &(stamp, digest))| Entry { path, stamp, digest });

        let mut bytes = Vec::with_capacity(self.loaded.bytes.len());
        bytes.resize(size_of::<Header>(), 0);
        let count = old.chain(new).map(|entry| entry.write(&mut bytes)).count();
        let is_all_alive = sweeps || self.loaded.index.is_empty();
        let header: Header =
            [count, if is_all_alive { count } else { swept_at }].map(|n| (n as u64).to_le_bytes());
        bytes[..size_of::<Header>()].copy_from_slice(header.as_flattened());
        file().write(root, &bytes);
    }
}

impl Loaded {
    fn new(bytes: Bytes) -> Self {
        let mut loaded = Self { bytes, ..Self::default() };
        let [count, _] = loaded.header();
        let mut index = HashTable::with_capacity(count.min(loaded.bytes.len()));
        let hash = |path: Option<&[u8]>| loaded.hasher.hash_one(path.unwrap_or_default());
        for (start, entry) in loaded.entries() {
            index.insert_unique(hash(Some(entry.path)), start, |&start| {
                hash(loaded.at(start).map(|it| it.path))
            });
        }
        loaded.index = index;
        loaded
    }

    fn header(&self) -> [usize; 2] {
        let header: Header = self.bytes.as_chunks().0.first_chunk().copied().unwrap_or_default();
        header.map(|number| u64::from_le_bytes(number) as usize)
    }

    fn find(&self, path: &[u8]) -> Option<Entry<'_>> {
        let candidates = self.index.iter_hash(self.hasher.hash_one(path));
        candidates.filter_map(|&start| self.at(start)).find(|entry| entry.path == path)
    }

    fn entries(&self) -> impl Iterator<Item = (usize, Entry<'_>)> {
        let at = |start| Some((start, self.at(start)?));
        std::iter::successors(at(size_of::<Header>()), move |(start, entry)| {
            at(start + entry.size())
        })
    }

    fn at(&self, start: usize) -> Option<Entry<'_>> {
        Entry::read(self.bytes.get(start..)?)
    }
}

/// In the file: the stamp, the digest, the length of the path, and the path.
impl<'a> Entry<'a> {
    fn read(bytes: &'a [u8]) -> Option<Self> {
        let (&stamp, bytes) = bytes.split_first_chunk()?;
        let (&digest, bytes) = bytes.split_first_chunk()?;
        let (&length, bytes) = bytes.split_first_chunk()?;
        let path = bytes.get(..u32::from_le_bytes(length) as usize)?;
        Some(Self { path, stamp: Stamp::from_bytes(stamp), digest: Digest(digest) })
    }

    fn write(&self, out: &mut Vec<u8>) {
        out.extend(self.stamp.to_bytes());
        out.extend(self.digest.0);
        out.extend((self.path.len() as u32).to_le_bytes());
        out.extend(self.path);
    }

    fn size(&self) -> usize {
        size_of::<Stamp>() + size_of::<Digest>() + size_of::<u32>() + self.path.len()
    }
}

fn file() -> CacheFile {
    CacheFile::new("stat", Digest::of(b"flo stat cache 2"))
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
            let cache = StatCache::load(&root);
            cache.insert(Path::new("alive"), stamp(round), Digest::EMPTY);
            cache.insert(Path::new(&format!("deleted {round}")), stamp(0), Digest::EMPTY);
            cache.save(&root);
        }
        let cache = StatCache::load(&root);
        assert_eq!(cache.get(Path::new("alive"), &stamp(39)), Some(Digest::EMPTY));
        assert_eq!(cache.get(Path::new("alive"), &stamp(38)), None);
        assert!(cache.loaded.index.len() < 10);
    }
}
