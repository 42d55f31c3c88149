//! Starts a command and reports how it ended.
//!
//! The engine hands each [`Job`] to an [`Executor`], and knows nothing else about processes.
//! [`Local`] runs jobs on this machine, each on its caller's thread. Whatever is out of the
//! ordinary goes to the one thread behind [`Signals`], which pauses and ends whole process trees.
//! If flo itself is killed, [`end_survivors`] finds those trees again.
//!
//! [`ask`] gets an answer from a program without any of that, and [`Machine`] tells what there is to
//! share among the jobs.

mod local;
mod machine;
mod process;
mod query;
mod registry;
mod supervisor;
mod tree;

use std::ffi::OsStr;
use std::io;
use std::ops::ControlFlow;
use std::path::Path;
use std::time::Instant;

pub use local::Local;
pub use machine::Machine;
pub use query::{Program, Query, ask};
pub use registry::end_survivors;
pub use supervisor::Signals;

pub type Output<'a> = &'a mut dyn FnMut(&[u8]) -> ControlFlow<()>;

pub trait Executor: Sync {
    /// Runs `job` to its end, and passes on what it prints, as it comes. Several threads may call
    /// this at once. Unless the job succeeded, none of its processes is left on return.
    /// Once `output` breaks, the job is ended, and that counts as a success.
    fn execute(&self, job: &Job<'_>, output: Output<'_>) -> io::Result<Ended>;
}

#[derive(Clone, Copy, Debug)]
pub struct Job<'a> {
    /// Code for the interpreter.
    pub command: &'a str,
    /// A program and its arguments, to which a file with the command is added. It is found on the
    /// job's `PATH`, or from `directory` if it has a slash. Empty means `/bin/sh`.
    pub interpreter: &'a [String],
    pub directory: &'a Path,
    /// Whether no other job runs beside it, so that it may have flo's standard input and terminal.
    pub is_alone: bool,
    /// Added to flo's own environment.
    pub environment: &'a [(&'a str, &'a OsStr)],
    /// When the job is ended, if it has not succeeded or failed by then.
    pub deadline: Option<Instant>,
    /// Whether it runs even if flo has been asked to end before. It then reports its own exit,
    /// unless a further signal kills it.
    pub is_cleanup: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Ended {
    pub exit: Exit,
    /// In bytes, of the largest process that was waited for. The system starts the count at the
    /// size of flo itself.
    pub peak_memory: Option<u64>,
}

impl From<Exit> for Ended {
    fn from(exit: Exit) -> Self {
        Self { exit, peak_memory: None }
    }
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
    /// The deadline passed. How the command then ended says nothing about its outputs.
    TimedOut,
}

impl Exit {
    pub const SUCCESS: Self = Self::Code(0);

    /// As a shell reports it in `$?`.
    pub fn code(self) -> u8 {
        match self {
            Self::Code(code) => code,
            Self::Signal(signal) | Self::Interrupted(signal) => 128 | signal,
            Self::WantedTerminal => 1,
            // As from `timeout`.
            Self::TimedOut => 124,
        }
    }
}
