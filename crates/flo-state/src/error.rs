//! Failures of the file system, each with its path.

use std::path::{Path, PathBuf};
use std::{fmt, io};

pub type Result<T, E = Error> = std::result::Result<T, E>;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("cannot {action} `{}`: {cause}", path.display())]
    Io { action: Action, path: PathBuf, cause: io::Error },
    #[error("`{}` has format version {version}, which a newer flo wrote", path.display())]
    NewerFormat { path: PathBuf, version: u64 },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    Read,
    Write,
    Create,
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
        })
    }
}
