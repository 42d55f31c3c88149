//! What `stat` tells of a path.

use std::fs::{self, Metadata};
use std::hash::BuildHasher;
use std::os::unix::fs::MetadataExt;
use std::path::Path;
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use foldhash::quality::FixedState;

/// Differs from an earlier one if the path has changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Look {
    pub(crate) is_link: bool,
    /// Of what the path leads to, unless that is absent or out of reach.
    stamp: Option<Stamp>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Stamp {
    is_directory: bool,
    inode: u64,
    size: u64,
    changed: Duration,
}

impl Look {
    pub fn at(path: &Path) -> Self {
        let own = fs::symlink_metadata(path).ok();
        let is_link = own.as_ref().is_some_and(Metadata::is_symlink);
        // A new link to an old file is new.
        let linked = own.as_ref().map(changed).unwrap_or_default();
        let stamp = if is_link { fs::metadata(path).ok() } else { own }.map(|it| Stamp {
            is_directory: it.is_dir(),
            inode: it.ino(),
            size: it.size(),
            changed: changed(&it).max(linked),
        });
        Self { is_link, stamp }
    }

    /// The same, but a directory is told by the names in it. A file that has come and gone, such as
    /// the journal of a database that was only read, makes no difference.
    pub(crate) fn at_names(path: &Path) -> Self {
        let mut look = Self::at(path);
        if let Some(stamp) = look.stamp.as_mut().filter(|stamp| stamp.is_directory) {
            let entries = fs::read_dir(path).into_iter().flatten().flatten();
            let hashes = entries.map(|entry| FixedState::default().hash_one(entry.file_name()));
            (stamp.size, stamp.changed) = (hashes.fold(0, u64::wrapping_add), Duration::ZERO);
        }
        look
    }

    /// Whether what it leads to was made, written or moved after `time`, by the clock of its disk.
    pub fn is_newer_than(&self, time: SystemTime) -> bool {
        self.stamp
            .is_some_and(|stamp| time.duration_since(UNIX_EPOCH).is_ok_and(|it| stamp.changed > it))
    }

    pub fn is_file(&self) -> bool {
        self.stamp.is_some_and(|stamp| !stamp.is_directory)
    }

    pub fn is_directory(&self) -> bool {
        self.stamp.is_some_and(|stamp| stamp.is_directory)
    }
}

fn changed(metadata: &Metadata) -> Duration {
    Duration::new(metadata.ctime().unsigned_abs(), metadata.ctime_nsec() as u32)
}
