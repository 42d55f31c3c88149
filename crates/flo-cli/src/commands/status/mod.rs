//! `flo status`

mod outlook;
mod remarks;
mod serve;

use std::io::{self, Write};

use self::outlook::Outlook;
use super::context::Opened;
use super::sweep::{self, SweepArgs};
use super::{Context, Outcome, starting};
use crate::args::PlanArgs;
use crate::problem::{FAULT, Problem, SUCCESS};
use crate::words::{self, profiles};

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

    /// Show it in a browser, as a page that follows the files and any run
    #[arg(long, conflicts_with_all = ["json", "check"])]
    serve: bool,

    /// The port of that page, or 0 for any that is free
    #[arg(long, value_name = "N", requires = "serve", default_value_t = 8000)]
    port: u16,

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
    status(context, Args { plan, json, check: false, serve: false, port: 0, sweep })
}

pub(super) fn status(context: &Context<'_>, mut arguments: Args) -> Outcome {
    if arguments.serve {
        return match arguments.sweep.read(context, &mut arguments.plan)? {
            Some(_) => Err(Problem::ServedSweep),
            None => serve::serve(context, arguments.plan, arguments.port),
        };
    }
    starting::resolve(context, &mut arguments.plan)?;
    let (terminal, scene) = (context.terminal, context.scene()?);
    remarks::on_scene(context, &scene)?;
    if let Some(sweep) = arguments.sweep.read(context, &mut arguments.plan)? {
        return sweep::status(context, arguments.plan, &sweep, (arguments.json, arguments.check));
    }
    let mut plan = arguments.plan;
    let may_glance = !arguments.json && scene.trial().is_none();
    let outlook = match context.open_for_work(&scene, &mut plan, may_glance)? {
        Opened::InSync(glance) => {
            let words = words::all_in_sync(context.location()?);
            terminal.print(|out| writeln!(out, "{words}")).map_err(Problem::Stdout)?;
            remarks::on_orphans(context, &glance.orphans());
            return Ok(SUCCESS);
        }
        opened => Outlook::of(context, &scene, opened, plan)?,
    };
    let write = if arguments.json { Outlook::write_json } else { write_text };
    terminal.print(|out| write(&outlook, out)).map_err(Problem::Stdout)?;
    remarks::on_outlook(context, &scene, &outlook);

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
