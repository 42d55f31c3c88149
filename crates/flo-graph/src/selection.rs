//! Slices of the graph, as the command line asks for them.

use flo_spec::TaskId;
use petgraph::Direction::{Incoming, Outgoing};

use crate::{Graph, TaskSet};

/// Each list narrows the choice. With all of them empty, every task is chosen.
#[derive(Debug, Default)]
pub struct Selection {
    /// Each is the tasks that one name stands for. They are chosen with all that they need.
    pub targets: Vec<Vec<TaskId>>,
    /// These are chosen with all downstream.
    pub starts: Vec<Vec<TaskId>>,
    pub only: Vec<TaskId>,
    pub skip: Vec<TaskId>,
}

/// A target that does not need a start, by their places in the [`Selection`].
#[derive(Debug, PartialEq, Eq)]
pub struct Disconnected {
    pub target: usize,
    pub start: usize,
}

impl Selection {
    pub fn apply(&self, graph: &Graph) -> Result<TaskSet, Disconnected> {
        let task_count = graph.order().len();
        let mut chosen = TaskSet::all(task_count);
        if !self.targets.is_empty() {
            chosen.intersect(&graph.reach(&self.targets.concat(), Incoming));
        }
        if !self.starts.is_empty() {
            chosen.intersect(&graph.reach(&self.starts.concat(), Outgoing));
            let leads_nowhere = |tasks: &Vec<_>| !tasks.iter().any(|&task| chosen.contains(task));
            if let Some(target) = self.targets.iter().position(leads_nowhere) {
                return Err(Disconnected { target, start: 0 });
            }
            if let Some(start) = self.starts.iter().position(leads_nowhere) {
                return Err(Disconnected { target: 0, start });
            }
        }
        if !self.only.is_empty() {
            let mut only = TaskSet::none(task_count);
            for &task in &self.only {
                only.insert(task);
            }
            chosen.intersect(&only);
        }
        self.skip.iter().for_each(|&task| chosen.remove(task));
        Ok(chosen)
    }
}
