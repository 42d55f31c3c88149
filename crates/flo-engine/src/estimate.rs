//! How long a run should take, found by playing its schedule through with the recorded durations.

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::time::Duration;

use flo_spec::{TaskId, Venue};

use crate::schedule::{Due, Pool, Schedule};
use crate::{Assessment, Project, State};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Estimate {
    pub will_run: usize,
    /// A `foreach` whose items are not known yet counts as one.
    pub may_run: usize,
    /// Of both kinds, those that have never finished. The times leave them out.
    pub unknown: usize,
    /// Whether tasks may come that are not counted.
    pub may_grow: bool,
    /// If only the tasks run that must.
    pub least: Duration,
    /// If all run that may.
    pub most: Duration,
    /// The same, if they ran one after the other.
    pub work: Duration,
}

impl Project {
    pub fn estimate(
        &self,
        assessment: &Assessment,
        jobs: NonZeroUsize,
        executor: Option<Venue>,
    ) -> Estimate {
        let will_run = |task| assessment.state(task) == State::OutOfSync;
        let mut estimate = Estimate::default();
        for task in assessment.pending().filter(|&task| assessment.is_worth_showing(self, task)) {
            estimate.will_run += usize::from(will_run(task));
            estimate.may_run += usize::from(!will_run(task));
            estimate.unknown += usize::from(self.duration(task).is_none());
            estimate.work += self.duration(task).unwrap_or_default();
            estimate.may_grow |= !self.workflow[task].does_work() && !will_run(task);
        }
        if estimate.unknown == estimate.will_run + estimate.may_run {
            return estimate;
        }

        let play = |runs: &dyn Fn(TaskId) -> bool| {
            let time = |task| self.duration(task).filter(|_| runs(task)).unwrap_or_default();
            let due = |task, _| if assessment.is_pending(task) { Due::Yes } else { Due::No };
            let pool = Pool::for_workflow(&self.workflow, jobs.get(), executor);
            self.play(Schedule::of(self, jobs.get(), due), pool, time)
        };
        estimate.most = play(&|_| true);
        // Less work can take longer when it changes who gets a free slot.
        let has_choice = estimate.may_run > 0;
        estimate.least =
            if has_choice { play(&will_run).min(estimate.most) } else { estimate.most };
        estimate
    }

    /// How long the tasks that have a `time` would take, if no others ran.
    pub fn time_for(
        &self,
        jobs: NonZeroUsize,
        time: impl Fn(TaskId) -> Option<Duration>,
    ) -> Duration {
        let due = |task, _| if time(task).is_some() { Due::Yes } else { Due::No };
        let schedule = Schedule::of(self, jobs.get(), due);
        let pool = Pool::for_workflow(&self.workflow, jobs.get(), None);
        self.play(schedule, pool, |task| time(task).unwrap_or_default())
    }

    fn play(
        &self,
        mut schedule: Schedule,
        mut pool: Pool,
        time: impl Fn(TaskId) -> Duration,
    ) -> Duration {
        let (mut now, mut running) = (Duration::ZERO, BTreeMap::new());
        loop {
            while let Some((task, grant)) = schedule.next(&mut pool, |task| self.resources(task)) {
                running.insert((now + time(task), task), grant);
            }
            let Some(((end, task), grant)) = running.pop_first() else { return now };
            now = end;
            pool.give_back(grant);
            schedule.succeeded(task);
        }
    }
}
