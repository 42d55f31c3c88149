//! `--stage`: from a request to a run in the queue, and back.

use std::path::Path;
use std::sync::Arc;

use flo_runs::{History, Occasion, Run, RunId, StagedRequest, Status, Subject};
use flo_spec::{Assignment, Jobs, Value};

use super::{Context, EarlierArgs, Misstep};
use crate::args::{ContainerArgs, PlanArgs, SelectionArgs};
use crate::commands::Outcome;
use crate::commands::context::Opened;
use crate::commands::run::Order;
use crate::events::Event;
use crate::problem::{Problem, SUCCESS};
use crate::words;

/// Like `flo status`, it checks the request without the lock.
pub(in crate::commands) fn stage(context: &Context<'_>, order: &Order) -> Outcome {
    enqueue(context, &[staged_run(context, order)?])
}

pub(in crate::commands) fn enqueue(context: &Context<'_>, runs: &[Run]) -> Outcome {
    History::create(&context.root()?, context.terminal.meter())?.insert(runs.iter().cloned())?;
    context
        .terminal
        .emit(|| Event::Staged { runs: runs.iter().map(|it| it.id.to_string()).collect() });
    context.terminal.say(&words::starting::staged(runs));
    Ok(SUCCESS)
}

/// What to carry out for a staged run, and where its user stood.
pub(in crate::commands) fn order_of(staged: &Run) -> Result<(Order, &Path), Problem> {
    let request = staged.request.as_deref().ok_or(Misstep::NoRequest(staged.id))?;
    let StagedRequest { targets, start_at, only, skip, force, jobs, profile, words, .. } =
        request.clone();
    let (defaults, chosen) = (request.defaults.clone(), request.uses.clone());
    let plan = PlanArgs {
        selection: SelectionArgs { targets, start_at, only, skip },
        force,
        jobs: jobs.and_then(|jobs| jobs.parse().ok()),
        profile,
        executor: request.executor,
        containers: ContainerArgs { local: request.local, ..ContainerArgs::default() },
        earlier: EarlierArgs { defaults, chosen, ..EarlierArgs::default() },
        words,
    };
    let occasion = Occasion {
        label: staged.notes.label.clone(),
        tags: staged.notes.tags.clone(),
        subject: Some(Subject::staged(staged)),
        ..Occasion::default()
    };
    let (keep_going, restarts) = (request.keep_going, staged.restarts);
    Ok((Order { plan, keep_going, occasion, restarts }, &request.directory))
}

pub(in crate::commands) fn staged_run(
    context: &Context<'_>,
    order: &Order,
) -> Result<Run, Problem> {
    let mut plan = order.plan.clone();
    let project = match context.open_for_work(&context.scene()?, &mut plan, false)? {
        Opened::Project(project) => project,
        Opened::Preview(preview) => context.settle_on(Arc::clone(preview.project())),
        Opened::InSync(_) => context.open()?,
    };
    let choice = context.select(project, plan.selection)?;
    project.check_params(&choice.tasks)?;
    let task = match order.restarts {
        Some(stopped) => {
            context.history()?.get(stopped)?.and_then(|it| project.task_with_key(&it.key))
        }
        None => project.main_task(&choice),
    };
    let task = task.ok_or(Misstep::NothingToStage)?;
    let mut run = Run::of_task(project, task, RunId::fresh(), Status::Staged);
    // What is set in the tasks before it tells it from the others in the queue.
    for Assignment { key, value } in &run.assignments {
        if !project.workflow().settings(task).tuning.heeded.contains(key) {
            run.params.insert(key.clone(), Value::text(value));
        }
    }
    (run.notes.label, run.notes.tags) = (order.occasion.label.clone(), order.occasion.tags.clone());
    let directory = &context.current_directory;
    let directory = directory.strip_prefix(project.root().path()).unwrap_or(directory);
    Ok(Run { restarts: order.restarts, request: Some(request_of(order, directory).into()), ..run })
}

fn request_of(order: &Order, directory: &Path) -> StagedRequest {
    let PlanArgs { selection, force, jobs, profile, executor, containers, earlier, words } =
        order.plan.clone();
    let SelectionArgs { targets, start_at, only, skip } = selection;
    StagedRequest {
        directory: directory.to_owned(),
        targets,
        start_at,
        only,
        skip,
        force,
        jobs: jobs.map(|jobs| match jobs {
            Jobs::Auto => "auto".to_owned(),
            Jobs::Count(count) => count.to_string(),
        }),
        keep_going: order.keep_going,
        profile,
        words,
        defaults: earlier.defaults,
        uses: earlier.chosen,
        executor,
        local: containers.local,
    }
}
