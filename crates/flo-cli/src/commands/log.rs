//! `flo log`

use std::fs::File;
use std::io::ErrorKind;
use std::path::Path;

use flo_engine::Harvest;
use flo_state::{Action, Root};

use super::{Context, Outcome};
use crate::problem::{Problem, SUCCESS};
use crate::terminal::RUN_LOG;
use crate::words;

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// The task whose output to print, or the name of several
    #[arg(value_name = "ID")]
    task: Option<String>,

    /// Print the values that the present `capture` finds in that output
    #[arg(long, requires = "task")]
    values: bool,

    /// Print every number that the task gave at its last success, as CSV
    #[arg(long, requires = "task", conflicts_with = "values")]
    series: bool,
}

pub(super) fn log(context: &Context<'_>, arguments: &Args) -> Outcome {
    match &arguments.task {
        Some(name) if arguments.values => values(context, name)?,
        Some(name) if arguments.series => series(context, name)?,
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
    let (project, terminal) = (context.open_as_last_run()?, context.terminal);
    let tasks = project.tasks_named(name, &context.current_directory)?;
    let (mut has_run, mut has_printed) = (false, false);
    for &task in &tasks {
        has_run |= project.knows(task);
        let Some(log) = open(project.root(), &project.place_to_read(project.log_path(task)))?
        else {
            continue;
        };
        if tasks.len() > 1 {
            terminal.insist(&words::log_heading(&project.workflow()[task].id, !has_printed));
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

fn values(context: &Context<'_>, name: &str) -> Result<(), Problem> {
    let (project, terminal) = (context.open_as_last_run()?, context.terminal);
    let mut tasks = project.tasks_named(name, &context.current_directory)?;
    tasks.retain(|&task| project.knows(task));
    let mut has_printed = false;
    for &task in &tasks {
        let (id, capture) =
            (&project.workflow()[task].id, &project.workflow().settings(task).capture);
        let (path, mut harvest) =
            (project.place_to_read(project.log_path(task)), Harvest::new(capture));
        if let Some(log) = open(project.root(), &path)? {
            harvest.read(log).map_err(|cause| Problem::from(Action::Read.on(&path)(cause)))?;
        }
        harvest.idle_patterns().for_each(|it| terminal.complain(&words::values::unmatched(id, it)));
        let (values, shortfalls) = harvest.finish();
        shortfalls.iter().for_each(|it| terminal.complain(&words::values::shortfall(id, it)));
        if tasks.len() > 1 && !values.is_empty() {
            terminal.insist(&words::log_heading(id, !has_printed));
        }
        terminal
            .print(|out| write!(out, "{}", words::values::lines(&values)))
            .map_err(Problem::Stdout)?;
        has_printed |= !values.is_empty();
    }
    if tasks.is_empty() {
        return Err(Problem::NoLog(Some(name.to_owned())));
    }
    if !has_printed {
        terminal.complain(&words::values::none(name));
    }
    Ok(())
}

fn series(context: &Context<'_>, name: &str) -> Result<(), Problem> {
    let (project, terminal) = (context.open_as_last_run()?, context.terminal);
    let tasks = project.tasks_named(name, &context.current_directory)?;
    let mut has_printed = false;
    for &task in &tasks {
        let Some(mut rows) = project.series(task)? else { continue };
        if tasks.len() > 1 {
            terminal.insist(&words::log_heading(&project.workflow()[task].id, !has_printed));
        }
        let printed = terminal.print(|out| {
            writeln!(out, "step,name,value")?;
            std::io::copy(&mut rows, out).map(drop)
        });
        printed.map_err(Problem::Stdout)?;
        has_printed = true;
    }
    if !has_printed {
        terminal.complain(&words::values::none(name));
    }
    Ok(())
}

fn open(root: &Root, path: &Path) -> flo_state::Result<Option<File>> {
    match File::open(root.join(path)) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        other => other.map(Some).map_err(Action::Read.on(path)),
    }
}
