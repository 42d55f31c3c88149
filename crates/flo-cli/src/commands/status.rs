//! `flo status`

use std::io::{self, Write};

use flo_engine::{Assessment, Failure, Project};

use super::context::{Opened, Plan};
use super::{Context, Outcome};
use crate::args::PlanArgs;
use crate::json;
use crate::problem::{FAULT, Problem, SUCCESS};
use crate::words::{self, Repeats, Troubles};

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

pub(super) fn status(context: &Context<'_>, mut arguments: Args) -> Outcome {
    let (terminal, report_orphans) = (context.terminal, |orphans: &[&str]| {
        words::orphans(orphans).inspect(|note| context.terminal.complain(note));
    });
    let project = match context.open_for_work(&mut arguments.plan, !arguments.json)? {
        Opened::Project(project) => project,
        Opened::InSync(glance) => {
            let words = words::all_in_sync(context.location()?);
            terminal.print(|out| writeln!(out, "{words}")).map_err(Problem::Stdout)?;
            report_orphans(&glance.orphans());
            return Ok(SUCCESS);
        }
    };
    let Plan { assessment, jobs } = context.plan(project, arguments.plan)?;
    let estimate = project.estimate(&assessment, jobs);

    let printed = terminal.print(|out| {
        if arguments.json {
            serde_json::to_writer(&mut *out, &json::Status::new(project, &assessment, estimate))?;
            return writeln!(out);
        }
        list_pending(out, project, &assessment)?;
        writeln!(out, "{}", words::estimate(&estimate, project.file().location()))
    });
    printed.map_err(Problem::Stdout)?;
    report_orphans(&project.orphans());
    let repeats = Repeats::default();
    let unanswered = assessment
        .obstacles(project)
        .filter(|(_, it)| matches!(it, Failure::Fact { .. } | Failure::Unrendered(_)));
    let (unanswered, _) =
        Troubles::of(project, &repeats).obstacles(&unanswered.collect::<Vec<_>>());
    unanswered.into_iter().for_each(|it| terminal.complain(&it.into_warning()));

    Ok(if arguments.check && !assessment.is_in_sync() { FAULT } else { SUCCESS })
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
