//! `flo clean`

use std::path::Path;

use flo_engine::{Glance, Project};
use flo_runs::sweep::forget_results;
use flo_spec::{Given, TaskId};
use flo_state::{Area, INTERNAL};

use super::{Context, Outcome};
use crate::problem::{Problem, SUCCESS};
use crate::words;

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// Clean this task alone, or those of this name [default: every task, and the orphans];
    /// or, as NAME=VALUE, set a param that outputs are named by
    #[arg(value_name = "ID")]
    tasks: Vec<String>,

    /// Remove just the outputs that a `foreach` or `matrix` made for items that have gone
    #[arg(long, conflicts_with_all = ["tasks", "include_internals"])]
    orphans: bool,

    /// Do not ask
    #[arg(short, long)]
    force: bool,

    /// Remove .flo/ too: all records, logs, runs and archives, and the trash
    #[arg(long)]
    include_internals: bool,
}

pub(super) fn clean(context: &Context<'_>, mut arguments: Args) -> Outcome {
    let terminal = context.terminal;
    let writer = context.writer(context.root()?, "clean")?;
    context.give(&mut arguments.tasks, Given::default())?;
    let (arguments, mut glance) = (&arguments, context.glance()?);
    let orphans = doomed_orphans(context, arguments, &glance)?;
    let adopted = glance.adopt(&orphans)?;
    let project = context.open_after(glance)?;
    project.check_assignments()?;
    let mut tasks = adopted;
    if !arguments.orphans {
        tasks.extend(named_tasks(project, &arguments.tasks, &context.current_directory)?);
    }
    tasks.sort_unstable();
    tasks.dedup();

    let mut doomed = Vec::new();
    for &task in &tasks {
        doomed.extend(project.outputs_to_clean(task)?.iter().map(|site| site.path().to_owned()));
    }
    doomed.extend(arguments.include_internals.then(|| INTERNAL.into()));
    if !doomed.is_empty() && !arguments.force {
        terminal.insist(&words::to_clean(&doomed));
        if !terminal.confirm(words::CLEAN_QUESTION).ok_or(Problem::NoAnswer)? {
            terminal.say(&words::cleaned(&[]));
            return Ok(SUCCESS);
        }
    }

    let old_trash = Area::Trash.bins(writer.root())?;
    forget_results(writer.root(), &tasks.iter().map(|&task| project.key(task).task).collect())?;
    project.clean(writer, tasks, |shelved| terminal.complain(&words::trashed(shelved)))?;
    if arguments.include_internals {
        flo_state::remove_internals(writer.root(), &old_trash)?;
    } else {
        context.tidy(writer, project);
    }
    terminal.say(&words::cleaned(&doomed));
    Ok(SUCCESS)
}

fn doomed_orphans(
    context: &Context<'_>,
    arguments: &Args,
    glance: &Glance,
) -> Result<Vec<String>, Problem> {
    let owned = |paths: Vec<&str>| paths.into_iter().map(str::to_owned).collect();
    Ok(if arguments.orphans {
        owned(Project::open(context.glance()?)?.orphans())
    } else if arguments.tasks.is_empty() || arguments.include_internals {
        // Without its record, an orphan would pass for a source.
        owned(glance.orphans())
    } else {
        Vec::new()
    })
}

fn named_tasks(
    project: &Project,
    names: &[String],
    current: &Path,
) -> Result<Vec<TaskId>, Problem> {
    if names.is_empty() {
        return Ok(project.workflow().task_ids().collect());
    }
    let tasks = names.iter().map(|name| project.tasks_named(name, current));
    Ok(tasks.collect::<Result<Vec<_>, _>>()?.concat())
}
