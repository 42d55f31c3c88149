//! Failures of the file system, each with its path.

use std::path::{Path, PathBuf};
use std::{fmt, io};

use crate::{Digest, Holder};

pub type Result<T, E = Error> = std::result::Result<T, E>;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("cannot {action} `{}`: {cause}", path.display())]
    Io { action: Action, path: PathBuf, cause: io::Error },
    #[error("`{}` has format version {version}, which a newer flo wrote", path.display())]
    NewerFormat { path: PathBuf, version: u64 },
    #[error("cannot bring `{}` back from `{}`: {cause}", path.display(), place.display())]
    Stranded { path: PathBuf, place: PathBuf, cause: io::Error },
    #[error("`{}` may be a profile's substitute: its original still waits as `{}`", path.display(), place.display())]
    Forsaken { path: PathBuf, place: PathBuf },
    #[error("`{}` does not have the content that it was stored with", path.display())]
    DamagedContent { path: PathBuf },
    #[error("what should have the hash {0:.12} has another")]
    WrongContent(Digest),
    #[error(
        "a task of this project started flo, which would wait for ever for the run that waits for it"
    )]
    Nested(Holder),
}

impl Error {
    pub fn is_interrupted(&self) -> bool {
        matches!(self, Self::Io { cause, .. } if cause.kind() == io::ErrorKind::Interrupted)
    }

    pub fn is_disk_full(&self) -> bool {
        use io::ErrorKind::{QuotaExceeded, StorageFull};
        matches!(self, Self::Io { cause, .. } if matches!(cause.kind(), StorageFull | QuotaExceeded))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    Read,
    Write,
    Create,
    Move,
    Remove,
    Lock,
}

impl Action {
    /// For `map_err`: puts a cause together with what was tried.
    pub fn on<E: Into<io::Error>>(self, path: impl AsRef<Path>) -> impl FnOnce(E) -> Error {
        move |cause| Error::Io { action: self, path: path.as_ref().into(), cause: cause.into() }
    }
}

impl fmt::Display for Action {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Read => "read",
            Self::Write => "write",
            Self::Create => "create",
            Self::Move => "move",
            Self::Remove => "remove",
            Self::Lock => "lock",
        })
    }
}
