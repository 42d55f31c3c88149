//! Runs a sweep, and shows how it goes.

use std::num::NonZeroUsize;

use flo_engine::{Keepers, Project, RunOptions, Writer};
use flo_runs::sweep::{Conditions, Host, News, Sweep};
use flo_runs::{Occasion, Pin};

use super::conclusion::conclude;
use crate::commands::run::{Order, on_stage};
use crate::commands::tenure::Tenure;
use crate::commands::{Context, Outcome, fail, starting};
use crate::events::{Event, Trial};
use crate::json;
use crate::problem::Problem;
use crate::words::{Subject, sweeps};

struct Presenter<'a> {
    context: &'a Context<'a>,
    writer: &'a Writer,
    sweep: &'a Sweep,
    occasion: Occasion,
    jobs: NonZeroUsize,
}

pub(in crate::commands) fn run(
    tenure: &Tenure<'_>,
    context: &Context<'_>,
    order: Order,
    sweep: &Sweep,
) -> Outcome {
    if let Some(code) = context.await_jobs(tenure, None)? {
        return Ok(code);
    }
    let mut with_point = order.clone();
    super::set(&sweep.some_point(), &mut with_point.plan);
    tenure.guard(|| starting::set_up(tenure, context, &mut with_point))?;
    let (Order { mut plan, keep_going, occasion, .. }, writer) = (order, tenure.writer);
    let (project, preview) = tenure.guard(|| {
        if plan.profile.is_none() {
            context.end_trial(writer)?;
        }
        super::open(context, sweep, &mut plan)
    })?;
    let project = &*project;
    project.check_no_original_waits()?;
    let course = match tenure.guard(|| super::check(context, sweep, project, &plan))? {
        Ok(course) => course,
        Err(code) => return Ok(code),
    };

    let (terminal, signals) = (context.terminal, tenure.signals()?);
    let (jobs, id) = (plan.jobs_for(project.workflow()), course.id());
    let occasion = Occasion { sweep: Some(id.to_owned()), pin: Some(Pin::sweep(id)), ..occasion };
    let presenter = Presenter { context, writer, sweep, occasion, jobs };
    let carry_out = |project: &Project| {
        let (executor, meter) = (&writer.executor(signals), &terminal.meter());
        terminal.say(&sweeps::outset(sweep, Some(course.seed())));
        course.has_results().then(|| terminal.complain(&sweeps::resuming()));
        let options = RunOptions { jobs, keep_going, executor: plan.executor };
        let conditions = Conditions { writer, executor, signals, meter, options };
        let report = course.run(project, conditions, &presenter);
        terminal.expect_more_tasks(0);
        context.tidy(writer, project);
        Ok::<_, Problem>(conclude(context, project, sweep, report))
    };
    let Some(preview) = &preview else { return carry_out(project) };
    if !preview.is_resumed() {
        context.end_trial(writer)?;
    }
    on_stage(context, writer, signals, preview, |project| carry_out(project))
}

impl Host for Presenter<'_> {
    fn record<T>(&self, project: &Project, work: impl FnOnce(Keepers<'_>) -> T) -> T {
        self.context.record((self.writer, project), &self.occasion, self.jobs, work)
    }

    fn tell(&self, news: News<'_>) {
        let (terminal, sweep) = (self.context.terminal, self.sweep);
        match news {
            News::Started { number, point, tasks, is_in_sync } => {
                terminal.expect_more_tasks(tasks);
                let (trial, trials) = (number, sweep.count);
                terminal.emit(|| Event::TrialStarted {
                    trial,
                    trials,
                    params: json::params(point),
                });
                terminal.say(&sweeps::started(sweep, number, point, is_in_sync));
            }
            News::Ended(tried) => {
                terminal.emit(|| Event::TrialEnded(Trial::of(tried)));
                sweeps::recalled(sweep, tried).inspect(|line| terminal.say(line));
                sweeps::unscored(sweep, tried).inspect(|warning| terminal.complain(warning));
            }
            News::Fault(project, error) => {
                let subject = Subject { file: project.file(), workflow: Some(project.workflow()) };
                fail(terminal, &error.into(), Some(subject));
            }
            News::Trouble(error) => self.context.warn_of(&error),
        }
    }
}
