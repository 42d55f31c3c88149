//! The finished graph, and its fixed order.

use flo_spec::{PathId, TaskId, Workflow};
use petgraph::Direction::{self, Incoming, Outgoing};

use crate::edges::{self, Dag, LeftOut, neighbours};
use crate::ownership::Ownership;
use crate::{Aliases, Fault, Owner, TaskSet, cycle};

#[derive(Debug)]
pub struct Graph {
    dag: Dag,
    order: Vec<TaskId>,
    ownership: Ownership,
    left_out: LeftOut,
}

impl Graph {
    pub fn build(workflow: &Workflow, aliases: Aliases) -> Result<Self, Fault> {
        let ownership = Ownership::new(workflow, aliases)?;
        let mut dag = edges::from_inputs(workflow, &ownership);
        let mut left_out = LeftOut::new();
        edges::order_nested_outputs(&mut dag, &mut left_out, workflow, &ownership);
        edges::from_directories(&mut dag, &mut left_out, workflow, &ownership);
        for names in left_out.values_mut() {
            names.sort_unstable();
            names.dedup();
        }
        let order = fixed_order(&dag)?;
        Ok(Self { dag, order, ownership, left_out })
    }

    /// All tasks, by greatest distance from a task with no upstream, then by place in the file.
    pub fn order(&self) -> &[TaskId] {
        &self.order
    }

    /// The tasks that `task` needs directly. One that it needs for several reasons is repeated.
    pub fn upstream(&self, task: TaskId) -> impl Iterator<Item = TaskId> {
        neighbours(&self.dag, task, Incoming)
    }

    /// The mirror of [`upstream`](Self::upstream), with the same repeats.
    pub fn downstream(&self, task: TaskId) -> impl Iterator<Item = TaskId> {
        neighbours(&self.dag, task, Outgoing)
    }

    /// `task`, and all that it needs.
    pub fn ancestors(&self, task: TaskId) -> TaskSet {
        self.reach(&[task], Incoming)
    }

    /// The output that is `path`, or else the nearest that holds it.
    pub fn owner(&self, path: PathId) -> Option<Owner> {
        self.ownership.owner(path)
    }

    /// Whether `path` is itself in some task's `creates`.
    pub fn is_output(&self, path: PathId) -> bool {
        self.owner(path).is_some_and(|owner| self.ownership.is_same_file(owner.output, path))
    }

    /// Whether tasks create files inside this input or output.
    pub fn holds_outputs(&self, directory: PathId) -> bool {
        self.ownership.holds_outputs(directory)
    }

    /// The outputs inside an input or output of `task` that do not count as part of it, sorted and
    /// relative to it. In an input, they are the task's own and those of tasks downstream. In an
    /// output, they are all that have a `creates` of their own.
    pub fn left_out(&self, task: TaskId, directory: PathId) -> &[String] {
        self.left_out.get(&(task, directory)).map_or(&[], Vec::as_slice)
    }

    pub(crate) fn reach(&self, start: &[TaskId], way: Direction) -> TaskSet {
        edges::reach(&self.dag, start, way)
    }
}

fn fixed_order(dag: &Dag) -> Result<Vec<TaskId>, Fault> {
    let tasks = (0..dag.node_count()).map(TaskId::new);
    let mut waiting: Vec<_> = tasks.clone().map(|t| neighbours(dag, t, Incoming).count()).collect();
    let mut order: Vec<_> = tasks.filter(|task| waiting[task.index()] == 0).collect();

    // Each pass places the tasks whose last need was placed by the pass before.
    let mut layer = 0..order.len();
    while !layer.is_empty() {
        for place in layer.clone() {
            for next in neighbours(dag, order[place], Outgoing) {
                waiting[next.index()] -= 1;
                if waiting[next.index()] == 0 {
                    order.push(next);
                }
            }
        }
        layer = layer.end..order.len();
        order[layer.clone()].sort_unstable();
    }

    if order.len() < dag.node_count() {
        return Err(Fault::Cycle(cycle::find(dag, |task| waiting[task.index()] > 0)));
    }
    Ok(order)
}
