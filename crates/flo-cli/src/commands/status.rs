//! `flo status`

use std::io::{self, Write};

use flo_engine::{Assessment, Project};

use super::context::Plan;
use super::{Context, Outcome};
use crate::args::PlanArgs;
use crate::problem::{FAULT, Problem, SUCCESS};
use crate::{json, words};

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
}

pub(super) fn status(context: &Context<'_>, arguments: Args) -> Outcome {
    let is_plain = arguments.plan.is_plain() && !arguments.json;
    let Some((project, file)) = context.open_for_work(is_plain)? else {
        let words = words::all_in_sync(context.location()?);
        context.terminal.print(|out| writeln!(out, "{words}")).map_err(Problem::Stdout)?;
        return Ok(SUCCESS);
    };
    let Plan { assessment, jobs } = context.plan(project, arguments.plan)?;
    let estimate = project.estimate(&assessment, jobs);

    let printed = context.terminal.print(|out| {
        if arguments.json {
            serde_json::to_writer(&mut *out, &json::Status::new(project, &assessment, estimate))?;
            return writeln!(out);
        }
        list_pending(out, project, &assessment)?;
        writeln!(out, "{}", words::estimate(&estimate, file.location()))
    });
    printed.map_err(Problem::Stdout)?;

    Ok(if arguments.check && !assessment.is_in_sync() { FAULT } else { SUCCESS })
}

fn list_pending(out: &mut dyn Write, project: &Project, assessment: &Assessment) -> io::Result<()> {
    let workflow = project.workflow();
    for task in assessment.pending() {
        writeln!(out, "{}", words::heading(workflow, task, assessment.reasons(task)))?;
        for command in &workflow[task].commands {
            writeln!(out, "{}", words::command(command))?;
        }
        writeln!(out)?;
    }
    Ok(())
}
