//! `flo status`

use std::io::{self, Write};
use std::sync::Arc;

use flo_engine::{Assessment, Failure, Project, State, Writer};
use flo_spec::TaskId;

use super::context::{Opened, Plan};
use super::sweep::{self, SweepArgs};
use super::{Context, Outcome, starting};
use crate::args::PlanArgs;
use crate::json;
use crate::problem::{FAULT, Problem, SUCCESS};
use crate::words::{self, Repeats, Troubles, cluster, profiles};

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    plan: PlanArgs,

    /// Print every chosen task as JSON
    #[arg(long)]
    json: bool,

    /// Exit with 1 unless all chosen tasks are in sync
    #[arg(long)]
    check: bool,

    #[command(flatten)]
    sweep: SweepArgs,
}

pub(super) fn status(context: &Context<'_>, mut arguments: Args) -> Outcome {
    let (terminal, report_orphans) = (context.terminal, |orphans: &[&str]| {
        words::orphans(orphans).inspect(|note| context.terminal.complain(note));
    });
    starting::resolve(context, &mut arguments.plan)?;
    let scene = context.scene()?;
    profiles::substituted(&scene).inspect(|warning| terminal.complain(warning));
    cluster::on_the_cluster(Writer::jobs_in(&context.root()?))
        .inspect(|note| terminal.complain(note));
    if let Some(sweep) = arguments.sweep.read(context, &mut arguments.plan)? {
        return sweep::status(context, arguments.plan, &sweep, (arguments.json, arguments.check));
    }
    let may_glance = !arguments.json && scene.trial().is_none();
    // With it comes the trial that a run would end first.
    let (project, trial) = match context.open_for_work(&scene, &mut arguments.plan, may_glance)? {
        Opened::Project(project) => (project, scene.trial()),
        Opened::Preview(preview) => {
            profiles::standing_in(&preview).inspect(|note| terminal.complain(note));
            let trial = scene.trial().filter(|_| !preview.is_resumed());
            (context.settle_on(Arc::clone(preview.project())), trial)
        }
        Opened::InSync(glance) => {
            let words = words::all_in_sync(context.location()?);
            terminal.print(|out| writeln!(out, "{words}")).map_err(Problem::Stdout)?;
            report_orphans(&glance.orphans());
            return Ok(SUCCESS);
        }
    };
    let Plan { assessment, jobs, executor } = context.plan(project, arguments.plan)?;
    let estimate = project.estimate(&assessment, jobs, executor);
    let is_set_aside = |&task: &TaskId| {
        assessment.state(task) == State::InSync && scene.has_displaced(project, task)
    };
    let tasks = assessment.tasks().iter().copied();
    let set_aside: Vec<_> = tasks.filter(|task| trial.is_some() && is_set_aside(task)).collect();

    let printed = terminal.print(|out| {
        if arguments.json {
            let status = json::Status::new(project, &assessment, &set_aside, estimate);
            serde_json::to_writer(&mut *out, &status)?;
            return writeln!(out);
        }
        for &task in &set_aside {
            writeln!(out, "{}\n", profiles::heading(project.workflow(), task))?;
        }
        list_pending(out, project, &assessment)?;
        if assessment.is_in_sync() && !set_aside.is_empty() {
            return writeln!(out, "{}", profiles::only_to_put_back(set_aside.len()));
        }
        writeln!(out, "{}", words::estimate(&estimate, project.file().location()))
    });
    printed.map_err(Problem::Stdout)?;
    trial.and_then(profiles::trial).inspect(|note| terminal.complain(note));
    report_orphans(&project.orphans());
    let repeats = Repeats::default();
    let unanswered = assessment
        .obstacles(project)
        .filter(|(_, it)| matches!(it, Failure::Fact { .. } | Failure::Unrendered(_)));
    let (unanswered, _) =
        Troubles::of(project, &repeats).obstacles(&unanswered.collect::<Vec<_>>());
    unanswered.into_iter().for_each(|it| terminal.complain(&it.into_warning()));

    let is_in_sync =
        assessment.is_in_sync() && set_aside.is_empty() && scene.substituted().is_empty();
    Ok(if arguments.check && !is_in_sync { FAULT } else { SUCCESS })
}

fn list_pending(out: &mut dyn Write, project: &Project, assessment: &Assessment) -> io::Result<()> {
    let workflow = project.workflow();
    for task in assessment.pending().filter(|&task| assessment.is_worth_showing(project, task)) {
        writeln!(out, "{}", words::heading(workflow, task, assessment.reasons(task)))?;
        for command in project.actions(task, assessment.is_behind_pending(task)) {
            writeln!(out, "{}", words::command(&command))?;
        }
        writeln!(out)?;
    }
    Ok(())
}
