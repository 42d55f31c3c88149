//! The hashes of files, with the stamps that the files had then.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use foldhash::HashMap;
use parking_lot::RwLock;
use serde::{Deserialize, Serialize};

use crate::{CacheFile, Digest, Root, Stamp};

#[derive(Debug)]
pub(super) struct StatCache(RwLock<Table>);

#[derive(Debug, Default, Serialize, Deserialize)]
struct Table {
    by_path: HashMap<Box<[u8]>, (Stamp, Digest)>,
    /// The number of entries that the last search for dead ones left.
    swept_at: usize,
    #[serde(skip)]
    unsaved: bool,
}

impl StatCache {
    pub(super) fn load(root: &Root) -> Self {
        Self(RwLock::new(file().load(root).unwrap_or_default()))
    }

    pub(super) fn get(&self, path: &Path, stamp: &Stamp) -> Option<Digest> {
        let &(known, digest) = self.0.read().by_path.get(path.as_os_str().as_bytes())?;
        (known == *stamp).then_some(digest)
    }

    pub(super) fn insert(&self, path: &Path, stamp: Stamp, digest: Digest) {
        let mut table = self.0.write();
        table.by_path.insert(path.as_os_str().as_bytes().into(), (stamp, digest));
        table.unsaved = true;
    }

    pub(super) fn save(&self, root: &Root) {
        let mut table = self.0.write();
        if !std::mem::take(&mut table.unsaved) {
            return;
        }
        // Sweeping only after a doubling keeps its cost in step with the hashing.
        if table.by_path.len() > 2 * table.swept_at {
            table.by_path.retain(|path, _| !matches!(root.stat(OsStr::from_bytes(path)), Ok(None)));
            table.swept_at = table.by_path.len();
        }
        file().store(root, &*table);
    }
}

fn file() -> CacheFile {
    CacheFile::new("stat", Digest::of(b"flo stat cache 1"))
}
