//! A command in a file, for its interpreter to read.

use std::path::{Path, PathBuf};
use std::{fs, io};

use tempfile::TempDir;

use crate::scratch::private_directory;

/// It is alone in a private directory, because Python imports first what lies beside its script.
pub(crate) struct Script(TempDir);

impl Script {
    pub(crate) const NAME: &str = "flo-command";

    pub(crate) fn new(command: &str) -> io::Result<Self> {
        // The kind is dropped, since `NotFound` must mean that the program is missing.
        Self::write(command)
            .map_err(|error| io::Error::other(format!("cannot write a temporary script: {error}")))
    }

    pub(crate) fn directory(&self) -> &Path {
        self.0.path()
    }

    pub(super) fn path(&self) -> PathBuf {
        self.directory().join(Self::NAME)
    }

    fn write(command: &str) -> io::Result<Self> {
        let script = Self(private_directory()?);
        let line_end = if command.ends_with('\n') { "" } else { "\n" };
        fs::write(script.path(), [command, line_end].concat())?;
        Ok(script)
    }
}
