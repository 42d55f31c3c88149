//! Starts a command and reports how it ended.
//!
//! The engine hands each [`Job`] to an [`Executor`], and knows nothing else about processes.
//! [`Local`] runs jobs on this machine.

mod local;
mod shell;

use std::io;
use std::path::Path;

pub use local::Local;

pub trait Executor: Sync {
    /// Runs `job` to its end, and passes on what it prints, as it comes. Several threads may call
    /// this at once.
    fn execute(&self, job: &Job<'_>, output: &mut dyn FnMut(&[u8])) -> io::Result<Exit>;
}

#[derive(Clone, Copy, Debug)]
pub struct Job<'a> {
    /// Code for `/bin/sh`.
    pub command: &'a str,
    pub directory: &'a Path,
    /// Whether no other job runs beside it, so that it may have flo's standard input.
    pub is_alone: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    Code(u8),
    Signal(u8),
}

impl Exit {
    pub const SUCCESS: Self = Self::Code(0);

    /// As a shell reports it in `$?`.
    pub fn code(self) -> u8 {
        match self {
            Self::Code(code) => code,
            Self::Signal(signal) => 128 | signal,
        }
    }
}
