//! The call of `/bin/sh` for a command.

use std::io::{self, Write};
use std::process::Command;

use tempfile::TempPath;

/// Linux refuses an argument of 128 KiB, so a longer command goes through a file.
const LONGEST_ARGUMENT: usize = 64 << 10;

pub(crate) struct Shell {
    pub(crate) call: Command,
    /// Must live until the shell has ended.
    pub(crate) script: Option<TempPath>,
}

impl Shell {
    pub(crate) fn new(command: &str) -> io::Result<Self> {
        let mut call = Command::new("/bin/sh");
        if command.trim().contains('\n') {
            call.arg("-e");
        }
        if command.len() <= LONGEST_ARGUMENT {
            call.args(["-c", "--", command]);
            return Ok(Self { call, script: None });
        }
        let mut script = tempfile::Builder::new().prefix("flo-").suffix(".sh").tempfile()?;
        script.write_all(command.as_bytes())?;
        call.arg(std::path::absolute(script.path())?);
        Ok(Self { call, script: Some(script.into_temp_path()) })
    }
}
