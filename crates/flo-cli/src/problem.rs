//! What ends a command early, and the exit code for it.

use std::io;

use flo_exec::Exit;

#[derive(Debug)]
pub(crate) enum Problem {
    Engine(flo_engine::Error),
    Archive(flo_archive::Error),
    History(flo_runs::Error),
    Runs(crate::commands::runs::Mistake),
    Starting(crate::commands::Misstep),
    Sweep(flo_runs::sweep::Error),
    Page(flo_web::Error),
    ServedSweep,
    NoCurrentDirectory(io::Error),
    Stdout(io::Error),
    Signals(io::Error),
    Mail(crate::mail::BadSetting),
    TargetBesideOnly(String),
    /// There was nobody to confirm a clean.
    NoAnswer,
    /// The files to accept are no longer those that the user saw.
    Recovered,
    /// Of the task with this id, or of a whole run.
    NoLog(Option<String>),
    /// Slurm's ids of the jobs that an earlier flo has left, or what it said instead.
    LiveJobs(Result<Vec<String>, String>),
    Node(io::Error),
    Package(crate::commands::Hitch),
    /// flo cannot start itself anew.
    Restart(io::Error),
}

pub(crate) const SUCCESS: u8 = 0;
pub(crate) const FAULT: u8 = 1;
pub(crate) const USAGE: u8 = 2;

impl Problem {
    pub(crate) fn exit_code(&self) -> u8 {
        use flo_engine::Error::{
            BadParam, Disconnected, IdleSetting, IdleUse, IdleWords, SourceForTask, UnknownId,
            UnknownSetting,
        };
        match self {
            Self::Engine(UnknownId { .. } | SourceForTask { .. } | Disconnected { .. }) => USAGE,
            Self::Engine(UnknownSetting { .. } | IdleSetting { .. } | IdleWords | BadParam(_)) => {
                USAGE
            }
            Self::Runs(mistake) => mistake.exit_code(),
            Self::Starting(misstep) => misstep.exit_code(),
            Self::Engine(IdleUse { .. }) | Self::Mail(_) | Self::TargetBesideOnly(_) => USAGE,
            Self::Sweep(_) | Self::ServedSweep => USAGE,
            Self::Archive(flo_archive::Error::Interrupted(signal)) => {
                Exit::Interrupted(*signal).code()
            }
            _ => FAULT,
        }
    }
}

impl From<flo_engine::Error> for Problem {
    fn from(error: flo_engine::Error) -> Self {
        Self::Engine(error)
    }
}

impl From<flo_spec::Error> for Problem {
    fn from(error: flo_spec::Error) -> Self {
        Self::Engine(error.into())
    }
}

impl From<flo_state::Error> for Problem {
    fn from(error: flo_state::Error) -> Self {
        Self::Engine(error.into())
    }
}

impl From<flo_archive::Error> for Problem {
    fn from(error: flo_archive::Error) -> Self {
        Self::Archive(error)
    }
}

impl From<flo_runs::Error> for Problem {
    fn from(error: flo_runs::Error) -> Self {
        Self::History(error)
    }
}

impl From<flo_web::Error> for Problem {
    fn from(error: flo_web::Error) -> Self {
        Self::Page(error)
    }
}
