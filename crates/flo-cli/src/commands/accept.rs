//! `flo accept`

use flo_spec::Given;

use super::{Context, Outcome};
use crate::args::SelectionArgs;
use crate::problem::{FAULT, Problem, SUCCESS};
use crate::words::{self, Repeats, Troubles};

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    selection: SelectionArgs,
}

pub(super) fn accept(context: &Context<'_>, mut arguments: Args) -> Outcome {
    let writer = context.writer(context.root()?, "accept")?;
    if writer.has_moved_files() {
        return Err(Problem::Recovered);
    }
    context.give(&mut arguments.selection.targets, Given::default())?;
    let project = context.open()?;
    project.check_no_original_waits()?;
    let chosen = context.select(project, arguments.selection)?;
    let accepted = project.accept(writer, &chosen)?;
    context.tidy(writer, project);

    let repeats = Repeats::default();
    let troubles = Troubles::of(project, &repeats);
    for (task, failure) in &accepted.refused {
        context.terminal.complain(&troubles.refusal(*task, failure));
    }
    context.terminal.say(&words::accepted(&accepted, project.workflow()));
    Ok(if accepted.refused.is_empty() { SUCCESS } else { FAULT })
}
