//! `flo graph`

use flo_diagram::{Diagram, Subject, format};
use flo_spec::Given;

use super::{Context, Outcome};
use crate::args::SelectionArgs;
use crate::problem::{Problem, SUCCESS};
use crate::words::page;

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    selection: SelectionArgs,

    /// For the terminal, Graphviz or a README, or a finished picture
    #[arg(long, value_enum, ignore_case = true, default_value_t)]
    format: Format,

    /// Give each instance of a `foreach` or a `matrix` a node of its own
    #[arg(long)]
    instances: bool,
}

#[derive(Clone, Copy, Debug, Default, clap::ValueEnum)]
enum Format {
    #[default]
    Text,
    Dot,
    Mermaid,
    Svg,
}

pub(super) fn graph(context: &Context<'_>, mut arguments: Args) -> Outcome {
    context.give(&mut arguments.selection.targets, Given::default())?;
    let project = context.open()?;
    context.warn(project.workflow());
    let chosen = context.select(project, arguments.selection)?;
    let subject = &Subject::new(project.workflow(), project.graph(), &chosen.tasks);
    let diagram = match arguments.instances {
        true => Diagram::of_tasks(subject),
        false => Diagram::of_families(subject),
    };
    let text = match arguments.format {
        Format::Text => format::text(&diagram),
        Format::Dot => format::dot(&diagram),
        Format::Mermaid => format::mermaid(&diagram),
        Format::Svg => {
            if !diagram.fits() {
                context.terminal.complain(&page::folded(diagram.nodes.len()));
            }
            format::svg(&diagram.fitted(subject))
        }
    };
    context.terminal.print(|out| out.write_all(text.as_bytes())).map_err(Problem::Stdout)?;
    Ok(SUCCESS)
}
