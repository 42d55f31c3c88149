//! `flo runs verify`

use flo_runs::Shelf;

use super::choice::SomeRuns;
use super::{Outcome, Runs};
use crate::problem::{FAULT, SUCCESS};
use crate::words::runs as words;

pub(super) fn verify(runs: &Runs<'_>, choice: &SomeRuns) -> Outcome {
    let (query, terminal) = (runs.query(&choice.filters)?, runs.context.terminal);
    let is_narrowed =
        !choice.runs.is_empty() || query.is_narrowed() || query.shelf != Shelf::Present;
    let ids = is_narrowed.then(|| runs.ids(&query, &choice.runs, true)).transpose()?;
    let verdict = runs.history.verify(ids.as_deref())?;
    words::damages(&verdict).for_each(|damage| terminal.complain(&damage));
    terminal.say(&words::verified(&verdict));
    Ok(if verdict.is_sound() { SUCCESS } else { FAULT })
}
