//! `flo runs rm`, `restore` and `purge`

use flo_runs::{Query, RunId, Shelf, Status};

use super::choice::SomeRuns;
use super::{Mistake, Outcome, Runs};
use crate::problem::{FAULT, Problem, SUCCESS};
use crate::words::runs::{self as words, Deed};

/// Of more runs than this, the question shows the first.
const SHOWN: usize = 20;

#[derive(Debug, clap::Args)]
pub(super) struct Args {
    /// Do not ask
    #[arg(short, long, visible_short_alias = 'f', visible_alias = "force")]
    yes: bool,

    #[command(flatten)]
    choice: SomeRuns,
}

pub(super) fn rm(runs: &Runs<'_>, Args { yes, choice }: &Args) -> Outcome {
    let chosen = choose(runs, &runs.query(&choice.filters)?, choice)?;
    let (mut ids, code) = less_running(runs, chosen)?;
    if !yes && !is_confirmed(runs, &ids, false)? {
        ids.clear();
    }
    runs.note(&ids, Deed::Deleted, |notes| notes.is_deleted = true).map(|_| code)
}

/// It loses nothing, and so never asks.
pub(super) fn restore(runs: &Runs<'_>, Args { choice, .. }: &Args) -> Outcome {
    let query = Query { shelf: Shelf::Deleted, ..runs.query(&choice.filters)? };
    runs.note(&choose(runs, &query, choice)?, Deed::Restored, |notes| notes.is_deleted = false)
}

/// Places count among the deleted runs. Only its id names another.
pub(super) fn purge(runs: &Runs<'_>, Args { yes, choice }: &Args) -> Outcome {
    let query = Query { shelf: Shelf::DeletedOrNamed, ..runs.query(&choice.filters)? };
    let (mut ids, code) = less_running(runs, choose(runs, &query, choice)?)?;
    if !yes && !is_confirmed(runs, &ids, true)? {
        ids.clear();
    }
    runs.context.terminal.say(&words::purged(&runs.history.purge(&ids)?));
    Ok(code)
}

fn choose(runs: &Runs<'_>, query: &Query, choice: &SomeRuns) -> Result<Vec<RunId>, Problem> {
    let wants_all = choice.all || runs.wants_all;
    let may_mean_all = query.is_narrowed() || query.shelf != Shelf::Present;
    if choice.runs.is_empty()
        && !wants_all
        && may_mean_all
        && runs.history.list_ids(query, Some(2))?.len() > 1
    {
        runs.context.terminal.complain(&words::more_match());
    }
    runs.ids(query, &choice.runs, wants_all)
}

/// With the exit code, which tells whether any was left out.
fn less_running(runs: &Runs<'_>, ids: Vec<RunId>) -> Result<(Vec<RunId>, u8), Problem> {
    let query = Query { statuses: vec![Status::Running], shelf: Shelf::Both, ..Query::default() };
    let running = runs.history.list_ids(&query, None)?;
    let (staying, going): (Vec<_>, _) = ids.into_iter().partition(|id| running.contains(id));
    staying.iter().for_each(|&id| runs.context.terminal.complain(&words::still_running(id)));
    Ok((going, if staying.is_empty() { SUCCESS } else { FAULT }))
}

fn is_confirmed(runs: &Runs<'_>, ids: &[RunId], is_for_good: bool) -> Result<bool, Problem> {
    if ids.is_empty() {
        return Ok(true);
    }
    // A damaged run cannot be shown, and must still be able to go.
    let shown: Vec<_> =
        ids.iter().take(SHOWN).filter_map(|&id| runs.history.get(id).ok()?).collect();
    runs.print(&words::overview(&shown, false).aligned())?;
    let answer = runs.context.terminal.confirm(&words::question(ids, is_for_good));
    Ok(answer.ok_or(Mistake::NoAnswer)?)
}
