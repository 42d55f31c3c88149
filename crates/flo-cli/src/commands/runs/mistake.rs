//! What a user can get wrong about runs.

use flo_runs::{PickError, RunId, Status, SyntaxError};

use crate::problem::{FAULT, Problem, USAGE};

#[derive(Debug)]
pub(crate) enum Mistake {
    /// In the `text` that this option was given.
    Syntax {
        option: &'static str,
        text: String,
        error: SyntaxError,
    },
    Pick(PickError),
    /// This option of the list stands before a subcommand.
    Misplaced(&'static str),
    NoFile {
        run: RunId,
        status: Status,
        path: String,
        closest: Option<String>,
    },
    /// It is an input of the run, but none of its copied sources.
    NoCopy {
        run: RunId,
        path: String,
    },
    Directory {
        run: RunId,
        path: String,
    },
    Link {
        path: String,
        target: String,
    },
    /// To rank by.
    NoColumn {
        name: String,
        known: Vec<String>,
    },
    /// It is the first run of its task.
    NothingBefore(RunId),
    NoMaker {
        path: String,
        exists: bool,
    },
    NoPath,
    NoText,
    NoComment {
        run: RunId,
        number: usize,
    },
    /// There was nobody to confirm a deletion.
    NoAnswer,
}

impl Mistake {
    pub(crate) fn exit_code(&self) -> u8 {
        match self {
            Self::Pick(
                PickError::History(_) | PickError::Empty { .. } | PickError::NoneDeleted,
            ) => FAULT,
            Self::NoCopy { .. } | Self::NothingBefore(_) | Self::NoAnswer => FAULT,
            _ => USAGE,
        }
    }
}

impl From<Mistake> for Problem {
    fn from(mistake: Mistake) -> Self {
        Self::Runs(mistake)
    }
}

impl From<PickError> for Problem {
    fn from(error: PickError) -> Self {
        Mistake::Pick(error).into()
    }
}
