//! `flo run`

use flo_engine::{Failure, Run, RunOptions, Services, Summary};
use flo_exec::{Exit, Local, Signals};

use super::context::Plan;
use super::{Context, Outcome};
use crate::args::PlanArgs;
use crate::problem::{FAULT, Problem, SUCCESS};
use crate::terminal::Reporter;
use crate::words;

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    plan: PlanArgs,

    /// After a failure, go on with the tasks that do not need the failed one
    #[arg(short, long)]
    keep_going: bool,
}

pub(super) fn run(context: &Context<'_>, arguments: Args) -> Outcome {
    let (terminal, root) = (context.terminal, context.root()?);
    let lock = context.lock(&root, "run")?;
    terminal.log_to(&root)?;
    let writer = context.take_over(root, lock)?;

    let (project, file) = context.open()?;
    let Plan { assessment, jobs } = context.plan(project, arguments.plan)?;
    let estimate = project.estimate(&assessment, jobs);
    if assessment.is_in_sync() {
        terminal.say(&words::estimate(&estimate, file.location()));
        context.tidy(writer, project);
        return Ok(SUCCESS);
    }

    let signals = Signals::watch().map_err(Problem::Signals)?;
    let executor = Local::new(signals.clone(), writer.registry());
    let listener = Reporter::new(terminal, project, file, jobs);
    let services = Services { writer, executor: &executor, signals: &signals, listener: &listener };
    let options = RunOptions { jobs, keep_going: arguments.keep_going };
    let run = Run::new(project, &assessment, options, services)?;

    terminal.say(&words::estimate(&estimate, file.location()));
    terminal.expect_tasks(&estimate, jobs);
    let summary = run.execute();
    context.tidy(writer, project);
    terminal.say(&format!("\n{}", words::summary(&summary, project.workflow())));
    Ok(exit_code(&summary))
}

fn exit_code(summary: &Summary) -> u8 {
    let of_command = summary.failed.iter().find_map(|(_, failure)| match failure {
        Failure::Command { exit, .. } => Some(*exit),
        _ => None,
    });
    let exit = summary.signal.map(Exit::Interrupted).or(of_command);
    exit.map_or(if summary.failed.is_empty() { SUCCESS } else { FAULT }, Exit::code)
}
