//! Words for the history and the store, and for what comes back from them.

use std::path::Path;

use flo_engine::Misfit;
use flo_runs::{Error, Holdings, Refusal, Run, RunId};
use indicatif::HumanBytes;

use super::quantity::{count, size};
use super::style::{quoted, quoted_path};
use super::{Diagnostic, problems};

pub(crate) fn problem(error: &Error) -> Diagnostic {
    let help = match error {
        Error::Disk(error) => return problems::disk(error),
        Error::Sharing(mishap) => return super::sharing::mishap(mishap),
        Error::Database { .. } if error.is_busy() => {
            "another program has held its lock for a long time; close that, and try again"
        }
        Error::Database { .. } => "check the permissions of the file and of its directory",
        Error::DamagedHistory { .. } => {
            "move the file away to start a new history; that puts no task out of sync"
        }
        Error::NoCheckout { why, .. } => return no_checkout(error, *why),
        Error::InTheWay(_) => "nothing is overwritten there: choose an empty directory",
        Error::DamagedRun(_) => "`flo runs purge` removes the run",
        Error::NotKept { .. } => {
            "it was edited or cleaned, or the store has dropped it; `flo runs mark` prevents that"
        }
    };
    Diagnostic::error(error).help(help.to_owned())
}

/// In a command that goes on.
pub(crate) fn trouble(error: &Error) -> Diagnostic {
    problem(error).into_warning()
}

pub(crate) fn not_reused(id: &str, run: RunId, error: &flo_state::Error) -> Diagnostic {
    Diagnostic::warning(format!("{} cannot reuse run {run:.8}: {error}", quoted(id)))
}

pub(crate) fn checked_out(run: &Run, was_away: bool) -> String {
    let (id, task) = (run.id, quoted(&run.task));
    match was_away {
        true => format!("{task} has the result of run {id:.8} again"),
        false => format!("{task} has the result of run {id:.8} already"),
    }
}

pub(crate) fn copied_out(run: &Run, files: usize, directory: &Path) -> String {
    format!("Copied {} of run {:.8} to {}", count(files, "file"), run.id, quoted_path(directory))
}

/// `cap` is unknown if the workflow cannot be read.
pub(crate) fn not_back(path: &Path) -> Diagnostic {
    let path = quoted(&path.to_string_lossy());
    Diagnostic::warning(format!("{path} has not come back: flo keeps only what it hashes"))
        .help("if you need it, run the task with `--force`".to_owned())
}

pub(crate) fn holdings(holdings: &Holdings, cap: Option<u64>, own_size: u64) -> String {
    let cap = cap.map_or("unknown without a valid workflow file".to_owned(), |cap| {
        HumanBytes(cap).to_string()
    });
    let mut line = format!("The store holds {}, and its cap is {cap}", size(holdings.total()));
    if holdings.exempt.files > 0 {
        line += &format!("; exempt from that: {}", size(holdings.exempt));
    }
    format!("{line}\nThe history takes {}", HumanBytes(own_size))
}

fn no_checkout(error: &Error, why: Refusal) -> Diagnostic {
    let why = match why {
        Refusal::NotCompleted(status) => {
            let help = "only a completed run has outputs; `--status completed` chooses among those";
            return Diagnostic::error(format!("{error}: its status is `{status}`"))
                .help(help.to_owned());
        }
        Refusal::NoTask => "no task of the workflow creates its outputs",
        Refusal::Misfit(Misfit::OtherOutputs) => "its task has other outputs now",
        Refusal::Misfit(Misfit::InChain) => "its task shares an output with others, by `updates`",
    };
    Diagnostic::error(format!("{error}: {why}"))
        .help("`flo runs checkout RUN --to DIR` copies its outputs to a directory".to_owned())
}
