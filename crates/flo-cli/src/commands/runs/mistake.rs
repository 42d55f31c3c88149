//! What a user can get wrong about runs.

use flo_runs::{PickError, SyntaxError};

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
}

impl Mistake {
    pub(crate) fn exit_code(&self) -> u8 {
        match self {
            Self::Pick(PickError::History(_) | PickError::Empty { .. }) => FAULT,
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
