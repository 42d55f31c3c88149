//! `flo log`

use std::fs::File;
use std::io::ErrorKind;
use std::path::Path;

use flo_state::{Action, Root};

use super::{Context, Outcome};
use crate::problem::{Problem, SUCCESS};
use crate::terminal::{RUN_LOG, task_log};
use crate::words;

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// The task whose output to print, or the name of several
    #[arg(value_name = "ID")]
    task: Option<String>,
}

pub(super) fn log(context: &Context<'_>, arguments: &Args) -> Outcome {
    match &arguments.task {
        Some(name) => of_tasks(context, name)?,
        None => {
            let log = open(&context.root_of_internals()?, Path::new(RUN_LOG))?;
            context
                .terminal
                .print_file(log.ok_or(Problem::NoLog(None))?)
                .map_err(Problem::Stdout)?;
        }
    }
    Ok(SUCCESS)
}

/// Several logs each get a heading.
fn of_tasks(context: &Context<'_>, name: &str) -> Result<(), Problem> {
    let (project, terminal) = (context.open()?, context.terminal);
    let tasks = project.tasks_named(name, &context.current_directory)?;
    let (mut has_run, mut has_printed) = (false, false);
    for &task in &tasks {
        has_run |= project.knows(task);
        let Some(log) = open(project.root(), &task_log(project.key(task)))? else { continue };
        if tasks.len() > 1 {
            terminal.say(&words::log_heading(&project.workflow()[task].id, !has_printed));
        }
        terminal.print_file(log).map_err(Problem::Stdout)?;
        has_printed = true;
    }
    match (has_printed, has_run) {
        (true, _) => {}
        (false, true) => terminal.complain(&words::silent(name)),
        (false, false) => return Err(Problem::NoLog(Some(name.to_owned()))),
    }
    Ok(())
}

fn open(root: &Root, path: &Path) -> flo_state::Result<Option<File>> {
    match File::open(root.join(path)) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        other => other.map(Some).map_err(Action::Read.on(path)),
    }
}
