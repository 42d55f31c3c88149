//! `flo run` and `flo status` with the words of a sweep.

mod conclusion;
mod run;
mod stage;
mod status;

use std::sync::Arc;

use clap::builder::{NonEmptyStringValueParser, RangedU64ValueParser};
use flo_engine::{Preview, Project, names_task};
use flo_runs::sweep::{
    Course, Direction, MOST_POINTS, Method, Objective, Options, Point, Sweep, Words,
};
use flo_spec::Assignment;

pub(super) use self::run::run;
pub(super) use self::stage::stage;
pub(super) use self::status::status;
use super::context::Opened;
use super::{Context, fail};
use crate::args::PlanArgs;
use crate::problem::Problem;
use crate::words;

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Sweeps, with NAME=[A,B], NAME=uniform[LOW:HIGH] or @FILE")]
pub(super) struct SweepArgs {
    /// Look for the trial with the least of this value, and leave its outputs in place
    #[arg(long, value_name = "VALUE", conflicts_with = "maximize")]
    #[arg(value_parser = NonEmptyStringValueParser::new())]
    minimize: Option<String>,

    /// The same for the greatest
    #[arg(long, value_name = "VALUE", value_parser = NonEmptyStringValueParser::new())]
    maximize: Option<String>,

    /// Run at most N trials [default: all of a grid, or 20 of a search]
    #[arg(long, value_name = "N")]
    #[arg(value_parser = RangedU64ValueParser::<usize>::new().range(1..=MOST_POINTS as u64))]
    max_trials: Option<usize>,

    /// How a search picks its trials [default: tpe if there is a value to optimize, else random]
    #[arg(long, value_name = "METHOD", ignore_case = true)]
    optimizer: Option<Optimizer>,

    /// Have a search come to the same trials each time
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum Optimizer {
    Random,
    Tpe,
}

impl SweepArgs {
    /// Takes the words of a sweep out of `plan`, if it has any.
    pub(super) fn read(
        self,
        context: &Context<'_>,
        plan: &mut PlanArgs,
    ) -> Result<Option<Sweep>, Problem> {
        let (options, targets) = (self.into_options(), &mut plan.selection.targets);
        if options.first_flag().is_none() && !targets.iter().any(|word| Words::may_sweep(word)) {
            return Ok(None);
        }
        let (root, directory) = (&context.location()?.root, &*context.current_directory);
        let glance = context.plain_glance();
        let workflow = glance.as_ref().map(|glance| glance.workflow());
        let is_task =
            &|word: &str| workflow.is_some_and(|it| names_task(it, root, directory, word));
        let space = Words { directory, workflow, is_task }.take(targets).map_err(Problem::Sweep)?;
        Sweep::new(space, options, targets).map_err(Problem::Sweep)
    }

    fn into_options(self) -> Options {
        let Self { minimize, maximize, max_trials: most, optimizer, seed } = self;
        let least = minimize.map(|name| Objective { name, direction: Direction::Minimize });
        let greatest = maximize.map(|name| Objective { name, direction: Direction::Maximize });
        let method = optimizer.map(|optimizer| match optimizer {
            Optimizer::Random => Method::Random,
            Optimizer::Tpe => Method::Tpe,
        });
        Options { objective: least.or(greatest), method, most, seed }
    }
}

/// With the params of one trial, since the defaults alone may be at fault.
fn open(
    context: &Context<'_>,
    sweep: &Sweep,
    plan: &mut PlanArgs,
) -> Result<(Arc<Project>, Option<Preview>), Problem> {
    let words = set(&sweep.some_point(), plan);
    let opened = context.open_for_work(&context.scene()?, plan, false)?;
    plan.selection.targets.retain(|word| !words.contains(word));
    Ok(match opened {
        Opened::Project(project) => (Arc::clone(project), None),
        Opened::Preview(preview) => (Arc::clone(preview.project()), Some(preview)),
        Opened::InSync(_) => (Arc::clone(context.open()?), None),
    })
}

/// Checks every trial. If one does not pass, that is printed, and this gives the exit code.
fn check<'s>(
    context: &Context<'_>,
    sweep: &'s Sweep,
    project: &Project,
    plan: &PlanArgs,
) -> Result<Result<Course<'s>, u8>, Problem> {
    let terminal = context.terminal;
    let request = plan.selection.clone().into_request(context.current_directory.clone())?;
    context.tell_of_upgrade(project);
    Ok(match sweep.course(project, request, plan.force, &terminal.meter()) {
        Ok(course) => {
            course.trouble.iter().for_each(|it| context.warn_of(it));
            Ok(course)
        }
        Err(rejection) => {
            let row = words::sweeps::rejected_row(&rejection);
            let code = fail(terminal, &rejection.error.into(), context.subject());
            row.inspect(|note| terminal.complain(note));
            Err(code)
        }
    })
}

/// Adds the words for a trial, and returns those. What is no word is left to [`check`].
fn set(point: &Point, plan: &mut PlanArgs) -> Vec<String> {
    let word = |it: &Assignment| {
        let word = format!("{}={}", it.key, it.value);
        (Assignment::parse(&word).as_ref() == Some(it)).then_some(word)
    };
    let mut words: Vec<_> = point.iter().filter_map(word).collect();
    words.retain(|word| !plan.selection.targets.contains(word));
    plan.selection.targets.extend_from_slice(&words);
    words
}
