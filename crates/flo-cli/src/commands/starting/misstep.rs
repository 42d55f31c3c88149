//! Why an earlier run cannot be started from, or a request cannot be staged.

use flo_runs::{RunId, Status};

use crate::problem::{FAULT, Problem, USAGE};

#[derive(Debug)]
pub(crate) enum Misstep {
    /// For `--use`. The task is as the user spelled it.
    NoRunOf(String),
    OfOtherTask {
        run: RunId,
        task: String,
    },
    NotCompleted(RunId, Status),
    /// A profile's run would have to replace real outputs with those of this run.
    UseInTrial(RunId),
    NotStopped(RunId, Status),
    NoPartialOutputs(RunId),
    /// The request chooses no task that has commands.
    NothingToStage,
    /// The staged run does not say what to run.
    NoRequest(RunId),
}

impl Misstep {
    pub(crate) fn exit_code(&self) -> u8 {
        match self {
            Self::NoRunOf(_) | Self::NoPartialOutputs(_) | Self::NoRequest(_) => FAULT,
            _ => USAGE,
        }
    }
}

impl From<Misstep> for Problem {
    fn from(misstep: Misstep) -> Self {
        Self::Starting(misstep)
    }
}
