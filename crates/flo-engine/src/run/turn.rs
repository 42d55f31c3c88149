//! One task's turn: decide once more, and make attempts if it is still out of sync.

use flo_spec::{Image, PathId};
use flo_state::Entry;
use tracing::debug_span;

use super::Run;
use super::attempt::Attempt;
use super::board::Turn;
use crate::sync::{Finding, Sight, decide};
use crate::{Event, Failure, Notice, Outcome, Reason};

pub(super) enum Ending {
    Outcome(Outcome),
    /// The task must run, and these outputs are not as the members before it left them.
    NeedsRewind(Vec<PathId>),
}

impl Run<'_> {
    /// Tells of its outcome, if it has one.
    pub(super) fn take_turn(&self, turn: &mut Turn) -> Ending {
        let (project, task) = (&turn.project.clone(), turn.task);
        let _span = debug_span!("task", id = project.workflow[task].id).entered();
        let _seat = self.ensemble.map(|it| it.seat(project, task, &mut turn.grant));
        let mut undone = None;
        let ending = self.bring_in_sync(turn, &mut undone);
        let ending = ending.unwrap_or_else(|failure| Ending::Outcome(Outcome::Failed(failure)));
        if let Ending::Outcome(outcome) = &ending {
            self.ensemble.inspect(|it| it.note(project, task, outcome));
            self.tell(project, Event::TaskEnded { task, outcome });
        }
        undone.inspect(|notice| self.tell(project, Event::Notice(notice)));
        self.save_cache_now_and_then();
        ending
    }

    /// What became of the outputs after the last failure is `undone`.
    fn bring_in_sync(
        &self,
        turn: &mut Turn,
        undone: &mut Option<Notice>,
    ) -> Result<Ending, Failure> {
        let (project, task) = (&turn.project.clone(), turn.task);
        let announce = |image: &Image| self.notice(project, Notice::Providing(image.clone()));
        project.provide_image(task, turn.progress.changed, announce);
        let (mut entry, mut findings) =
            (project.standing(task), project.findings(task, Some(turn.progress.changed)));
        turn.image = findings.iter().find_map(|finding| finding.image.clone());
        let reasons = self.reasons(turn, entry.as_ref(), &findings)?;
        turn.progress.is_on_hold = turn.awaits_updaters && has_only_strays(turn, &reasons);
        if reasons.is_empty() || turn.progress.is_on_hold {
            return Ok(Ending::Outcome(Outcome::InSync));
        }
        project.trial.iter().for_each(|trial| trial.assign(project, task, &reasons));
        if let ([Reason::CheckChanged], Some(record)) =
            (&reasons[..], entry.as_ref().and_then(|it| it.last_success.as_ref()))
        {
            self.tell(project, Event::TaskStarted { task, reasons: &reasons });
            let script = project.script(task).map_err(Failure::Unrendered)?;
            let copies = self.copy_runs(project, task, &mut findings)?;
            let checked = self.check_again(turn, &script, record);
            copies.end(&checked);
            return checked.map(Outcome::Ran).map(Ending::Outcome);
        }

        let reinstated = project.reinstated(task, entry.as_ref(), &reasons);
        let mut is_announced = false;
        loop {
            let unready = self.unready_outputs(turn)?;
            if !unready.is_empty() {
                return Ok(Ending::NeedsRewind(unready));
            }
            if !std::mem::replace(&mut is_announced, true) {
                self.tell(project, Event::TaskStarted { task, reasons: &reasons });
                if let Some(earlier) = self.reuse(turn, entry.as_ref(), &findings, &reasons)? {
                    self.tell(project, Event::Reused { task, earlier: &earlier });
                    return Ok(Ending::Outcome(Outcome::Reused(earlier.run)));
                }
            }
            turn.progress.has_rewound = false;
            let copies = self.copy_runs(project, task, &mut findings)?;
            let mut attempt = Attempt::new(self, turn, entry.as_ref());
            let made = attempt.make(&findings, reinstated.as_ref());
            *undone = attempt.undo_unless_done();
            copies.end(&made);
            let failure = match made {
                Ok(duration) => return Ok(Ending::Outcome(Outcome::Ran(duration))),
                Err(failure) if failure.is_left() => return Err(failure),
                Err(failure) => failure,
            };
            self.keep(project.note_spoilt_chains(task));
            turn.progress.failed_tries += 1;
            let (tries, retries) =
                (turn.progress.failed_tries, project.workflow.settings(task).retries);
            if tries > retries
                || !failure.may_pass()
                || matches!(undone, Some(Notice::NotUndone(_)))
            {
                return Err(failure);
            }
            self.notice(project, Notice::Retrying { task, failure, number: tries, of: retries });
            (entry, *undone) = (project.standing(task), None);
        }
    }

    /// Fails if one of them keeps the task from running.
    fn reasons(
        &self,
        turn: &Turn,
        entry: Option<&Entry>,
        findings: &[Finding],
    ) -> Result<Vec<Reason>, Failure> {
        let Turn { project, task, progress, .. } = turn;
        let has_run = progress.has_run
            || self.services.writer.inheritance.has_made(project, *task)
            || self.ensemble.is_some_and(|it| it.has_made(project, *task));
        let is_forced = self.assessment.is_forced && !has_run;
        let mut reasons = decide(Sight::fresh(project), *task, entry, findings, is_forced)?;
        reasons.retain(|reason| *reason != Reason::Always || !has_run);
        reasons.extend(progress.restart.clone());
        if turn.follows_gap {
            project.add_lost_updates(*task, &mut reasons);
        }
        if !reasons.is_empty() && self.services.signals.received().is_some() {
            return Err(Failure::Interrupted);
        }
        let is_chosen = |other| {
            !std::ptr::eq(&**project, &**self.project) || self.assessment.chosen().contains(other)
        };
        match reasons.iter().find_map(|reason| project.obstacle(*task, reason, is_chosen)) {
            Some(failure) => Err(failure),
            None => Ok(reasons),
        }
    }

    fn unready_outputs(&self, Turn { project, task, .. }: &Turn) -> Result<Vec<PathId>, Failure> {
        let mut unready = Vec::new();
        for (chain, place) in project.graph.chains_of(*task).filter(|&(_, place)| place > 0) {
            unready.extend((!project.is_ready_for(chain, place)?).then_some(chain.output));
        }
        Ok(unready)
    }
}

/// Whether the task is out of sync just for the updates of tasks that are not in the plan.
fn has_only_strays(Turn { project, task, .. }: &Turn, reasons: &[Reason]) -> bool {
    let strays = project.stray_updates(*task);
    let strays: Vec<_> = strays.map(|it| Reason::OutputChanged { path: it.path.into() }).collect();
    !reasons.is_empty() && reasons.iter().all(|reason| strays.contains(reason))
}
