//! The turn of a task whose job an earlier flo has left on the cluster.
//!
//! It only ends the attempt of that flo. Whether the task is then in sync, its next turn decides.

use std::sync::Arc;
use std::time::Instant;

use flo_exec::Job;
use flo_spec::Resources;
use flo_state::Record;
use tracing::debug_span;

use super::attempt::Attempt;
use super::board::Turn;
use super::copies::Copies;
use super::inheritance::{Heirloom, Inherited};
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
        let Heirloom { job, handover } = &inherited.heirloom;
        project.trial.iter().filter(|_| handover.is_tried).for_each(|it| it.add(project, task));
        let (is_outdated, copies) =
            (self.is_outdated(turn, job, &inherited.record), Copies::of(project, task));
        let (made, undone) = if handover.only_checks {
            (self.see_check_through(turn, job, &inherited.record), None)
        } else {
            let (entry, id) = (project.standing(task), handover.attempt);
            let mut attempt = Attempt::inherit(self, turn, entry.as_ref(), id);
            let made = attempt.take_up(inherited);
            made.iter().for_each(|_| self.services.writer.inheritance.note_success(project, task));
            (made, attempt.undo_unless_done())
        };
        copies.end(&made);
        let outcome = match made {
            Ok(duration) => Outcome::Ran(duration),
            Err(failure) if failure.is_left() => Outcome::Failed(failure),
            Err(failure) => {
                self.keep(project.note_spoilt_chains(task));
                match undone {
                    Some(Notice::NotUndone(_)) => Outcome::Failed(failure),
                    _ => self.after_failure(turn, failure, is_outdated),
                }
            }
        };
        self.tell(project, Event::TaskEnded { task, outcome: &outcome });
        undone.into_iter().for_each(|notice| self.notice(project, notice));
        outcome
    }

    fn after_failure(&self, turn: &mut Turn, failure: Failure, is_outdated: bool) -> Outcome {
        let (project, task) = (&*turn.project, turn.task);
        let retries = project.workflow.settings(task).retries;
        if failure.is_withdrawn() || is_outdated && failure.may_pass() {
            self.notice(project, Notice::Void { task, has_failed: !failure.is_withdrawn() });
        } else if turn.is_chosen && retries > 0 && failure.may_pass() {
            turn.progress.failed_tries = 1;
            self.notice(project, Notice::Retrying { task, failure, number: 1, of: retries });
        } else {
            return Outcome::Failed(failure);
        }
        Outcome::PutOff
    }

    /// If so, the job's failure says nothing about the task as it is now.
    fn is_outdated(&self, turn: &Turn, job: &Job, record: &Record) -> bool {
        let (project, task) = (&*turn.project, turn.task);
        let settings = project.workflow.settings(task);
        let Resources { cpus, memory, gpus, .. } = settings.resources;
        let is_asked_alike = job.request.as_ref().is_some_and(|it| {
            (it.cpus, it.memory, it.gpus, &it.options) == (cpus, memory, gpus, &settings.slurm)
        });
        let has_changed = |(_, input)| {
            let now = Sight::fresh(project).input(task, input).ok();
            record.input(project.path(input)).map(|it| &it.content) != now.as_ref()
        };
        !is_asked_alike
            || job.timeout != settings.timeout
            || (record.definition, record.check) != (project.definition(task), project.check(task))
            || self.assessment.is_behind_pending(task)
            || project.distinct_inputs(task).any(has_changed)
    }
}
