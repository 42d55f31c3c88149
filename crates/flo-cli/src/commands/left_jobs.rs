//! What a command that writes does about the jobs that an earlier flo has left on a cluster.

use std::num::NonZeroUsize;
use std::sync::Arc;

use flo_engine::{Keepers, Origin, Project, Run, RunOptions, Services, Writer};
use flo_exec::{Exit, Signals};
use flo_runs::Occasion;

use super::Context;
use super::run::{Order, exit_code};
use super::tenure::Tenure;
use crate::problem::{FAULT, Problem};
use crate::words::{self, cluster};

impl Context<'_> {
    /// For a command that runs no task. It refuses while a job lives, and otherwise takes in what
    /// the jobs have made.
    pub(super) fn collect_jobs(&self, writer: &Writer) -> Result<(), Problem> {
        if writer.inherited_jobs() == 0 {
            return Ok(());
        }
        match writer.live_jobs() {
            Ok(live) if live.is_empty() => {
                self.settle_jobs(writer, &Signals::unwatched(), None).map(drop)
            }
            live => Err(Problem::LiveJobs(live)),
        }
    }

    /// For a run. It leaves the jobs to that if they are all its own, so that other tasks need not
    /// wait for them. Gives an exit code if the run is not to begin.
    pub(super) fn await_jobs(
        &self,
        tenure: &Tenure<'_>,
        order: Option<&Order>,
    ) -> Result<Option<u8>, Problem> {
        let writer = tenure.writer;
        if writer.inherited_jobs() == 0 {
            return Ok(None);
        }
        self.terminal.complain(&cluster::taking_up(writer.inherited_jobs()));
        let Some(order) = order else { return self.settle_jobs(writer, tenure.signals()?, None) };
        let own = self.afresh();
        own.give_for(&mut order.plan.clone())?;
        let origin = Origin { workflow: own.location()?.name.clone(), given: own.given() };
        let moves_nothing = origin.given.profile.is_none() && origin.given.runs.is_empty();
        if moves_nothing && own.open().is_ok_and(|project| writer.leaves_all_to(project)) {
            return Ok(None);
        }
        self.settle_jobs(writer, tenure.signals()?, Some(&origin))
    }

    /// Gives an exit code after a signal, or if a job of the origin `own` has failed.
    fn settle_jobs(
        &self,
        writer: &Writer,
        signals: &Signals,
        own: Option<&Origin>,
    ) -> Result<Option<u8>, Problem> {
        let (executor, mut code) = (&writer.executor(signals), None);
        for origin in writer.origins() {
            let Some(project) = self.open_for_jobs(writer, &origin)? else { continue };
            let jobs = NonZeroUsize::new(writer.inherited_jobs()).unwrap_or(NonZeroUsize::MIN);
            let options = RunOptions { jobs, keep_going: true, executor: None };
            let summary = self.record((writer, &project), &Occasion::default(), jobs, |keepers| {
                let Keepers { writer, past, listener } = keepers;
                Run::take_up_jobs(
                    &project,
                    options,
                    Services { writer, executor, signals, listener, past },
                )
            });
            self.tidy(writer, &project);
            self.terminal.sum_up(&summary, &format!("\n{}", words::summary(&summary)));
            code = code.or(exit_code(&summary).filter(|_| own == Some(&origin)));
        }
        if writer.inherited_jobs() > 0 {
            self.terminal.complain(&cluster::strays(writer.inherited_jobs()));
            writer.await_strays(executor, &|news| match cluster::news(news) {
                Ok(line) => self.terminal.say(&line),
                Err(warning) => self.terminal.complain(&warning),
            })?;
        }
        let interruption = signals.received().map(|it| Exit::Interrupted(it).code());
        if writer.has_jobs() {
            return Ok(interruption.or(Some(FAULT)));
        }
        writer.end_inheritance(|step| self.tell_of_takeover(step))?;
        Ok(interruption.or(code))
    }

    /// `None` if the workflow has gone, or no longer takes what the jobs were given. A fault in the
    /// file itself is an error, since to mend it brings the jobs' tasks back.
    fn open_for_jobs(
        &self,
        writer: &Writer,
        origin: &Origin,
    ) -> Result<Option<Arc<Project>>, Problem> {
        let config = writer.root().join(&origin.workflow);
        if !config.exists() {
            return Ok(None);
        }
        let context = self.within(config.clone()).with_given(origin.given.clone());
        let opened = context.preview_as_given().and_then(|preview| match preview {
            Some(preview) => Ok(preview.open_in_place()?.into()),
            None => context.open().cloned(),
        });
        let is_sound = || self.within(config).open().is_ok();
        opened.map(Some).or_else(|problem| if is_sound() { Ok(None) } else { Err(problem) })
    }
}
