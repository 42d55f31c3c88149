//! `flo status`

mod outlook;

use std::io::{self, Write};

use flo_engine::{Failure, Writer};

use self::outlook::Outlook;
use super::sweep::{self, SweepArgs};
use super::{Context, Outcome, starting};
use crate::args::PlanArgs;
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

/// `flo run --dry-run`
pub(super) fn dry_run(
    context: &Context<'_>,
    plan: PlanArgs,
    sweep: SweepArgs,
    json: bool,
) -> Outcome {
    status(context, Args { plan, json, check: false, sweep })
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
    let outlook = match Outlook::of(context, &scene, arguments.plan, !arguments.json)? {
        Ok(outlook) => outlook,
        Err(glance) => {
            let words = words::all_in_sync(context.location()?);
            terminal.print(|out| writeln!(out, "{words}")).map_err(Problem::Stdout)?;
            report_orphans(&glance.orphans());
            return Ok(SUCCESS);
        }
    };
    let write = if arguments.json { Outlook::write_json } else { write_text };
    terminal.print(|out| write(&outlook, out)).map_err(Problem::Stdout)?;

    let Outlook { project, assessment, ends_trial, .. } = &outlook;
    let trial = scene.trial().filter(|_| *ends_trial);
    trial.and_then(profiles::trial).inspect(|note| terminal.complain(note));
    report_orphans(&project.orphans());
    let repeats = Repeats::default();
    let unanswered = assessment
        .obstacles(project)
        .filter(|(_, it)| matches!(it, Failure::Fact { .. } | Failure::Unrendered(_)));
    let (unanswered, _) =
        Troubles::of(project, &repeats).obstacles(&unanswered.collect::<Vec<_>>());
    unanswered.into_iter().for_each(|it| terminal.complain(&it.into_warning()));

    let is_in_sync = outlook.is_in_sync() && scene.substituted().is_empty();
    Ok(if arguments.check && !is_in_sync { FAULT } else { SUCCESS })
}

fn write_text(outlook: &Outlook, out: &mut dyn Write) -> io::Result<()> {
    let Outlook { project, assessment, set_aside, .. } = outlook;
    let workflow = project.workflow();
    for &task in set_aside {
        writeln!(out, "{}\n", profiles::heading(workflow, task))?;
    }
    for task in assessment.pending().filter(|&task| assessment.is_worth_showing(project, task)) {
        writeln!(out, "{}", words::heading(workflow, task, assessment.reasons(task)))?;
        for command in project.actions(task, assessment.is_behind_pending(task)) {
            writeln!(out, "{}", words::command(&command))?;
        }
        writeln!(out)?;
    }
    writeln!(out, "{}", outlook.verdict())
}
