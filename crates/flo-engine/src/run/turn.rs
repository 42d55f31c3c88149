//! One task's turn: decide once more, and make an attempt if it is still out of sync.

use flo_spec::TaskId;
use tracing::debug_span;

use super::Run;
use super::attempt::Attempt;
use crate::sync::{Sight, decide};
use crate::{Event, Failure, Notice, Outcome, Reason};

impl Run<'_> {
    pub(super) fn take_turn(&self, task: TaskId) -> Outcome {
        let _span = debug_span!("task", id = self.project.workflow[task].id).entered();
        let mut attempt = Attempt::new(self, task);
        let outcome = self.bring_in_sync(task, &mut attempt).unwrap_or_else(Outcome::Failed);
        let undone = attempt.undo_unless_done();
        self.tell(Event::TaskEnded { task, outcome: &outcome });
        if let Some(undone) = undone {
            self.notice(undone.map_or_else(Notice::NotUndone, Notice::Undone));
        }
        self.save_cache_now_and_then();
        outcome
    }

    fn bring_in_sync(&self, task: TaskId, attempt: &mut Attempt<'_>) -> Result<Outcome, Failure> {
        let Self { project, assessment, .. } = self;
        let entry = project.entry(task);
        let reasons = decide(Sight::fresh(project), task, entry.as_ref(), assessment.is_forced)?;
        if reasons.is_empty() {
            return Ok(Outcome::InSync);
        }
        for reason in &reasons {
            if let Reason::InputMissing { input, .. } = *reason {
                let missing = project.missing_input(task, input, assessment.chosen());
                return Err(Failure::MissingInput(missing));
            }
        }
        if self.services.signals.received().is_some() {
            return Err(Failure::Interrupted);
        }
        self.tell(Event::TaskStarted { task, reasons: &reasons });
        attempt.make(entry.as_ref()).map(Outcome::Ran)
    }
}
