//! Where a task's inputs come from.

use flo_spec::TaskId;
use flo_state::AttemptId;
use foldhash::HashSet;

use super::Project;

impl Project {
    /// The task that is stored under `key`.
    pub fn task_with_key(&self, key: &str) -> Option<TaskId> {
        let mut tasks = self.workflow.task_ids().filter(|&task| self.workflow[task].does_work());
        tasks.find(|&task| self.key(task).task == key)
    }

    /// That of the task's last success.
    pub fn last_run(&self, task: TaskId) -> Option<AttemptId> {
        Some(self.entry(task)?.last_success?.attempt)
    }

    /// The last successes of the tasks that it needs directly, or through a group.
    pub fn upstream_runs(&self, task: TaskId) -> Vec<AttemptId> {
        let (mut runs, mut seen, mut ahead) = (Vec::new(), HashSet::default(), vec![task]);
        while let Some(task) = ahead.pop() {
            for other in self.graph.upstream(task).filter(|&other| seen.insert(other)) {
                match self.workflow[other].does_work() {
                    true => runs.extend(self.last_run(other)),
                    false => ahead.push(other),
                }
            }
        }
        runs
    }

    pub fn needs_a_task(&self, task: TaskId) -> bool {
        self.graph.upstream(task).next().is_some()
    }

    /// The task's declared inputs that no task makes, in whole or in part.
    pub fn sources_of(&self, task: TaskId) -> impl Iterator<Item = &str> {
        let inputs = self.distinct_inputs(task).map(|(_, input)| input);
        inputs
            .filter(|&input| self.graph.owner(input).is_none() && !self.graph.holds_outputs(input))
            .map(|input| self.path(input))
    }
}
