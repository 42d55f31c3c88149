//! Threads that take work from the [`Board`] until it has no more.

use std::sync::Arc;
use std::thread::{self, Scope};
use std::time::Instant;

use parking_lot::{Condvar, Mutex, MutexGuard};
use tracing::debug;

use super::Run;
use super::board::{Board, Stage, Turn, Work};
use super::turn::Ending;
use crate::{Choice, Error, Event, Failure, Outcome, Project, Stranded, Summary};

pub(super) struct Workers<'a> {
    run: &'a Run<'a>,
    shared: Mutex<Shared>,
    changed: Condvar,
    most_threads: usize,
}

struct Shared {
    board: Board,
    /// That of the board's plan, unless that is the first.
    choice: Option<Choice>,
    threads: usize,
    busy: usize,
    is_stopping: bool,
    summary: Summary,
}

impl<'a> Workers<'a> {
    /// The calling thread is one of them, so a serial run starts none.
    pub(super) fn work_through(
        run: &'a Run<'a>,
        board: Board,
        is_stopping: bool,
    ) -> (Summary, Arc<Project>) {
        let most_threads = run.options.jobs.get() + board.inherited_jobs();
        let shared = Shared {
            board,
            choice: None,
            threads: 1,
            busy: 0,
            is_stopping,
            summary: Summary::default(),
        };
        let workers = Self { run, shared: shared.into(), changed: Condvar::new(), most_threads };
        thread::scope(|scope| workers.work(scope));

        let Shared { board, choice, mut summary, .. } = workers.shared.into_inner();
        summary.reused = board.count(|it| it.stage == Stage::Done && it.is_reused);
        summary.ran = board.count(|it| match it.stage {
            Stage::Done => it.has_run && !it.is_reused,
            stage => it.was_taken_up && stage != Stage::Failed,
        });
        summary.in_sync = board.count(|it| it.stage == Stage::Done && !it.has_run);
        summary.not_reached = board.count(|it| it.stage == Stage::Open && !it.was_taken_up);
        let choice = choice.as_ref().unwrap_or(run.assessment.choice());
        let awaited =
            choice.check(&board.project, |expansion| board.stage(expansion) != Stage::Done);
        summary.error = summary.error.or(awaited.err());
        (summary, board.project)
    }

    fn work<'s>(&'s self, scope: &'s Scope<'s, '_>) {
        while let Some(work) = self.claim(scope) {
            let _claim = Claim(self);
            match work {
                Work::Turn(turn) => self.take(turn),
                Work::TakeUp(mut turn, job) => {
                    let outcome = self.run.take_up(&mut turn, *job);
                    turn.progress.was_taken_up = matches!(outcome, Outcome::Ran(_));
                    let stage = if turn.is_chosen { Stage::Open } else { Stage::Unchosen };
                    self.end(turn, outcome, stage);
                }
                Work::Refresh(project) => self.refresh(&project),
            }
        }
    }

    /// Waits for work, as long as some can still come.
    fn claim<'s>(&'s self, scope: &'s Scope<'s, '_>) -> Option<Work> {
        let mut shared = self.shared.lock();
        loop {
            let is_stopping = shared.is_stopping || self.run.services.signals.received().is_some();
            let inherited = shared.board.claim_inherited();
            if let Some(work) =
                inherited.or_else(|| (!is_stopping).then(|| shared.board.claim())?)
            {
                shared.busy += 1;
                // More may be ready. Each worker that finds some wakes the next, or starts one.
                if !self.changed.notify_one()
                    && shared.busy == shared.threads
                    && shared.threads < self.most_threads
                {
                    match thread::Builder::new().spawn_scoped(scope, || self.work(scope)) {
                        Ok(_) => shared.threads += 1,
                        Err(error) => debug!(%error, "going on with fewer threads"),
                    }
                }
                return Some(work);
            }
            if shared.busy == 0 || is_stopping {
                break;
            }
            self.changed.wait(&mut shared);
        }
        self.changed.notify_all();
        None
    }

    fn take(&self, mut turn: Turn) {
        let outcome = match self.run.take_turn(&mut turn) {
            Ending::Outcome(outcome) => outcome,
            Ending::NeedsRewind(outputs) => {
                let mut shared = self.shared.lock();
                if shared.board.may_rewind(&turn, &outputs) {
                    self.run.tell(
                        &turn.project,
                        Event::TaskEnded { task: turn.task, outcome: &Outcome::PutOff },
                    );
                    shared.board.rewind(turn, &outputs);
                    return self.tell_of_change(shared);
                }
                drop(shared);
                let creator =
                    turn.project.graph.owner(outputs[0]).map_or(turn.task, |owner| owner.task);
                let outcome = Outcome::Failed(Failure::Stranded(Stranded {
                    task: turn.task,
                    creator,
                    output: outputs[0],
                }));
                self.run
                    .tell(&turn.project, Event::TaskEnded { task: turn.task, outcome: &outcome });
                outcome
            }
        };
        self.end(turn, outcome, Stage::Done);
    }

    /// The task comes to `stage`, unless it has failed.
    fn end(&self, mut turn: Turn, outcome: Outcome, stage: Stage) {
        let mut shared = self.shared.lock();
        (turn.progress.stage, turn.progress.has_ended) = (stage, true);
        match outcome {
            Outcome::InSync | Outcome::PutOff => {}
            Outcome::Ran(_) | Outcome::Reused(_) => {
                let progress = &mut turn.progress;
                progress.is_reused = matches!(outcome, Outcome::Reused(_));
                (progress.changed, progress.has_run, progress.restart) =
                    (turn.project.facts.tick(), true, None);
            }
            Outcome::Failed(failure) => {
                turn.progress.stage = Stage::Failed;
                shared.is_stopping |= !self.run.options.keep_going;
                shared.summary.failed.push((turn.project.workflow[turn.task].id.clone(), failure));
            }
        }
        shared.board.end_turn(turn);
    }

    fn refresh(&self, project: &Project) {
        let (start, seen) = (Instant::now(), project.facts.now());
        let plan = project.as_it_is_now().and_then(|project| {
            let Some(project) = project else { return Ok(None) };
            project.set_real_orphans_aside(self.run.services.writer)?;
            let choice = project.select(self.run.assessment.choice().request.clone())?;
            Ok::<_, Error>(Some((Arc::new(project), choice)))
        });
        let mut shared = self.shared.lock();
        match plan {
            Ok(None) => shared.board.end_refresh(None, seen, start),
            Ok(Some((project, choice))) => {
                shared.board.end_refresh(Some((project, &choice)), seen, start);
                shared.choice = Some(choice);
                self.tell_of_change(shared);
            }
            Err(error) => (shared.summary.error, shared.is_stopping) = (Some(error), true),
        }
    }

    fn tell_of_change(&self, shared: MutexGuard<'_, Shared>) {
        let remaining = shared.board.count(|it| matches!(it.stage, Stage::Open | Stage::Running));
        self.run.tell(&shared.board.project, Event::Replanned { remaining });
    }
}

/// Ends a claim when dropped, so that even a bug that panics leaves no worker waiting for ever.
struct Claim<'a>(&'a Workers<'a>);

impl Drop for Claim<'_> {
    fn drop(&mut self) {
        self.0.shared.lock().busy -= 1;
        if thread::panicking() {
            self.0.changed.notify_all();
        }
    }
}
