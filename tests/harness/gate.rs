//! Holds a command at a known point.
//!
//! A gate is a named pipe. Opening it for writing returns when a command opens it for reading,
//! and the command goes on when the writer closes it, even if that is because the test failed.

use std::fs::{self, File};
use std::io::Write;
use std::path::PathBuf;
use std::process::Command;

use super::watchdog;

/// A shut gate, which stops the next command that reaches it.
pub(crate) struct Gate {
    pipe: PathBuf,
}

/// A command that is waiting at a gate.
#[must_use = "dropping this lets the command go on"]
pub(crate) struct Waiting(File);

impl Gate {
    pub(super) fn shut(pipe: PathBuf) -> Self {
        assert!(Command::new("mkfifo").arg(&pipe).status().unwrap().success());
        Self { pipe }
    }

    /// Waits for a command to arrive. Later ones walk through.
    #[track_caller]
    pub(crate) fn reached(self) -> Waiting {
        let event = format!("a command to reach {}", self.pipe.display());
        watchdog::wait_for(&event, move || {
            let writer = File::options().write(true).open(&self.pipe).unwrap();
            fs::remove_file(&self.pipe).unwrap();
            Waiting(writer)
        })
    }
}

impl Waiting {
    /// Whether the command has been killed at the gate, which leaves the pipe without a reader.
    pub(crate) fn has_ended(&mut self) -> bool {
        self.0.write(b"\n").is_err()
    }

    pub(crate) fn release(self) {
        drop(self.0);
    }
}
