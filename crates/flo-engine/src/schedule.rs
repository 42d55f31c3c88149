//! What is next? A state machine that knows nothing of files, threads or time.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::time::Duration;

use flo_spec::TaskId;

use crate::{Assessment, Project};

/// Hands out tasks once all that they need has succeeded. Tasks may be added at any time.
#[derive(Debug, Default)]
pub(crate) struct Schedule {
    slots: Vec<Slot>,
    ready: BinaryHeap<(Duration, Reverse<usize>, TaskId)>,
    added: usize,
}

#[derive(Debug, Default)]
struct Slot {
    /// Added, and not yet succeeded.
    is_open: bool,
    /// `None` for a task that only keeps the order around it.
    urgency: Option<Duration>,
    place: usize,
    unmet_needs: usize,
    needed_by: Vec<TaskId>,
}

impl Schedule {
    /// The pending tasks: in the fixed order, or in parallel with the longest chain first.
    pub(crate) fn of(project: &Project, assessment: &Assessment, jobs: usize) -> Self {
        let chains = if jobs > 1 { remaining_chains(project, assessment) } else { Vec::new() };
        let mut schedule = Self::default();
        for &task in project.graph.order() {
            let urgency = chains.get(task.index()).copied().unwrap_or_default();
            let urgency = assessment.is_pending(task).then_some(urgency);
            if urgency.is_some() || assessment.is_behind_pending(task) {
                schedule.add(task, urgency, project.graph.upstream(task));
            }
        }
        schedule
    }

    /// Of the ready tasks the most urgent goes first, and of equals the one that was added first.
    /// A need that was never added counts as met.
    pub(crate) fn add(
        &mut self,
        task: TaskId,
        urgency: Option<Duration>,
        needs: impl Iterator<Item = TaskId>,
    ) {
        let mut unmet_needs = 0;
        for need in needs {
            if let Some(need) = self.slots.get_mut(need.index()).filter(|need| need.is_open) {
                need.needed_by.push(task);
                unmet_needs += 1;
            }
        }
        if self.slots.len() <= task.index() {
            self.slots.resize_with(task.index() + 1, Slot::default);
        }
        let is_open = urgency.is_some() || unmet_needs > 0;
        let place = self.added;
        self.added += 1;
        self.slots[task.index()] =
            Slot { is_open, urgency, place, unmet_needs, needed_by: Vec::new() };
        if let (Some(urgency), 0) = (urgency, unmet_needs) {
            self.ready.push((urgency, Reverse(place), task));
        }
    }

    pub(crate) fn next(&mut self) -> Option<TaskId> {
        self.ready.pop().map(|(_, _, task)| task)
    }

    /// A task that fails needs no call: what needs it simply never becomes ready.
    pub(crate) fn succeeded(&mut self, task: TaskId) {
        let mut done = vec![task];
        while let Some(task) = done.pop() {
            self.slots[task.index()].is_open = false;
            for next in std::mem::take(&mut self.slots[task.index()].needed_by) {
                let slot = &mut self.slots[next.index()];
                slot.unmet_needs -= 1;
                match (slot.unmet_needs, slot.urgency) {
                    (0, Some(urgency)) => self.ready.push((urgency, Reverse(slot.place), next)),
                    (0, None) => done.push(next),
                    _ => {}
                }
            }
        }
    }
}

/// For each task, the time from its start to the end of the slowest chain that waits for it.
fn remaining_chains(project: &Project, assessment: &Assessment) -> Vec<Duration> {
    let known: Vec<_> = assessment.pending().filter_map(|task| project.duration(task)).collect();
    let usual = known.iter().sum::<Duration>().checked_div(known.len() as u32);
    let usual = usual.unwrap_or(Duration::from_secs(1));

    let mut chains = vec![Duration::ZERO; project.workflow.tasks.len()];
    for &task in project.graph.order().iter().rev() {
        let after = project.graph.downstream(task).map(|next| chains[next.index()]).max();
        let own = assessment.is_pending(task).then(|| project.duration(task).unwrap_or(usual));
        chains[task.index()] = own.unwrap_or_default() + after.unwrap_or_default();
    }
    chains
}

#[cfg(test)]
mod tests {
    use super::*;

    fn add(schedule: &mut Schedule, task: usize, seconds: Option<u64>, needs: &[usize]) {
        let needs = needs.iter().copied().map(TaskId::new);
        schedule.add(TaskId::new(task), seconds.map(Duration::from_secs), needs);
    }

    fn ready(schedule: &mut Schedule) -> Vec<usize> {
        std::iter::from_fn(|| schedule.next()).map(TaskId::index).collect()
    }

    #[test]
    fn the_most_urgent_goes_first_and_then_the_oldest() {
        let mut schedule = Schedule::default();
        for (task, seconds) in [(2, 1), (0, 1), (1, 5)] {
            add(&mut schedule, task, Some(seconds), &[]);
        }
        assert_eq!(ready(&mut schedule), [1, 2, 0]);
    }

    #[test]
    fn a_skipped_task_keeps_the_order_around_it() {
        let mut schedule = Schedule::default();
        add(&mut schedule, 0, Some(0), &[]);
        add(&mut schedule, 1, None, &[0]);
        add(&mut schedule, 2, Some(0), &[1]);
        assert_eq!(ready(&mut schedule), [0]);
        schedule.succeeded(TaskId::new(0));
        assert_eq!(ready(&mut schedule), [2]);
    }

    #[test]
    fn a_task_added_in_mid_run_waits_only_for_what_is_still_open() {
        let mut schedule = Schedule::default();
        add(&mut schedule, 0, Some(0), &[]);
        add(&mut schedule, 1, Some(0), &[]);
        assert_eq!(ready(&mut schedule), [0, 1]);
        schedule.succeeded(TaskId::new(0));

        add(&mut schedule, 2, Some(0), &[0]);
        add(&mut schedule, 3, Some(0), &[0, 1]);
        assert_eq!(ready(&mut schedule), [2]);
        schedule.succeeded(TaskId::new(1));
        assert_eq!(ready(&mut schedule), [3]);
    }
}
