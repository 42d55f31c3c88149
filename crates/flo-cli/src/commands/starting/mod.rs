//! The options of `flo run` that start from earlier runs, or put a run off.
//!
//! Each RUN is [resolved](resolve) at once, since places in the list shift as runs are added. What
//! moves files is [set up](set_up) once the lock is held.

mod misstep;
mod proto;
mod restart;
mod stage;
mod uses;

use flo_runs::{History, Query, Subject};
use flo_spec::{Assignment, ChosenRun};

pub(crate) use self::misstep::Misstep;
pub(super) use self::restart::take_up;
pub(super) use self::stage::{enqueue, order_of, stage, staged_run};
use self::uses::UseWord;
use super::Context;
use super::run::Order;
use super::tenure::Tenure;
use crate::args::PlanArgs;
use crate::problem::Problem;

// What `run` and `status` both take.
#[derive(Clone, Debug, Default, PartialEq, Eq, clap::Args)]
pub(crate) struct EarlierArgs {
    /// Take the params of this run as defaults
    #[arg(long, value_name = "RUN")]
    proto: Option<String>,

    /// Feed the result of this run to the tasks after ID, in place of running that
    #[arg(long = "use", value_name = "ID=RUN", value_parser = UseWord::parse)]
    uses: Vec<UseWord>,

    /// What `proto` comes to.
    #[arg(skip)]
    pub(super) defaults: Vec<Assignment>,

    /// What `uses` come to.
    #[arg(skip)]
    pub(super) chosen: Vec<ChosenRun>,
}

/// Looks up the runs of `--proto` and `--use`.
pub(super) fn resolve(context: &Context<'_>, plan: &mut PlanArgs) -> Result<(), Problem> {
    let earlier = &mut plan.earlier;
    if earlier.proto.is_none() && earlier.uses.is_empty() {
        return Ok(());
    }
    let (history, plain) = (context.history()?, context.afresh());
    let project = plain.open()?;
    if let Some(word) = earlier.proto.take() {
        let run = history.pick_one(&Query::default(), Some(&word))?;
        earlier.defaults.extend(proto::defaults_from(&run, project));
    }
    for word in std::mem::take(&mut earlier.uses) {
        word.resolve(&history, project, &context.current_directory, earlier)?;
    }
    Ok(())
}

/// Puts the outputs of the chosen runs in place, and has the stopped run's brought back.
pub(super) fn set_up(
    tenure: &Tenure<'_>,
    context: &Context<'_>,
    order: &mut Order,
) -> Result<(), Problem> {
    if let Some(stopped) = order.restarts {
        let id = order.occasion.subject.as_ref().and_then(Subject::id);
        order.occasion.subject = Some(restart::subject(&context.history()?, stopped, id)?);
    }
    if order.plan.earlier.chosen.is_empty() {
        return Ok(());
    }
    uses::put_in_place(&context.afresh(), tenure.writer, order.plan.clone())
}

impl Context<'_> {
    fn history(&self) -> Result<History, Problem> {
        Ok(History::open(&self.root()?, self.terminal.meter())?)
    }
}
