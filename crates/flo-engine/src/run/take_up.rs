//! The turn of a task whose job an earlier flo has left on the cluster.
//!
//! It only ends the attempt of that flo. Whether the task is then in sync, its next turn decides.

use std::sync::Arc;
use std::time::Instant;

use flo_spec::TaskId;
use tracing::debug_span;

use super::attempt::Attempt;
use super::board::Turn;
use super::copies::Copies;
use super::inheritance::Inherited;
use super::{Run, RunOptions, Services, Workers};
use crate::sync::Sight;
use crate::{Assessment, Event, Failure, Notice, Outcome, Project, Reason, Summary};

impl Run<'_> {
    /// Takes up the jobs that were submitted for `project`, and runs nothing: no hook and no retry.
    pub fn take_up_jobs(
        project: &Arc<Project>,
        options: RunOptions,
        services: Services<'_>,
    ) -> Summary {
        let (assessment, start) = (Assessment::of_no_task(project), Instant::now());
        let run = Run::unchecked(project, &assessment, options, services);
        let (summary, _) = Workers::work_through(&run, run.set_out(), false);
        Summary { signal: services.signals.received(), elapsed: start.elapsed(), ..summary }
    }

    /// A task that is put off needs another attempt.
    pub(super) fn take_up(&self, turn: &mut Turn, inherited: Inherited) -> Outcome {
        let (project, task) = (&turn.project.clone(), turn.task);
        let _span = debug_span!("task", id = project.workflow[task].id).entered();
        self.tell(project, Event::TaskStarted { task, reasons: &[Reason::Submitted] });
        project
            .trial
            .iter()
            .filter(|_| inherited.handover.is_tried)
            .for_each(|it| it.add(project, task));
        let is_outdated = project.has_changed_since(task, &inherited);

        let (entry, copies) = (project.standing(task), Copies::of(project, task));
        let mut attempt = Attempt::inherit(self, turn, entry.as_ref(), inherited.handover.attempt);
        let made = attempt.take_up(inherited);
        let undone = attempt.undo_unless_done();
        let may_go_on = turn.is_chosen && !matches!(undone, Some(Notice::NotUndone(_)));
        let outcome = match made {
            Ok(duration) => {
                self.services.writer.inheritance.note_success(project, task);
                Outcome::Ran(duration)
            }
            Err(failure) if failure.is_left() => {
                copies.leave();
                Outcome::Failed(failure)
            }
            Err(failure) => {
                self.keep(project.note_spoilt_chains(task));
                self.after_failure(turn, failure, may_go_on, is_outdated)
            }
        };
        self.tell(project, Event::TaskEnded { task, outcome: &outcome });
        undone.into_iter().for_each(|notice| self.notice(project, notice));
        outcome
    }

    fn after_failure(
        &self,
        turn: &mut Turn,
        failure: Failure,
        may_go_on: bool,
        is_outdated: bool,
    ) -> Outcome {
        let (project, task) = (&*turn.project, turn.task);
        let retries = project.workflow.settings(task).retries;
        if failure.is_withdrawn() || is_outdated && may_go_on && failure.may_pass() {
            self.notice(project, Notice::Void { task, failure });
        } else if may_go_on && retries > 0 && failure.may_pass() {
            turn.progress.failed_tries = 1;
            self.notice(project, Notice::Retrying { task, failure, number: 1, of: retries });
        } else {
            return Outcome::Failed(failure);
        }
        Outcome::PutOff
    }
}

impl Project {
    /// If so, the job's failure says nothing about the task as it is now.
    fn has_changed_since(&self, task: TaskId, Inherited { record, .. }: &Inherited) -> bool {
        let has_changed = |(_, input)| {
            let (old, now) =
                (record.input(self.path(input)), Sight::fresh(self).input(task, input));
            old.map(|it| &it.content) != now.ok().as_ref()
        };
        record.definition != self.definition(task) || self.distinct_inputs(task).any(has_changed)
    }
}
