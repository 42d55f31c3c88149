//! `flo run`

use std::process::ExitCode;

use flo_engine::{Failure, Run, RunOptions, Summary};
use flo_exec::Local;
use flo_state::Root;

use super::{Context, Outcome, Plan};
use crate::args::RunArgs;
use crate::problem::FAULT;
use crate::terminal::Reporter;
use crate::words;

pub(super) fn run(context: &Context<'_>, arguments: RunArgs) -> Outcome {
    let terminal = context.terminal;
    let root = Root::open(&context.location.root)?;
    root.create_internal()?;
    terminal.log_to(&root)?;

    let (project, file) = context.open()?;
    let Plan { assessment, jobs } = context.plan(project, arguments.plan)?;
    let options = RunOptions { jobs, keep_going: arguments.keep_going };
    let reporter = Reporter::new(terminal, project, file, jobs);
    let run = Run::new(project, &assessment, options, &Local, &reporter)?;

    let estimate = project.estimate(&assessment, jobs);
    terminal.say(&words::estimate(&estimate, &context.location));
    terminal.expect_tasks(&estimate, jobs);
    let summary = run.execute();
    if assessment.pending().next().is_some() {
        terminal.say(&format!("\n{}", words::summary(&summary, project.workflow())));
    }
    Ok(exit_code(&summary))
}

fn exit_code(summary: &Summary) -> ExitCode {
    let of_command = summary.failed.iter().find_map(|(_, failure)| match failure {
        Failure::Command { exit, .. } => Some(exit.code()),
        _ => None,
    });
    of_command.unwrap_or(if summary.failed.is_empty() { 0 } else { FAULT }).into()
}
