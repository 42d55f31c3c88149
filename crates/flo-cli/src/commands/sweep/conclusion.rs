//! What a sweep ends with: the comparison, the best trial, and how to keep that.

use flo_engine::Project;
use flo_runs::sweep::{Kept, Left, Report, Sweep};
use flo_runs::{History, Run, RunId};
use indexmap::IndexSet;

use crate::commands::Context;
use crate::commands::run::exit_code;
use crate::events::{Event, Trial};
use crate::problem::{FAULT, SUCCESS};
use crate::words::{self, sweeps};

/// Gives the exit code.
pub(super) fn conclude(
    context: &Context<'_>,
    project: &Project,
    sweep: &Sweep,
    report: Report,
) -> u8 {
    let terminal = context.terminal;
    let compared = compare(context, project, sweep, &report);
    let best_runs = compared.inspect_err(|it| context.warn_of(it));
    terminal.sum_up(&report.total, &format!("\n{}", sweeps::summary(&report)));
    sweeps::unfinished(&report).inspect(|note| terminal.complain(note));
    let no_score = sweeps::no_score(sweep, &report).inspect(|error| terminal.complain(error));

    let (code, mut is_well) = (exit_code(&report.total), report.has_succeeded());
    if let Some(Kept { place, left }) = report.kept {
        let tried = &report.points[place];
        terminal.emit(|| Event::TrialKept(Trial::of(tried)));
        terminal.say(&sweeps::kept(sweep, tried, left.is_empty()));
        for (task, why) in left {
            is_well &= matches!(why, Left::SideEffect | Left::InChain);
            terminal.complain(&sweeps::left(&task, why, &tried.point));
        }
        let plain = context.plain_glance().zip(best_runs.ok());
        let lines = plain.and_then(|(plain, runs)| words::keeping(plain.workflow(), &runs));
        lines.inspect(|lines| terminal.say(lines));
    }
    code.unwrap_or(if is_well && no_score.is_none() { SUCCESS } else { FAULT })
}

/// Prints the table, with the best trial first. Returns the runs behind the trial that is kept.
fn compare(
    context: &Context<'_>,
    project: &Project,
    sweep: &Sweep,
    report: &Report,
) -> flo_runs::Result<Vec<Run>> {
    let history = History::open(project.root(), context.terminal.meter())?;
    let runs = |ids: IndexSet<RunId>| -> flo_runs::Result<Vec<_>> {
        ids.into_iter().filter_map(|id| history.get(id).transpose()).collect()
    };
    let shown = runs(report.ranked(sweep.objective()).filter_map(|tried| tried.shown).collect())?;
    if !shown.is_empty() {
        let table = words::runs::comparison(&history.compare(&shown)?, false).aligned();
        context.terminal.say(&format!("\n{}", table.trim_end()));
    }
    let kept = report.kept.iter().flat_map(|kept| report.points[kept.place].runs());
    history.with_settings_upstream(runs(kept.collect())?)
}
