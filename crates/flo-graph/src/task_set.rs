//! A set of the tasks of one workflow.

use flo_spec::TaskId;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TaskSet(Vec<bool>);

impl TaskSet {
    pub fn none(task_count: usize) -> Self {
        Self(vec![false; task_count])
    }

    pub fn all(task_count: usize) -> Self {
        Self(vec![true; task_count])
    }

    pub fn contains(&self, task: TaskId) -> bool {
        self.0[task.index()]
    }

    /// Returns whether the task is new to the set.
    pub fn insert(&mut self, task: TaskId) -> bool {
        !std::mem::replace(&mut self.0[task.index()], true)
    }

    pub fn remove(&mut self, task: TaskId) {
        self.0[task.index()] = false;
    }

    pub(crate) fn intersect(&mut self, other: &Self) {
        self.0.iter_mut().zip(&other.0).for_each(|(here, there)| *here &= there);
    }
}
