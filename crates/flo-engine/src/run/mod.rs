//! Runs the pending tasks of an assessment.

mod attempt;
mod inputs;
mod outputs;
mod turn;
mod workers;

use std::num::NonZeroUsize;
use std::time::{Duration, Instant};

use flo_exec::{Executor, Signals};
use parking_lot::Mutex;

use crate::schedule::Schedule;
use crate::{
    Assessment, Error, Event, Listener, Notice, Outcome, Project, Reason, Result, Summary, Writer,
};

/// A kill loses at most this much of the hashing.
const CACHE_SAVE_INTERVAL: Duration = Duration::from_secs(30);

#[derive(Clone, Copy, Debug)]
pub struct RunOptions {
    pub jobs: NonZeroUsize,
    /// After a failure, go on with all that does not need the failed task.
    pub keep_going: bool,
}

/// What a run works through.
#[derive(Clone, Copy)]
pub struct Services<'a> {
    pub writer: &'a Writer,
    pub executor: &'a dyn Executor,
    pub signals: &'a Signals,
    pub listener: &'a dyn Listener,
}

#[derive(Debug)]
pub struct Run<'a> {
    project: &'a Project,
    assessment: &'a Assessment,
    options: RunOptions,
    services: Services<'a>,
    cache_saved: Mutex<Instant>,
}

impl<'a> Run<'a> {
    /// Refuses a run that is bound to fail for want of an input.
    pub fn new(
        project: &'a Project,
        assessment: &'a Assessment,
        options: RunOptions,
        services: Services<'a>,
    ) -> Result<Self> {
        let cache_saved = Instant::now().into();
        let run = Self { project, assessment, options, services, cache_saved };
        run.check_inputs()?;
        Ok(run)
    }

    pub fn execute(self) -> Summary {
        let start = Instant::now();
        let RunOptions { jobs, keep_going } = self.options;
        let signals = self.services.signals;
        let watched = signals.clone();
        self.project.files.meter().give_up_when(move || watched.received().is_some());
        let pending = self.assessment.pending().count();
        let schedule = Schedule::of(self.project, self.assessment, jobs.get());
        let ends_run = |outcome: &Outcome| {
            signals.received().is_some() || (matches!(outcome, Outcome::Failed(_)) && !keep_going)
        };
        let threads = jobs.get().min(pending);
        let mut summary =
            workers::work_through(schedule, threads, ends_run, |task| self.take_turn(task));
        self.keep(self.project.durations().lock().compact(&self.project.root));

        summary.not_reached = pending - summary.ran - summary.in_sync - summary.failed.len();
        summary.in_sync += self.assessment.tasks().len() - pending;
        summary.signal = signals.received();
        summary.elapsed = start.elapsed();
        summary
    }

    fn check_inputs(&self) -> Result<()> {
        let Self { project, assessment, .. } = self;
        let missing = assessment.pending().flat_map(|task| {
            assessment.reasons(task).iter().filter_map(move |reason| match reason {
                Reason::InputMissing { input, .. } => {
                    Some(project.missing_input(task, *input, assessment.chosen()))
                }
                _ => None,
            })
        });
        // As in flo 1.0, a task may write more than it declares.
        let (doubtful, hopeless): (Vec<_>, Vec<_>) =
            missing.partition(|missing| assessment.is_behind_pending(missing.task));
        if !hopeless.is_empty() {
            return Err(Error::MissingInputs(hopeless));
        }
        doubtful.into_iter().for_each(|missing| self.notice(Notice::MissingForNow(missing)));
        Ok(())
    }

    fn notice(&self, notice: Notice) {
        self.tell(Event::Notice(&notice));
    }

    fn tell(&self, event: Event<'_>) {
        self.services.listener.on(&event);
    }

    /// For a write that no result depends on.
    fn keep(&self, written: flo_state::Result<()>) {
        if let Err(error) = written {
            self.notice(Notice::Unsaved(error));
        }
    }

    fn save_cache_now_and_then(&self) {
        if let Some(mut saved) = self.cache_saved.try_lock()
            && saved.elapsed() > CACHE_SAVE_INTERVAL
        {
            self.project.files.save_cache(&self.project.root);
            *saved = Instant::now();
        }
    }
}

impl std::fmt::Debug for Services<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Services").field("writer", self.writer).finish_non_exhaustive()
    }
}
