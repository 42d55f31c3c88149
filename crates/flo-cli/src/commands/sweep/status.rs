//! Shows the trials of a sweep, and how long they should take.

use flo_runs::sweep::Sweep;

use crate::args::PlanArgs;
use crate::commands::{Context, Outcome};
use crate::json;
use crate::problem::{FAULT, Problem, SUCCESS};
use crate::words::{profiles, sweeps};

pub(in crate::commands) fn status(
    context: &Context<'_>,
    mut plan: PlanArgs,
    sweep: &Sweep,
    (is_json, is_check): (bool, bool),
) -> Outcome {
    let (project, preview) = super::open(context, sweep, &mut plan)?;
    let (terminal, project) = (context.terminal, &*project);
    preview.as_ref().and_then(profiles::standing_in).inspect(|note| terminal.complain(note));
    let course = match super::check(context, sweep, project, &plan)? {
        Ok(course) => course,
        Err(code) => return Ok(code),
    };
    let forecast = course.forecast(project, plan.jobs_for(project.workflow()))?;
    let printed = if is_json {
        let assessment = project.assess(context.select(project, plan.selection)?, plan.force)?;
        let status = json::Status::new(project, &assessment, &[], forecast.estimate);
        terminal.print(|out| {
            serde_json::to_writer(&mut *out, &status.with_sweep(sweep, &forecast))?;
            writeln!(out)
        })
    } else {
        let text = sweeps::forecast(sweep, &forecast, project.file().location());
        terminal.print(|out| writeln!(out, "{text}"))
    };
    printed.map_err(Problem::Stdout)?;
    Ok(if is_check && forecast.estimate.will_run > 0 { FAULT } else { SUCCESS })
}
