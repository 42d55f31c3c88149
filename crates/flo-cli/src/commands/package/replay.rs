//! `flo replay`

use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::{env, process};

use flo_archive::Watch;
use flo_archive::package::{Comparison, Description, Package};
use flo_engine::Writer;
use flo_exec::Signals;
use flo_runs::Occasion;
use flo_spec::{Jobs, Venue};
use flo_state::STORE_VARIABLE;

use super::{Chosen, Hitch};
use crate::args::{ContainerArgs, PlanArgs, SelectionArgs};
use crate::commands::run::{Order, carry_out};
use crate::commands::tenure::Tenure;
use crate::commands::{Context, Outcome, fail};
use crate::problem::{FAULT, Problem, SUCCESS};
use crate::words::packages;

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// What `flo package` has written
    file: PathBuf,

    /// A directory that is empty, or not there yet
    #[arg(value_name = "DIR")]
    directory: PathBuf,

    /// Do not ask
    #[arg(short, long)]
    yes: bool,

    /// Keep N processors busy, or `auto` for all [default: `jobs`, else 1]
    #[arg(short, long, value_name = "N")]
    jobs: Option<Jobs>,

    /// Run the tasks here, or submit them to a Slurm cluster
    #[arg(long, value_name = "local|slurm", default_value = "local")]
    executor: Venue,

    #[command(flatten)]
    containers: ContainerArgs,
}

pub(in crate::commands) fn replay(context: &Context<'_>, arguments: &Args) -> Outcome {
    // Or the history would go elsewhere, and other projects' runs would feed the tasks.
    if env::var_os(STORE_VARIABLE).is_some() {
        let mut again = process::Command::new(env::current_exe().map_err(Problem::Restart)?);
        return Err(Problem::Restart(
            again.args(env::args_os().skip(1)).env_remove(STORE_VARIABLE).exec(),
        ));
    }
    let terminal = context.terminal;
    terminal.set_verb("checked");
    // Until the run, a signal may simply end flo.
    let package =
        Package::open(&arguments.file, Watch::new(terminal.meter(), Signals::unwatched()))?;
    let root = package.unpack(&arguments.directory)?;
    terminal.set_verb("hashed");
    let mut inside = context.within(root.join(&package.description.workflow));
    inside.current_directory = root.path().to_owned();

    let mut plan = plan(&package.description, arguments);
    let preview = inside.afresh();
    let shown = show(&preview, &package.description, &plan);
    if let Err(problem) = shown {
        return Ok(fail(terminal, &problem, preview.subject()));
    }
    if !arguments.yes && terminal.confirm(packages::QUESTION) != Some(true) {
        return Err(Hitch::NotAgreed(arguments.directory.clone()).into());
    }
    if !plan.containers.local {
        plan.containers.pins = package.load_images(&root)?;
    }
    Tenure::hold(&inside, "replay", Vec::new(), |tenure| {
        run(tenure, &inside, &package.description, &plan)
    })
}

fn plan(Description { invocation, .. }: &Description, arguments: &Args) -> PlanArgs {
    let local = invocation.local || arguments.containers.local;
    PlanArgs {
        selection: SelectionArgs { targets: invocation.arguments(), ..SelectionArgs::default() },
        jobs: arguments.jobs,
        profile: invocation.profile.clone(),
        executor: Some(arguments.executor),
        containers: ContainerArgs { local, ..ContainerArgs::default() },
        words: invocation.words.clone(),
        ..PlanArgs::default()
    }
}

/// The commands come from the workflow that would run, and not from what the package says of that.
fn show(context: &Context<'_>, description: &Description, plan: &PlanArgs) -> Result<(), Problem> {
    let Chosen { project, tasks, substitutes, .. } = context.choose(plan.clone())?;
    Package::check_writes(&project, &tasks, &substitutes)?;
    context.terminal.insist(&packages::commands(&project, &tasks, description));
    packages::lacking(&project, &tasks, description)
        .iter()
        .for_each(|it| context.terminal.complain(it));
    Ok(())
}

fn run(
    tenure: &Tenure<'_>,
    context: &Context<'_>,
    description: &Description,
    plan: &PlanArgs,
) -> Outcome {
    // It is forced, so that no result of another run can stand in.
    let selection = SelectionArgs { skip: description.downloads.clone(), ..plan.selection.clone() };
    let forced = PlanArgs { selection, force: true, ..plan.clone() };
    let order =
        Order { plan: forced, keep_going: true, occasion: Occasion::default(), restarts: None };
    let code = tenure.serve(context, |context| {
        let _or_a_later_run_fetches_them =
            accept_downloads(&context.afresh(), tenure.writer, description, plan);
        carry_out(tenure, context, order)
    });
    if let Some(code) = tenure.interruption() {
        return Ok(code);
    }
    let Chosen { project, tasks, .. } = context.afresh().choose(plan.clone())?;
    let comparisons = description.compare(&project, &tasks)?;
    context.terminal.insist(&packages::verdict(&comparisons));
    let is_same = comparisons.values().all(|it| *it == Comparison::Same);
    Ok(if is_same && code == SUCCESS { SUCCESS } else { FAULT })
}

/// So that a later `flo run` there does not fetch them.
fn accept_downloads(
    context: &Context<'_>,
    writer: &Writer,
    description: &Description,
    plan: &PlanArgs,
) -> Result<(), Problem> {
    if description.downloads.is_empty() {
        return Ok(());
    }
    let project = context.choose(PlanArgs { profile: None, ..plan.clone() })?.project;
    let only = SelectionArgs { only: description.downloads.clone(), ..SelectionArgs::default() };
    Ok(project.accept(writer, &context.select(&project, only)?, |_| None).map(drop)?)
}
