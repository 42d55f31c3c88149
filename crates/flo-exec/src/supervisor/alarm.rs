//! Looks for jobs that have run past their deadline.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::{Cause, Jobs, Supervised};
use crate::Exit;
use crate::process::exit_of;

#[derive(Default)]
pub(super) struct Alarm {
    /// No later than the next deadline.
    due: Option<Instant>,
}

impl Alarm {
    pub(super) fn set(&mut self, deadline: Instant) {
        self.due = Some(self.due.map_or(deadline, |due| due.min(deadline)));
    }

    pub(super) fn time_left(&self) -> Duration {
        self.due.map_or(Duration::MAX, |due| due.saturating_duration_since(Instant::now()))
    }

    /// Does nothing until a deadline is due.
    pub(super) fn condemn_overdue(&mut self, jobs: &Jobs) -> Vec<Arc<Supervised>> {
        if !self.time_left().is_zero() {
            return Vec::new();
        }
        let now = Instant::now();
        self.due = jobs.all().iter().filter_map(|job| job.deadline).filter(|it| *it > now).min();
        let is_overdue = |job: &Supervised| job.deadline.is_some_and(|deadline| deadline <= now);
        jobs.condemn(Cause::TimedOut, |job| is_overdue(job) && !has_succeeded(job))
    }
}

/// Such a job was in time, even if its output is still being passed on.
fn has_succeeded(job: &Supervised) -> bool {
    job.trace.shell().is_some_and(|shell| matches!(exit_of(shell, false), Ok(Some(Exit::SUCCESS))))
}
