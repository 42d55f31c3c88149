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
    /// The task whose output to print
    #[arg(value_name = "ID")]
    task: Option<String>,
}

pub(super) fn log(context: &Context<'_>, arguments: &Args) -> Outcome {
    let log = match &arguments.task {
        Some(name) => of_task(context, name)?,
        None => Some(
            open(&context.root_of_internals()?, Path::new(RUN_LOG))?.ok_or(Problem::NoLog(None))?,
        ),
    };
    if let Some(log) = log {
        context.terminal.print_file(log).map_err(Problem::Stdout)?;
    }
    Ok(SUCCESS)
}

fn of_task(context: &Context<'_>, name: &str) -> Result<Option<File>, Problem> {
    let (project, _) = context.open()?;
    let task = project.task_named(name, &context.current_directory)?;
    let (id, log) =
        (&project.workflow()[task].id, open(project.root(), &task_log(project.key(task)))?);
    match log {
        None if project.knows(task) => context.terminal.complain(&words::silent(id)),
        None => return Err(Problem::NoLog(Some(id.clone()))),
        Some(_) => {}
    }
    Ok(log)
}

fn open(root: &Root, path: &Path) -> flo_state::Result<Option<File>> {
    match File::open(root.join(path)) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        other => other.map(Some).map_err(Action::Read.on(path)),
    }
}
