//! `flo runs mark`

use super::choice::{Otherwise, SomeRuns};
use super::{Outcome, Runs};
use crate::words::runs::{self as words, Deed};

#[derive(Debug, clap::Args)]
pub(super) struct Args {
    /// Take the mark off
    #[arg(long)]
    clear: bool,

    #[command(flatten)]
    choice: SomeRuns,
}

pub(super) fn mark(runs: &Runs<'_>, Args { clear, choice }: &Args) -> Outcome {
    let chosen = runs.some(choice, Otherwise::Newest)?;
    let ids: Vec<_> = chosen.iter().map(|run| run.id).collect();
    if *clear {
        return runs.note(&ids, Deed::Unmarked, |notes| notes.is_marked = false);
    }
    // The mark comes first, or a flo beside this one could drop the copies to keep to the cap.
    runs.history.edit_notes(&ids, |_, notes| notes.is_marked = true)?;
    for run in &chosen {
        let gone = runs.history.secure(run)?;
        if !gone.is_empty() {
            runs.context.terminal.complain(&words::cannot_keep(run, &gone));
        }
    }
    runs.print(&(words::done(Deed::Marked, &ids) + "\n"))
}
