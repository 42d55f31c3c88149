//! What is next? A state machine that knows nothing of files, threads or time.

mod pool;
#[cfg(test)]
mod tests;

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};
use std::time::Duration;

use flo_spec::{Resources, TaskId};

pub(crate) use pool::{Grant, Pool};

use crate::Project;

/// Hands out tasks once all that they need has succeeded, and the pool has room for them.
#[derive(Debug, Default)]
pub(crate) struct Schedule {
    slots: Vec<Slot>,
    ready: BinaryHeap<(Duration, Reverse<usize>, TaskId)>,
    /// Ready tasks that lacked room, each with a ticket. Those in one queue need the same.
    waiting: Vec<VecDeque<(usize, TaskId)>>,
    tickets: usize,
}

/// What a schedule is to do with a task.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Due {
    /// Only keep the order around it.
    #[default]
    No,
    Yes,
    /// It is running or has failed, so what needs it must wait.
    Taken,
}

#[derive(Debug, Default)]
struct Slot {
    /// Added, and not yet succeeded.
    is_open: bool,
    due: Due,
    urgency: Duration,
    place: usize,
    unmet_needs: usize,
    needed_by: Vec<TaskId>,
}

impl Schedule {
    /// In the fixed order, or in parallel with the longest chain first. `due` is asked in that
    /// order, and is told whether the task needs one that is still open.
    pub(crate) fn of(
        project: &Project,
        jobs: usize,
        mut due: impl FnMut(TaskId, bool) -> Due,
    ) -> Self {
        let mut schedule = Self::default();
        schedule.slots.resize_with(project.workflow.tasks.len(), Slot::default);
        for (place, &task) in project.graph.order().iter().enumerate() {
            schedule.add(task, place, project.graph.awaited(task), &mut due);
        }
        if jobs > 1 {
            schedule.weigh(project);
        }
        schedule.start();
        schedule
    }

    pub(crate) fn has_unmet_needs(&self, task: TaskId) -> bool {
        self.slots[task.index()].unmet_needs > 0
    }

    /// Has a task that is due wait for one more, which is taken.
    pub(crate) fn put_after(&mut self, task: TaskId, needed: TaskId) {
        self.ready.retain(|&(.., other)| other != task);
        self.slots[task.index()].unmet_needs += 1;
        self.slots[needed.index()].needed_by.push(task);
    }

    /// Of the ready tasks the one that has waited longest for room goes first, then the most
    /// urgent, then the earliest in the order.
    pub(crate) fn next<'r>(
        &mut self,
        pool: &mut Pool,
        needs: impl Fn(TaskId) -> &'r Resources,
    ) -> Option<(TaskId, Grant)> {
        let task = self.next_with_room(pool, &needs)?;
        Some((task, pool.take(needs(task))))
    }

    /// A task that fails needs no call: what needs it simply never becomes ready.
    pub(crate) fn succeeded(&mut self, task: TaskId) {
        let mut done = vec![task];
        while let Some(task) = done.pop() {
            self.slots[task.index()].is_open = false;
            for next in std::mem::take(&mut self.slots[task.index()].needed_by) {
                let slot = &mut self.slots[next.index()];
                slot.unmet_needs -= 1;
                match (slot.unmet_needs, slot.due) {
                    (0, Due::Yes) => self.ready.push((slot.urgency, Reverse(slot.place), next)),
                    (0, Due::No) => done.push(next),
                    _ => {}
                }
            }
        }
    }

    fn add(
        &mut self,
        task: TaskId,
        place: usize,
        needs: impl Iterator<Item = TaskId>,
        due: impl FnOnce(TaskId, bool) -> Due,
    ) {
        let mut unmet_needs = 0;
        for need in needs {
            if let Some(need) = self.slots.get_mut(need.index()).filter(|need| need.is_open) {
                need.needed_by.push(task);
                unmet_needs += 1;
            }
        }
        let due = due(task, unmet_needs > 0);
        let is_open = due != Due::No || unmet_needs > 0;
        self.slots[task.index()] = Slot { is_open, due, place, unmet_needs, ..Slot::default() };
    }

    fn start(&mut self) {
        let slots = self.slots.iter().enumerate();
        let ready = slots.filter(|(_, slot)| slot.due == Due::Yes && slot.unmet_needs == 0);
        self.ready =
            ready.map(|(task, it)| (it.urgency, Reverse(it.place), TaskId::new(task))).collect();
    }

    /// A task's urgency is the time from its start to the end of the slowest chain that waits for it.
    fn weigh(&mut self, project: &Project) {
        let works = |slots: &[Slot], task: TaskId| {
            slots[task.index()].due == Due::Yes && project.workflow[task].does_work()
        };
        let due = project.workflow.task_ids().filter(|&task| works(&self.slots, task));
        let known: Vec<_> = due.filter_map(|task| project.duration(task)).collect();
        let usual = known.iter().sum::<Duration>().checked_div(known.len() as u32);
        let usual = usual.unwrap_or(Duration::from_secs(1));

        for &task in project.graph.order().iter().rev() {
            let slots = &self.slots;
            let after =
                slots[task.index()].needed_by.iter().map(|next| slots[next.index()].urgency).max();
            let own = works(slots, task).then(|| project.duration(task).unwrap_or(usual));
            self.slots[task.index()].urgency = own.unwrap_or_default() + after.unwrap_or_default();
        }
    }

    fn next_with_room<'r>(
        &mut self,
        pool: &Pool,
        needs: impl Fn(TaskId) -> &'r Resources,
    ) -> Option<TaskId> {
        let mut spare = pool.spare();
        self.waiting.retain(|queue| !queue.is_empty());
        self.waiting.sort_by_key(|queue| queue[0]);
        if let Some(queue) = self.waiting.iter_mut().find(|queue| spare.offers(needs(queue[0].1))) {
            return queue.pop_front().map(|(_, task)| task);
        }
        while spare.has_room() {
            let (.., task) = self.ready.pop()?;
            self.tickets += 1;
            match self.waiting.iter_mut().find(|queue| needs(queue[0].1) == needs(task)) {
                Some(queue) => queue.push_back((self.tickets, task)),
                None if spare.offers(needs(task)) => return Some(task),
                None => self.waiting.push([(self.tickets, task)].into()),
            }
        }
        None
    }
}
