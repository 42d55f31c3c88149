//! `flo status`

use std::io::{self, Write};
use std::process::ExitCode;

use flo_engine::{Assessment, Project};

use super::{Context, Outcome, Plan};
use crate::args::StatusArgs;
use crate::problem::{FAULT, Problem};
use crate::{json, words};

pub(super) fn status(context: &Context<'_>, arguments: StatusArgs) -> Outcome {
    let (project, _) = context.open()?;
    let Plan { assessment, jobs } = context.plan(project, arguments.plan)?;
    let estimate = project.estimate(&assessment, jobs);

    let printed = context.terminal.print(|out| {
        if arguments.json {
            serde_json::to_writer(&mut *out, &json::Status::new(project, &assessment, estimate))?;
            return writeln!(out);
        }
        list_pending(out, project, &assessment)?;
        writeln!(out, "{}", words::estimate(&estimate, &context.location))
    });
    printed.map_err(Problem::Stdout)?;

    let is_in_sync = assessment.pending().next().is_none();
    Ok(if arguments.check && !is_in_sync { FAULT.into() } else { ExitCode::SUCCESS })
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
