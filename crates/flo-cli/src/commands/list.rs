//! `flo list`

use flo_spec::Role;

use super::{Context, Outcome};
use crate::problem::{Problem, SUCCESS};
use crate::words::listing;

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// Show the paths, settings and commands of this task, or of those with this name
    #[arg(value_name = "ID")]
    task: Option<String>,
}

pub(super) fn list(context: &Context<'_>, arguments: &Args) -> Outcome {
    let project = context.open()?;
    let workflow = project.workflow();
    context.warn(workflow);
    let text = match &arguments.task {
        None => listing::overview(workflow).join("\n"),
        Some(name) => {
            let mut tasks = project.tasks_named(name, &context.current_directory)?;
            tasks.retain(|&it| {
                !matches!(workflow[it].links.role, Role::Expansion { has_instances: true, .. })
            });
            tasks
                .into_iter()
                .map(|it| listing::details(project, it))
                .collect::<Vec<_>>()
                .join("\n\n")
        }
    };
    context.terminal.print(|out| writeln!(out, "{text}")).map_err(Problem::Stdout)?;
    Ok(SUCCESS)
}
