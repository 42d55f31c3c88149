//! Queues a run for each trial of a sweep.

use flo_runs::sweep::{Mistake, Sweep};

use crate::commands::run::Order;
use crate::commands::{Context, Outcome, starting};
use crate::problem::Problem;

pub(in crate::commands) fn stage(context: &Context<'_>, order: &Order, sweep: &Sweep) -> Outcome {
    if sweep.objective().is_some() {
        return Err(Problem::Sweep(Mistake::StagedObjective.into()));
    }
    let mut plan = order.plan.clone();
    let (project, _) = super::open(context, sweep, &mut plan)?;
    let course = match super::check(context, sweep, &project, &plan)? {
        Ok(course) => course,
        Err(code) => return Ok(code),
    };
    let staged = course.points().map(|point| {
        let mut order = order.clone();
        super::set(&point, &mut order.plan);
        starting::staged_run(&context.afresh(), &order)
    });
    starting::enqueue(context, &staged.collect::<Result<Vec<_>, _>>()?)
}
