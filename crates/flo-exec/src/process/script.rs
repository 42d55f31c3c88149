//! A command in a file, for its interpreter to read.

use std::fs::{self, Permissions};
use std::io;
use std::os::unix::fs::PermissionsExt;
use std::path::PathBuf;

use tempfile::TempDir;

/// It is alone in a private directory, because Python imports first what lies beside its script.
pub(super) struct Script(TempDir);

impl Script {
    pub(super) fn new(command: &str) -> io::Result<Self> {
        // The kind is dropped, since `NotFound` must mean that the program is missing.
        Self::write(command)
            .map_err(|error| io::Error::other(format!("cannot write a temporary script: {error}")))
    }

    pub(super) fn path(&self) -> PathBuf {
        self.0.path().join("flo-command")
    }

    fn write(command: &str) -> io::Result<Self> {
        let private = Permissions::from_mode(0o700);
        let script = Self(tempfile::Builder::new().prefix("flo-").permissions(private).tempdir()?);
        let line_end = if command.ends_with('\n') { "" } else { "\n" };
        fs::write(script.path(), [command, line_end].concat())?;
        Ok(script)
    }
}
