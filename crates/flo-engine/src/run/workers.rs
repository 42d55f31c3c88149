//! Threads that take tasks from a [`Schedule`] until it has no more.

use std::thread;

use flo_spec::TaskId;
use parking_lot::{Condvar, Mutex};
use tracing::debug;

use crate::schedule::Schedule;
use crate::{Outcome, Summary};

struct Board {
    schedule: Schedule,
    running: usize,
    is_stopping: bool,
    summary: Summary,
}

/// The calling thread is one of the `threads`, so a serial run starts none.
pub(super) fn work_through(
    schedule: Schedule,
    threads: usize,
    ends_run: impl Fn(&Outcome) -> bool + Sync,
    take_turn: impl Fn(TaskId) -> Outcome + Sync,
) -> Summary {
    let board = Board { schedule, running: 0, is_stopping: false, summary: Summary::default() };
    let workers = Workers { board: board.into(), changed: Condvar::new() };
    let work = || {
        while let Some(task) = workers.claim() {
            let claim = Claim(&workers);
            let outcome = take_turn(task);
            workers.report(task, ends_run(&outcome), outcome);
            drop(claim);
        }
    };
    thread::scope(|scope| {
        for _ in 1..threads {
            if let Err(error) = thread::Builder::new().spawn_scoped(scope, work) {
                debug!(%error, "going on with fewer threads");
                break;
            }
        }
        work();
    });
    workers.board.into_inner().summary
}

struct Workers {
    board: Mutex<Board>,
    changed: Condvar,
}

impl Workers {
    /// Waits for a task to become ready, as long as one still can.
    fn claim(&self) -> Option<TaskId> {
        let mut board = self.board.lock();
        while !board.is_stopping {
            if let Some(task) = board.schedule.next() {
                board.running += 1;
                // More may be ready. Each worker that finds a task wakes the next.
                self.changed.notify_one();
                return Some(task);
            }
            if board.running == 0 {
                break;
            }
            self.changed.wait(&mut board);
        }
        self.changed.notify_all();
        None
    }

    fn report(&self, task: TaskId, ends_run: bool, outcome: Outcome) {
        let mut board = self.board.lock();
        board.is_stopping |= ends_run;
        match outcome {
            Outcome::InSync => board.summary.in_sync += 1,
            Outcome::Ran(_) => board.summary.ran += 1,
            Outcome::Failed(failure) => return board.summary.failed.push((task, failure)),
        }
        board.schedule.succeeded(task);
    }
}

/// Ends a claim when dropped, so that even a bug that panics leaves no worker waiting for ever.
struct Claim<'a>(&'a Workers);

impl Drop for Claim<'_> {
    fn drop(&mut self) {
        self.0.board.lock().running -= 1;
        if thread::panicking() {
            self.0.changed.notify_all();
        }
    }
}
