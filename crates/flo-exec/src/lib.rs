//! Starts a command and reports how it ended.
//!
//! The engine hands each [`Job`] to an [`Executor`], and knows nothing else about processes.
//! [`Local`] runs jobs on this machine, each on its caller's thread. Whatever is out of the
//! ordinary goes to the one thread behind [`Signals`], which pauses and ends whole process trees.
//! If flo itself is killed, [`end_survivors`] finds those trees again.

mod local;
mod registry;
mod supervisor;
mod tree;

use std::ffi::OsStr;
use std::io;
use std::path::Path;

pub use local::Local;
pub use registry::end_survivors;
pub use supervisor::Signals;

pub trait Executor: Sync {
    /// Runs `job` to its end, and passes on what it prints, as it comes. Several threads may call
    /// this at once. Unless the job succeeded, none of its processes is left on return.
    fn execute(&self, job: &Job<'_>, output: &mut dyn FnMut(&[u8])) -> io::Result<Exit>;
}

#[derive(Clone, Copy, Debug)]
pub struct Job<'a> {
    /// Code for `/bin/sh`.
    pub command: &'a str,
    pub directory: &'a Path,
    /// Whether no other job runs beside it, so that it may have flo's standard input and terminal.
    pub is_alone: bool,
    /// Added to flo's own environment.
    pub environment: &'a [(&'a str, &'a OsStr)],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    Code(u8),
    Signal(u8),
    /// flo got this signal while the job ran, or before it started. How the command then ended
    /// says nothing about its outputs.
    Interrupted(u8),
    /// The command was ended because it waited for a terminal that it could not have.
    WantedTerminal,
}

impl Exit {
    pub const SUCCESS: Self = Self::Code(0);

    /// As a shell reports it in `$?`.
    pub fn code(self) -> u8 {
        match self {
            Self::Code(code) => code,
            Self::Signal(signal) | Self::Interrupted(signal) => 128 | signal,
            Self::WantedTerminal => 1,
        }
    }
}
