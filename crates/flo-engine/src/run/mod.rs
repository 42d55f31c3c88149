//! Runs the pending tasks of an assessment.
//!
//! `workers` take turns from the `board`. A `turn` decides its task again, and makes an `attempt`,
//! which watches the `inputs` and `outputs` around the `commands` of its `job`. That, or the `reuse` of an earlier
//! result, is a `replacement` of the old outputs.
//!
//! A job on a cluster carries a `handover`. If flo is killed, the next one has that in its
//! `inheritance`, and can `take_up` the attempt.

mod attempt;
mod board;
mod commands;
mod copies;
mod download;
mod ensemble;
mod gleaner;
mod handover;
mod hooks;
mod inheritance;
mod inputs;
mod job;
mod outputs;
mod replacement;
mod reuse;
mod take_up;
mod turn;
mod workers;

use std::num::NonZeroUsize;
use std::sync::Arc;
use std::time::{Duration, Instant};

use flo_exec::{Executor, Signals};
use flo_spec::{Fact, Venue};
use parking_lot::Mutex;

pub use ensemble::Ensemble;
pub use handover::{Origin, serve_job};
pub use hooks::Hook;
pub(crate) use inheritance::Inheritance;
pub use replacement::Keepers;
pub use reuse::Misfit;

use self::board::Board;
use self::workers::Workers;
use crate::{
    Assessment, Error, Event, Failure, Lack, Listener, Mishap, Notice, Past, Project, Result,
    Summary, Writer,
};

/// A kill loses at most this much of the hashing.
const CACHE_SAVE_INTERVAL: Duration = Duration::from_secs(30);

#[derive(Clone, Copy, Debug)]
pub struct RunOptions {
    pub jobs: NonZeroUsize,
    /// After a failure, go on with all that does not need the failed task.
    pub keep_going: bool,
    /// As the command line has it.
    pub executor: Option<Venue>,
}

/// What a run works through.
#[derive(Clone, Copy)]
pub struct Services<'a> {
    pub writer: &'a Writer,
    pub executor: &'a dyn Executor,
    pub signals: &'a Signals,
    pub listener: &'a dyn Listener,
    pub past: &'a dyn Past,
}

#[derive(Debug)]
pub struct Run<'a> {
    /// The first plan, which the assessment is of.
    project: &'a Arc<Project>,
    assessment: &'a Assessment,
    options: RunOptions,
    services: Services<'a>,
    ensemble: Option<&'a Ensemble>,
    cache_saved: Mutex<Instant>,
}

impl<'a> Run<'a> {
    /// Refuses a run that is bound to fail.
    pub fn new(
        project: &'a Arc<Project>,
        assessment: &'a Assessment,
        options: RunOptions,
        services: Services<'a>,
    ) -> Result<Self> {
        let run = Self::unchecked(project, assessment, options, services);
        run.check_obstacles()?;
        Ok(run)
    }

    /// As one of several runs, which may go on at the same time.
    pub fn among(self, ensemble: &'a Ensemble) -> Self {
        Self { ensemble: Some(ensemble), ..self }
    }

    /// Also returns the project with the tasks that it had in the end.
    pub fn execute(self) -> (Summary, Arc<Project>) {
        let (start, project, signals) = (Instant::now(), self.project, self.services.signals);
        let mut board = self.set_out();
        let before = self.hook(Hook::Before, None).err();
        if !project.workflow.hooks.before.is_empty() {
            board.outdate(project.facts.tick());
        }
        let (mut summary, last) = Workers::work_through(&self, board, before.is_some());
        self.keep(project.durations().lock().compact(&project.root));
        summary.failed.extend(before.map(|failure| (Hook::Before.name().into(), failure)));

        let status = signals.status(
            summary.failed.is_empty() && summary.error.is_none() && summary.not_reached == 0,
        );
        let after = self.hook(Hook::After, Some(status)).err();
        summary.failed.extend(after.map(|failure| (Hook::After.name().into(), failure)));
        summary.signal = signals.received();
        summary.elapsed = start.elapsed();
        (summary, last)
    }

    fn unchecked(
        project: &'a Arc<Project>,
        assessment: &'a Assessment,
        options: RunOptions,
        services: Services<'a>,
    ) -> Self {
        let cache_saved = Instant::now().into();
        Self { project, assessment, options, services, ensemble: None, cache_saved }
    }

    fn set_out(&self) -> Board {
        let (project, watched) = (self.project, self.services.signals.clone());
        project.facts.signals.get_or_init(|| watched.clone());
        project.files.meter().give_up_when(move || watched.received().is_some());
        let inherited = self.services.writer.inheritance.take(project);
        Board::new(Arc::clone(project), self.assessment, self.options, inherited)
    }

    fn check_obstacles(&self) -> Result<()> {
        let Self { project, assessment, options, .. } = self;
        let mut hopeless: Vec<_> =
            assessment.stranded().iter().map(|&it| (it.task, Failure::Stranded(it))).collect();
        let mut doubtful = Vec::new();
        for (task, failure) in assessment.obstacles(project) {
            match failure {
                // As in flo 1.0, a task may write more than it declares.
                Failure::MissingInput(missing) if assessment.is_behind_pending(task) => {
                    doubtful.push(missing);
                }
                // A probe is asked again after the hook, and fails only its own task.
                Failure::Fact { fact, .. }
                    if matches!(project.workflow[task].links.facts[fact].0, Fact::Probe(_))
                        && (options.keep_going || !project.workflow.hooks.before.is_empty()) => {}
                // A history that cannot be read is no reason to keep the other tasks from running.
                Failure::Fact { mishap: Mishap::History(Lack::Unreachable(_)), .. } => {}
                failure => hopeless.push((task, failure)),
            }
        }
        if !hopeless.is_empty() {
            return Err(Error::Obstacles(hopeless));
        }
        doubtful
            .into_iter()
            .for_each(|missing| self.notice(project, Notice::MissingForNow(missing)));
        Ok(())
    }

    fn notice(&self, project: &Project, notice: Notice) {
        self.tell(project, Event::Notice(&notice));
    }

    fn tell(&self, project: &Project, event: Event<'_>) {
        self.services.listener.on(project, &event);
    }

    /// For a write that no result depends on.
    fn keep(&self, written: flo_state::Result<()>) {
        if let Err(error) = written {
            self.notice(self.project, Notice::Unsaved(error));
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

impl<'a> Services<'a> {
    fn keepers(&self) -> Keepers<'a> {
        Keepers { writer: self.writer, past: self.past, listener: self.listener }
    }
}

impl std::fmt::Debug for Services<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Services").field("writer", self.writer).finish_non_exhaustive()
    }
}
