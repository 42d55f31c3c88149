//! Words for notes on runs, and for deleting them.

use flo_runs::{Purged, Run, RunFile, RunId};
use indicatif::HumanBytes;

use super::short;
use crate::words::Diagnostic;
use crate::words::quantity::{count, first_few};
use crate::words::style::quoted_path;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Deed {
    Labelled,
    Unlabelled,
    Tagged,
    Untagged,
    Commented,
    Uncommented,
    Marked,
    Unmarked,
    Deleted,
    Restored,
}

pub(crate) fn done(deed: Deed, ids: &[RunId]) -> String {
    let runs = these(ids);
    match deed {
        Deed::Labelled => format!("Labelled {runs}."),
        Deed::Unlabelled => format!("Took the label off {runs}."),
        Deed::Tagged => format!("Tagged {runs}."),
        Deed::Untagged => format!("Untagged {runs}."),
        Deed::Commented => format!("Commented on {runs}."),
        Deed::Uncommented => format!("Updated the comments of {runs}."),
        Deed::Marked => format!("Marked {runs}."),
        Deed::Unmarked => format!("Unmarked {runs}."),
        Deed::Deleted if ids.is_empty() => "Deleted no runs.".to_owned(),
        Deed::Deleted => format!("Deleted {runs}; `flo runs restore` undoes that."),
        Deed::Restored => format!("Restored {runs}."),
    }
}

pub(crate) fn question(ids: &[RunId], is_for_good: bool) -> String {
    format!("Delete {}{}?", these(ids), if is_for_good { " for good" } else { "" })
}

pub(crate) fn purged(Purged { runs, bytes }: &Purged) -> String {
    format!("Purged {}, and freed {}.", count(*runs, "run"), HumanBytes(*bytes))
}

pub(crate) fn more_match() -> Diagnostic {
    Diagnostic::note("without a RUN this takes just the newest; `-a` takes all in the list")
}

pub(crate) fn still_running(id: RunId) -> Diagnostic {
    Diagnostic::error(format!("run {} is running, and stays", short(id)))
        .help("wait for it to end, or stop its flo".to_owned())
}

pub(crate) fn cannot_keep(run: &Run, gone: &[RunFile]) -> Diagnostic {
    let paths = first_few(gone.iter().map(|file| quoted_path(&file.path)));
    let verb = if gone.len() == 1 { "is" } else { "are" };
    Diagnostic::warning(format!("{paths} of run {} {verb} already gone", short(run.id)))
        .help(format!("`flo runs ls {}` shows what is left", short(run.id)))
}

fn these(ids: &[RunId]) -> String {
    match ids {
        [] => "no runs".to_owned(),
        [only] => format!("run {}", short(*only)),
        _ => count(ids.len(), "run"),
    }
}
