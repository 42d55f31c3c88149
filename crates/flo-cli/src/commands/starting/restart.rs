//! `--restart`: goes on with a run that has stopped.

use flo_runs::{History, Query, RunId, Status, Subject};
use flo_spec::ChosenRun;

use super::{Context, Misstep, proto};
use crate::args::PlanArgs;
use crate::problem::Problem;

/// Adds to `plan` the task of the run that `word` names, with all that its command line had set.
pub(in crate::commands) fn take_up(
    context: &Context<'_>,
    word: &str,
    plan: &mut PlanArgs,
) -> Result<RunId, Problem> {
    let run = context.history()?.pick_one(&Query::default(), Some(word))?;
    if !matches!(run.status, Status::Error | Status::Terminated) {
        return Err(Misstep::NotStopped(run.id, run.status).into());
    }
    plan.earlier.defaults = proto::defaults_from(&run, context.afresh().open()?);
    let inherit = |chosen| ChosenRun { may_be_idle: true, ..chosen };
    plan.earlier.chosen = run.uses.into_iter().map(inherit).collect();
    plan.profile = plan.profile.take().or(run.profile);
    if plan.words.is_empty() {
        plan.words = run.words;
    }
    if plan.selection.only.is_empty() {
        plan.selection.targets.push(run.task_id);
    }
    Ok(run.id)
}

/// `id` is that of the new run, if it has one from the queue.
pub(super) fn subject(
    history: &History,
    stopped: RunId,
    id: Option<RunId>,
) -> Result<Subject, Problem> {
    let subject = history.get(stopped)?.map(|run| Subject::restart(history, &run)).transpose()?;
    let subject = subject.flatten().ok_or(Misstep::NoPartialOutputs(stopped))?;
    Ok(id.into_iter().fold(subject, Subject::with_id))
}
