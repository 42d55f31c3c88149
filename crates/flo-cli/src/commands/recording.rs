//! Has the history stand beside what changes a task's outputs: a run, or a checkout.

use std::num::NonZeroUsize;
use std::sync::Arc;

use flo_engine::{Keepers, Listener, Project, Writer};
use flo_runs::{History, Occasion, Pin, Recorder, Run};
use flo_spec::{Assignment, Given};

use super::Context;
use crate::problem::Problem;
use crate::terminal::{Announcer, Reporter};
use crate::words;

impl Context<'_> {
    /// What `work` does through the keepers is shown and recorded.
    pub(super) fn record<T>(
        &self,
        (writer, project): (&Writer, &Project),
        occasion: &Occasion,
        jobs: NonZeroUsize,
        work: impl FnOnce(Keepers<'_>) -> T,
    ) -> T {
        let terminal = self.terminal;
        let warn = |error: &_| self.warn_of(error);
        let recorder =
            Recorder::new((writer, project), terminal.meter(), occasion, &self.scout, &warn);
        let reporter = Reporter::new(terminal, jobs, recorder.home());
        let announcer = Announcer::new(terminal);
        let listener: &dyn Listener = &(&(&announcer, &reporter), &recorder);
        let result = work(Keepers { writer, past: &recorder, listener });
        drop(announcer);
        reporter.finish();
        recorder.close();
        result
    }

    /// For trouble with the history, which stops no task.
    pub(super) fn warn_of(&self, trouble: &flo_runs::Error) {
        if self.troubles.lock().insert(trouble.to_string()) {
            self.terminal.complain(&words::history::trouble(trouble));
        }
    }

    /// Puts the outputs of `run` back with its record, and returns whether they were away. `pin`
    /// spares what they displace. The `writer` must have ended any trial.
    pub(super) fn check_out(
        &self,
        writer: &Writer,
        history: &History,
        run: &Run,
        pin: Pin,
    ) -> Result<bool, Problem> {
        let project = self.open_with_task_of(run)?;
        project.check_no_original_waits()?;
        let occasion = Occasion { pin: Some(pin), ..Occasion::default() };
        let work = |keepers: Keepers<'_>| history.check_out(run, &project, keepers);
        let has_changed = self.record((writer, &project), &occasion, NonZeroUsize::MIN, work)?;
        self.tidy(writer, &project);
        Ok(has_changed)
    }

    /// The paths of a task's outputs may depend on params, whose defaults may have changed since.
    fn open_with_task_of(&self, run: &Run) -> Result<Arc<Project>, Problem> {
        let open = |assignments| {
            let context = self.afresh();
            context.give(&mut Vec::new(), Given { assignments, ..Given::default() })?;
            context.open().cloned()
        };
        let has_task = |project: &Arc<Project>| project.task_with_key(&run.key).is_some();
        let plain = open(Vec::new());
        if plain.as_ref().is_ok_and(has_task) {
            return plain;
        }
        let params = run.params.iter();
        let params = params.map(|(key, it)| Assignment { key: key.clone(), value: it.to_string() });
        let others = [run.assignments.clone(), params.chain(run.assignments.clone()).collect()];
        others.into_iter().filter_map(|it| open(it).ok()).find(has_task).map_or(plain, Ok)
    }
}
