//! What `stat` tells of a path.

use std::fs::{self, Metadata};
use std::os::unix::fs::MetadataExt;
use std::path::Path;

/// Differs from an earlier one if the path has changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Look {
    pub(crate) is_link: bool,
    /// Of what the path leads to, unless that is absent or out of reach.
    stamp: Option<Stamp>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Stamp {
    is_directory: bool,
    inode: u64,
    size: u64,
    changed: (i64, i64),
}

impl Look {
    pub(crate) fn at(path: &Path) -> Self {
        let own = fs::symlink_metadata(path).ok();
        let is_link = own.as_ref().is_some_and(Metadata::is_symlink);
        let stamp = if is_link { fs::metadata(path).ok() } else { own }.map(|it| Stamp {
            is_directory: it.is_dir(),
            inode: it.ino(),
            size: it.size(),
            changed: (it.ctime(), it.ctime_nsec()),
        });
        Self { is_link, stamp }
    }

    pub(crate) fn is_directory(&self) -> bool {
        self.stamp.is_some_and(|stamp| stamp.is_directory)
    }
}
