//! `flo runs lineage`

use std::path::Path;

use flo_runs::{Maker, PickError, Run};
use flo_state::Files;

use super::choice::Filters;
use super::{Mistake, Outcome, Runs};
use crate::problem::Problem;
use crate::words::runs as words;

#[derive(Debug, clap::Args)]
pub(super) struct Args {
    /// An id, a place in the list, or an output [default: 1, the newest run]
    #[arg(value_name = "RUN|PATH", value_hint = clap::ValueHint::AnyPath)]
    subject: Option<String>,

    #[command(flatten)]
    filters: Filters,
}

pub(super) fn lineage(runs: &Runs<'_>, arguments: &Args) -> Outcome {
    let run = subject(runs, arguments)?;
    runs.print(&words::lineage(&runs.history.lineage(run)?))
}

/// A number is a run before it is a path. But `a` or `feed` is a path first, if there is that file.
fn subject(runs: &Runs<'_>, Args { subject, filters }: &Args) -> Result<Run, Problem> {
    let picked = runs.history.pick_one(&runs.query(filters)?, subject.as_deref());
    let Some(word) = subject else { return Ok(picked?) };
    let readings = runs.readings(word);
    let exists = readings.iter().any(|path| runs.history.root().join(path).exists());
    if picked.is_ok() && (!exists || word.bytes().all(|it| it.is_ascii_digit())) {
        return Ok(picked?);
    }
    let files = Files::new(runs.context.terminal.meter());
    for path in &readings[..if readings[0] == readings[1] { 1 } else { 2 }] {
        if let Some(Maker { run, is_intact }) = runs.history.maker_of(Path::new(path), &files)? {
            if !is_intact {
                runs.context.terminal.complain(&words::edited_since(word, &run));
            }
            return Ok(run);
        }
    }
    if exists || matches!(picked, Err(PickError::Malformed(_))) {
        return Err(Mistake::NoMaker { path: word.clone(), exists }.into());
    }
    Ok(picked?)
}
