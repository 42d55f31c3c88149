//! The part of `stat` that flo uses.

use rustix::fs::FileType;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Stat {
    pub kind: Kind,
    pub stamp: Stamp,
    pub device: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Kind {
    File { executable: bool },
    Directory,
    Link,
    Special,
}

/// What changes whenever a file does. Times are nanoseconds since 1970.
///
/// The device is no part of it, because its number can differ after a restart or a new mount.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Stamp {
    pub size: u64,
    pub(crate) modified: i64,
    pub(crate) changed: i64,
    pub(crate) inode: u64,
}

impl Stat {
    pub fn is_file(&self) -> bool {
        matches!(self.kind, Kind::File { .. })
    }

    pub fn is_directory(&self) -> bool {
        self.kind == Kind::Directory
    }
}

impl Stamp {
    /// Whether the file was written or replaced. A `chmod` or a new hard link is neither.
    pub fn was_written_since(&self, earlier: &Self) -> bool {
        Self { changed: earlier.changed, ..*self } != *earlier
    }

    pub fn to_bytes(self) -> [u8; 32] {
        let words = [self.size, self.modified as u64, self.changed as u64, self.inode];
        let words = words.map(u64::to_be_bytes);
        std::array::from_fn(|place| words[place / 8][place % 8])
    }

    pub(crate) fn from_bytes(bytes: [u8; 32]) -> Self {
        let word = |place: usize| u64::from_be_bytes(std::array::from_fn(|i| bytes[8 * place + i]));
        Self { size: word(0), modified: word(1) as i64, changed: word(2) as i64, inode: word(3) }
    }
}

impl From<rustix::fs::Stat> for Stat {
    #[allow(clippy::unnecessary_cast, reason = "the fields' types differ between platforms")]
    fn from(stat: rustix::fs::Stat) -> Self {
        let time = |seconds: i64, nanos| seconds.wrapping_mul(1_000_000_000).wrapping_add(nanos);
        let kind = match FileType::from_raw_mode(stat.st_mode) {
            FileType::RegularFile => Kind::File { executable: stat.st_mode & 0o100 != 0 },
            FileType::Directory => Kind::Directory,
            FileType::Symlink => Kind::Link,
            _ => Kind::Special,
        };
        let stamp = Stamp {
            size: stat.st_size as u64,
            modified: time(stat.st_mtime as i64, stat.st_mtime_nsec as i64),
            changed: time(stat.st_ctime as i64, stat.st_ctime_nsec as i64),
            inode: stat.st_ino as u64,
        };
        Self { kind, stamp, device: stat.st_dev as u64 }
    }
}
