//! How long a run should take, found by playing its schedule through with the recorded durations.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::num::NonZeroUsize;
use std::time::Duration;

use flo_spec::TaskId;

use crate::schedule::Schedule;
use crate::{Assessment, Project, State};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Estimate {
    pub will_run: usize,
    pub may_run: usize,
    /// Of both kinds, those that have never finished. The times leave them out.
    pub unknown: usize,
    /// If only the tasks run that must.
    pub least: Duration,
    /// If all run that may.
    pub most: Duration,
}

impl Project {
    pub fn estimate(&self, assessment: &Assessment, jobs: NonZeroUsize) -> Estimate {
        let will_run = |task| assessment.state(task) == State::OutOfSync;
        let mut estimate = Estimate::default();
        for task in assessment.pending() {
            estimate.will_run += usize::from(will_run(task));
            estimate.may_run += usize::from(!will_run(task));
            estimate.unknown += usize::from(self.duration(task).is_none());
        }
        if estimate.unknown == estimate.will_run + estimate.may_run {
            return estimate;
        }

        let play = |runs: &dyn Fn(TaskId) -> bool| {
            let time = |task| self.duration(task).filter(|_| runs(task)).unwrap_or_default();
            play(Schedule::of(self, assessment, jobs.get()), jobs.get(), time)
        };
        estimate.most = play(&|_| true);
        // Less work can take longer when it changes who gets a free slot.
        let has_choice = estimate.may_run > 0;
        estimate.least =
            if has_choice { play(&will_run).min(estimate.most) } else { estimate.most };
        estimate
    }
}

fn play(mut schedule: Schedule, jobs: usize, time: impl Fn(TaskId) -> Duration) -> Duration {
    let (mut now, mut running) = (Duration::ZERO, BinaryHeap::new());
    loop {
        while running.len() < jobs
            && let Some(task) = schedule.next()
        {
            running.push(Reverse((now + time(task), task)));
        }
        let Some(Reverse((end, task))) = running.pop() else { return now };
        now = end;
        schedule.succeeded(task);
    }
}
