//! `flo run`

use flo_engine::{Failure, Run, RunOptions, Services, Summary};
use flo_exec::{Exit, Local, Signals};
use lettre::message::Mailbox;

use super::context::{Opened, Plan};
use super::notify::Notifier;
use super::{Context, Outcome, fail};
use crate::args::PlanArgs;
use crate::mail;
use crate::problem::{FAULT, Problem, SUCCESS};
use crate::terminal::Reporter;
use crate::words::{self, Subject};

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    plan: PlanArgs,

    /// After a failure, go on with the tasks that do not need the failed one
    #[arg(short, long)]
    keep_going: bool,

    /// Mail the result to this address, through the server in FLO_SMTP_URL
    #[arg(long, value_name = "EMAIL", value_parser = mail::mailbox)]
    notify: Vec<Mailbox>,
}

pub(super) fn run(context: &Context<'_>, mut arguments: Args) -> Outcome {
    if arguments.notify.is_empty() {
        return work(context, arguments, None);
    }
    let notifier = Notifier::new(context, std::mem::take(&mut arguments.notify))?;
    // An error is printed here, so that the mail has it.
    let code = work(context, arguments, Some(&notifier))
        .unwrap_or_else(|problem| fail(context.terminal, &problem, context.subject()));
    notifier.report(code);
    Ok(code)
}

fn work(context: &Context<'_>, mut arguments: Args, notifier: Option<&Notifier<'_>>) -> Outcome {
    let terminal = context.terminal;
    let prepare = || -> Result<_, Problem> {
        let root = context.root()?;
        let lock = context.lock(&root, "run")?;
        terminal.log_to(&root)?;
        let writer = context.take_over(root, lock)?;
        let Opened::Project(project) = context.open_for_work(&mut arguments.plan, true)? else {
            return Ok(None);
        };
        Ok(Some((writer, project, context.plan(project, arguments.plan)?)))
    };
    let prepared = match notifier {
        Some(notifier) => notifier.guard(prepare)?,
        None => prepare()?,
    };
    let Some((writer, project, Plan { assessment, jobs })) = prepared else {
        terminal.say(&words::all_in_sync(context.location()?));
        return Ok(SUCCESS);
    };
    let estimate = project.estimate(&assessment, jobs);
    if assessment.is_in_sync() {
        terminal.say(&words::estimate(&estimate, project.file().location()));
        context.tidy(writer, project);
        return Ok(SUCCESS);
    }

    let signals = match notifier {
        Some(notifier) => notifier.signals.clone(),
        None => Signals::watch().map_err(Problem::Signals)?,
    };
    terminal.heed(&signals);
    let executor = Local::new(signals.clone(), writer.registry());
    let listener = Reporter::new(terminal, jobs);
    let services = Services { writer, executor: &executor, signals: &signals, listener: &listener };
    let options = RunOptions { jobs, keep_going: arguments.keep_going };
    let run = Run::new(project, &assessment, options, services)?;

    terminal.say(&words::estimate(&estimate, project.file().location()));
    terminal.expect_tasks(&estimate, jobs);
    let (mut summary, project) = run.execute();
    context.tidy(writer, &project);
    let subject = Subject { file: project.file(), workflow: Some(project.workflow()) };
    let fault = summary.error.take().map(|error| fail(terminal, &error.into(), Some(subject)));
    terminal.say(&format!("\n{}", words::summary(&summary)));
    Ok(exit_code(&summary).or(fault).unwrap_or(SUCCESS))
}

fn exit_code(summary: &Summary) -> Option<u8> {
    let of_command = summary.failed.iter().find_map(|(_, failure)| match failure {
        Failure::Command { exit, .. } | Failure::Hook(exit) => Some(*exit),
        _ => None,
    });
    let exit = summary.signal.map(Exit::Interrupted).or(of_command);
    exit.map(Exit::code).or((!summary.failed.is_empty()).then_some(FAULT))
}
