//! What ends a command early, and the exit code for it.

use std::io;

#[derive(Debug)]
pub(crate) enum Problem {
    Engine(flo_engine::Error),
    NoCurrentDirectory(io::Error),
    Stdout(io::Error),
    Signals(io::Error),
    Mail(crate::mail::BadSetting),
    /// There was nobody to confirm a clean.
    NoAnswer,
    /// Of the task with this id, or of a whole run.
    NoLog(Option<String>),
}

pub(crate) const SUCCESS: u8 = 0;
pub(crate) const FAULT: u8 = 1;
pub(crate) const USAGE: u8 = 2;

impl Problem {
    pub(crate) fn exit_code(&self) -> u8 {
        use flo_engine::Error::{Disconnected, SourceForTask, UnknownId};
        match self {
            Self::Engine(UnknownId { .. } | SourceForTask { .. } | Disconnected { .. }) => USAGE,
            Self::Mail(_) => USAGE,
            _ => FAULT,
        }
    }
}

impl<E: Into<flo_engine::Error>> From<E> for Problem {
    fn from(error: E) -> Self {
        Self::Engine(error.into())
    }
}
