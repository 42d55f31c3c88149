//! `flo accept`

use std::fs::File;

use flo_spec::Given;

use super::{Context, Outcome};
use crate::args::{ContainerArgs, SelectionArgs};
use crate::problem::{FAULT, Problem, SUCCESS};
use crate::words::{self, Repeats, Troubles};

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    selection: SelectionArgs,

    #[command(flatten)]
    containers: ContainerArgs,
}

pub(super) fn accept(context: &Context<'_>, mut arguments: Args) -> Outcome {
    let writer = context.writer(context.root()?, "accept")?;
    if writer.has_moved_files() {
        return Err(Problem::Recovered);
    }
    let given = Given { images: arguments.containers.images(), ..Given::default() };
    context.give(&mut arguments.selection.targets, given)?;
    let project = context.open()?;
    project.check_no_original_waits()?;
    let chosen = context.select(project, arguments.selection)?;
    let saved_output = |task| File::open(project.root().join(project.log_path(task))).ok();
    let accepted = project.accept(writer, &chosen, saved_output)?;
    context.tidy(writer, project);

    let repeats = Repeats::default();
    let troubles = Troubles::of(project, &repeats);
    for (task, failure) in &accepted.refused {
        context.terminal.complain(&troubles.refusal(*task, failure));
    }
    context.terminal.say(&words::accepted(&accepted, project.workflow()));
    Ok(if accepted.refused.is_empty() { SUCCESS } else { FAULT })
}
