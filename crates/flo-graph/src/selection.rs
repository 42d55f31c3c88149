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
    /// Their results are given. They are left out, with all that is needed only through them.
    pub given: Vec<TaskId>,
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
        if !self.given.is_empty() {
            chosen.intersect(&self.needed_apart_from_given(graph));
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

    /// Without targets, each task is one unless a given task needs it.
    fn needed_apart_from_given(&self, graph: &Graph) -> TaskSet {
        let mut open = self.targets.concat();
        if self.targets.is_empty() {
            let feeding = graph.reach(&self.given, Incoming);
            open.extend(graph.order().iter().filter(|&&task| !feeding.contains(task)));
        }
        let mut needed = TaskSet::none(graph.order().len());
        // To count as found already stops the search at them.
        self.given.iter().for_each(|&task| _ = needed.insert(task));
        while let Some(task) = open.pop() {
            if needed.insert(task) {
                open.extend(graph.upstream(task));
            }
        }
        self.given.iter().for_each(|&task| needed.remove(task));
        needed
    }
}
