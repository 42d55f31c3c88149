//! The layout of the stat cache's files.
//!
//! What was loaded stays as it lay in the file, behind an index, so that an entry costs no
//! allocation.

use std::hash::BuildHasher;

use bytes::Bytes;
use foldhash::fast::RandomState;
use hashbrown::HashTable;

use crate::{Digest, Stamp};

#[derive(Debug, Default)]
pub(super) struct StatTable {
    /// A [`Header`], and then the entries.
    bytes: Bytes,
    /// Where each entry starts.
    index: HashTable<usize>,
    hasher: RandomState,
}

/// The number of entries, and [`StatTable::swept_at`].
type Header = [[u8; 8]; 2];

pub(super) struct Entry<'a> {
    pub(super) path: &'a [u8],
    pub(super) stamp: Stamp,
    pub(super) digest: Digest,
}

impl StatTable {
    pub(super) fn new(bytes: Bytes) -> Self {
        let table = Self { bytes, ..Self::default() };
        let [count, _] = table.header();
        let mut index = HashTable::with_capacity(count.min(table.bytes.len()));
        let hash = |path: Option<&[u8]>| table.hasher.hash_one(path.unwrap_or_default());
        for (start, entry) in table.placed_entries() {
            index.insert_unique(hash(Some(entry.path)), start, |&start| {
                hash(table.at(start).map(|it| it.path))
            });
        }
        Self { index, ..table }
    }

    /// `swept_at` is `None` if all the entries are of files that exist. `room` is the most bytes
    /// that they take: to grow step by step would leave as much again behind.
    pub(super) fn encode<'a>(
        entries: impl Iterator<Item = Entry<'a>>,
        room: usize,
        swept_at: Option<usize>,
    ) -> Vec<u8> {
        let mut bytes = vec![0; size_of::<Header>()];
        bytes.reserve_exact(room);
        let count = entries.map(|entry| entry.write(&mut bytes)).count();
        let header: Header = [count, swept_at.unwrap_or(count)].map(|n| (n as u64).to_le_bytes());
        bytes[..size_of::<Header>()].copy_from_slice(header.as_flattened());
        bytes
    }

    pub(super) fn len(&self) -> usize {
        self.index.len()
    }

    /// In bytes.
    pub(super) fn size(&self) -> usize {
        self.bytes.len()
    }

    /// How many entries the last search for those of deleted files left.
    pub(super) fn swept_at(&self) -> usize {
        self.header()[1]
    }

    pub(super) fn find(&self, path: &[u8]) -> Option<Entry<'_>> {
        let candidates = self.index.iter_hash(self.hasher.hash_one(path));
        candidates.filter_map(|&start| self.at(start)).find(|entry| entry.path == path)
    }

    pub(super) fn entries(&self) -> impl Iterator<Item = Entry<'_>> {
        self.placed_entries().map(|(_, entry)| entry)
    }

    fn header(&self) -> [usize; 2] {
        let header: Header = self.bytes.as_chunks().0.first_chunk().copied().unwrap_or_default();
        header.map(|number| u64::from_le_bytes(number) as usize)
    }

    fn placed_entries(&self) -> impl Iterator<Item = (usize, Entry<'_>)> {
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

    pub(super) fn size(&self) -> usize {
        size_of::<Stamp>() + size_of::<Digest>() + size_of::<u32>() + self.path.len()
    }
}
