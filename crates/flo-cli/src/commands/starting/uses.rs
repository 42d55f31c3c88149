//! `--use`: an earlier result in place of running its task.

use std::num::NonZeroUsize;
use std::path::Path;

use flo_engine::{Keepers, Misfit, Project, Use, Writer};
use flo_runs::{Error, History, Occasion, PickError, Pin, Query, Refusal, Status};
use flo_spec::ChosenRun;

use super::{Context, EarlierArgs, Misstep, proto};
use crate::args::PlanArgs;
use crate::problem::Problem;
use crate::words;

/// `train=2`, as it was typed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct UseWord {
    task: String,
    run: String,
}

impl UseWord {
    /// The id of a task may hold a `=`, and a RUN cannot.
    pub(super) fn parse(word: &str) -> Result<Self, &'static str> {
        let parts = word.rsplit_once('=').filter(|(task, run)| !task.is_empty() && !run.is_empty());
        let (task, run) = parts.ok_or("expected a task and one of its runs, as in `train=2`")?;
        Ok(Self { task: task.into(), run: run.into() })
    }

    /// A place counts among the runs of the task. `directory` is the user's.
    pub(super) fn resolve(
        self,
        history: &History,
        project: &Project,
        directory: &Path,
        earlier: &mut EarlierArgs,
    ) -> Result<(), Problem> {
        let (workflow, tasks) = (project.workflow(), project.tasks_named(&self.task, directory)?);
        let name = match tasks[..] {
            [task] if workflow[task].item.is_none() => workflow.settings(task).name.clone(),
            _ => None,
        };
        let keys = tasks.iter().map(|&task| project.key(task).task.to_owned());
        let names = name.iter().cloned().chain((tasks.len() > 1).then(|| self.task.clone()));
        let query = Query { tasks: names.chain(keys.take(1)).collect(), ..Query::default() };
        let run = history.pick_one(&query, Some(&self.run)).map_err(|error| match error {
            PickError::Empty { .. } => Misstep::NoRunOf(self.task).into(),
            PickError::Unmatched(run) => Misstep::OfOtherTask { run, task: self.task }.into(),
            error => Problem::from(error),
        })?;
        if run.status != Status::Completed {
            return Err(Misstep::NotCompleted(run.id, run.status).into());
        }
        // Its params have given its outputs other paths, and the tasks after it must read those.
        let has_moved = project.task_with_key(&run.key).is_none();
        if has_moved && (name.is_none() || tasks.iter().any(|&task| project.is_needed(task))) {
            earlier.defaults.extend(proto::defaults_from(&run, project));
        }
        let (task, id) = (name.unwrap_or(run.task_id), run.id.to_string());
        earlier.chosen.retain(|other| other.task != task);
        earlier.chosen.push(ChosenRun { task, id, may_be_idle: false });
        Ok(())
    }
}

/// Nothing moves for a request that is at fault. `context` must not have opened the workflow yet.
pub(super) fn put_in_place(
    context: &Context<'_>,
    writer: &Writer,
    mut plan: PlanArgs,
) -> Result<(), Problem> {
    let is_trial = plan.profile.is_some();
    if !is_trial {
        context.end_trial(writer)?;
    }
    context.give_for(&mut plan)?;
    let project = context.open()?;
    let choice = context.select(project, plan.selection)?;
    let uses = choice.uses.clone();
    match uses.first() {
        None => return Ok(()),
        Some(first) if is_trial => return Err(Misstep::UseInTrial(first.run).into()),
        Some(_) => project.check_no_original_waits()?,
    }
    project.assess(choice, false)?;

    let history = context.history()?;
    let check_out = |keepers: Keepers<'_>| -> Result<(), Problem> {
        for Use { task, run } in uses {
            let run = history.get(run)?.ok_or_else(|| PickError::UnknownId(run.to_string()))?;
            if run.key != project.key(task).task {
                let why = Refusal::Misfit(Misfit::OtherOutputs);
                return Err(Error::NoCheckout { run: run.id, why }.into());
            }
            history.check_out(&run, project, keepers)?;
            context.terminal.say(&words::starting::using(&run));
        }
        Ok(())
    };
    let occasion = Occasion { pin: Some(Pin::of_use()), ..Occasion::default() };
    let result = context.record((writer, project), &occasion, NonZeroUsize::MIN, check_out);
    context.tidy(writer, project);
    result
}
