//! Words for what goes wrong with the history and the store.

use flo_runs::Error;

use super::{Diagnostic, problems};

pub(crate) fn problem(error: &Error) -> Diagnostic {
    let help = match error {
        Error::Disk(error) => return problems::disk(error),
        Error::Database { .. } if error.is_busy() => {
            "another program has held its lock for a long time; close that, and try again"
        }
        Error::Database { .. } => "check the permissions of the file and of its directory",
        Error::DamagedHistory { .. } => {
            "move the file away to start a new history; that puts no task out of sync"
        }
        Error::DamagedRun(_) => "`flo runs purge` removes the run",
        Error::NotKept { .. } => {
            "it was edited or cleaned, or the store has dropped it; `flo runs mark` prevents that"
        }
    };
    Diagnostic::error(error).help(help.to_owned())
}
