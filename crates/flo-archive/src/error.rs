//! What keeps an archive or a package from being written or read.

use std::io;
use std::path::PathBuf;

use flo_exec::EngineError;

use crate::Sort;

pub type Result<T, E = Error> = std::result::Result<T, E>;

#[derive(Debug)]
pub enum Error {
    Disk(flo_state::Error),
    /// This file was written to while it was being archived.
    Unsteady(PathBuf),
    /// By this signal. The project and its archives are as they were.
    Interrupted(u8),
    NoArchives,
    NoSuchArchive(PathBuf),
    Refused {
        sort: Sort,
        path: PathBuf,
        flaw: Flaw,
    },
    /// A restore would write through this link, which leads to no directory.
    DeadLink(PathBuf),
    /// A package is to be unpacked into this, which is no empty directory.
    Occupied(PathBuf),
    /// A package would replace this, which is no package.
    InTheWay(PathBuf),
    /// This file is no longer as the package has it.
    Altered(PathBuf),
    /// A replay would have flo write at this path, which leads out of the project.
    Escaping(String),
    Engine(EngineError),
    /// The image of a package would need flo for Linux.
    NotLinux,
}

/// Why an archive cannot be restored. A path is a member's name.
#[derive(Debug)]
pub enum Flaw {
    CutShort,
    Damaged(io::Error),
    /// Its own, or that of its records.
    NewerFormat(u64),
    Outside(PathBuf),
    Internal(PathBuf),
    /// It lies below a member that is a link or a file.
    BelowNonDirectory(PathBuf),
    /// It is a hard link to something that is no earlier member.
    StrayHardLink(PathBuf),
    /// It is there twice, and not the same.
    Ambiguous(PathBuf),
    UnknownKind(PathBuf),
}

impl From<flo_state::Error> for Error {
    fn from(error: flo_state::Error) -> Self {
        Self::Disk(error)
    }
}

impl From<EngineError> for Error {
    fn from(error: EngineError) -> Self {
        Self::Engine(error)
    }
}

impl From<io::Error> for Flaw {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::UnexpectedEof => Self::CutShort,
            _ => Self::Damaged(error),
        }
    }
}
