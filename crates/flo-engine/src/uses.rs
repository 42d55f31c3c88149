//! The earlier runs that a command line chooses in place of running their tasks.

use flo_graph::{Selection, TaskSet};
use flo_spec::{ChosenRun, TaskId};
use flo_state::AttemptId;

use crate::{Error, Project, Result};

/// A run whose outputs must be in place before the chosen tasks start.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Use {
    pub task: TaskId,
    pub run: AttemptId,
}

impl Project {
    /// Whether another task reads its files or values, as opposed to its runs.
    pub fn is_needed(&self, task: TaskId) -> bool {
        self.graph.downstream(task).next().is_some()
    }

    pub(crate) fn run_chosen_for(&self, task: TaskId) -> Option<AttemptId> {
        self.file.given().runs.iter().find(|run| self.task_of(run) == Some(task))?.id.parse().ok()
    }

    /// The tasks that have a chosen run and are not asked for by name, and so are not to run.
    pub(crate) fn given_tasks(&self, selection: &Selection) -> Vec<TaskId> {
        let named = || selection.targets.iter().flatten().chain(&selection.only);
        let tasks = self.file.given().runs.iter().filter_map(|run| self.task_of(run));
        tasks.filter(|task| named().all(|other| other != task)).collect()
    }

    /// A run that is only read through `run` in `depends` stays where it is.
    pub(crate) fn uses(&self, selection: &Selection, chosen: &TaskSet) -> Result<Vec<Use>> {
        let mut uses = Vec::new();
        for run in &self.file.given().runs {
            let task = self.task_of(run);
            let reads = |reader: TaskId| {
                let mut inputs = self.workflow[reader].run_inputs();
                chosen.contains(reader) && inputs.any(|(_, input)| input.task() == task)
            };
            let is_read = task.is_some() && self.workflow.task_ids().any(reads);
            let is_needed = |&task: &TaskId| {
                self.graph.downstream(task).any(|it| chosen.contains(it))
                    || !is_read && selection.targets.is_empty() && selection.only.is_empty()
            };
            let task = task.filter(|task| selection.given.contains(task)).filter(is_needed);
            match task.zip(run.id.parse().ok()) {
                Some((task, run)) => uses.push(Use { task, run }),
                None if is_read || run.may_be_idle => {}
                None => return Err(Error::IdleUse { name: run.task.clone() }),
            }
        }
        Ok(uses)
    }

    /// Whether the outputs of that run have yet to be put in place.
    pub(crate) fn awaits(&self, Use { task, run }: Use) -> bool {
        let record = self.entry(task).and_then(|entry| entry.last_success);
        let is_in_place = |record| self.has_in_place(task, &record).unwrap_or_default();
        !record.filter(|record| record.attempt == run).is_some_and(is_in_place)
    }

    fn task_of(&self, run: &ChosenRun) -> Option<TaskId> {
        self.find_tasks(&run.task, self.root.path()).first().copied()
    }
}
