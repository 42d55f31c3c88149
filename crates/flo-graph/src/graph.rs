//! The finished graph, and its fixed order.

use flo_spec::{PathId, TaskId, Workflow};
use petgraph::Direction::{self, Incoming, Outgoing};

use crate::chains::{Chain, Chains, Updaters};
use crate::edges::{self, Dag, LeftOut, neighbours};
use crate::ownership::Ownership;
use crate::precedence::Precedence;
use crate::{Aliases, Fault, Owner, Step, TaskSet, cycle};

#[derive(Debug)]
pub struct Graph {
    dag: Dag,
    order: Vec<TaskId>,
    ownership: Ownership,
    left_out: LeftOut,
    chains: Chains,
    precedence: Precedence,
}

impl Graph {
    pub fn build(workflow: &Workflow, aliases: Aliases) -> Result<Self, Fault> {
        let ownership = Ownership::new(workflow, aliases)?;
        let updaters = Updaters::new(workflow, &ownership)?;
        let mut dag = edges::from_inputs(workflow, &ownership, &updaters);
        let mut left_out = LeftOut::new();
        edges::order_nested_outputs(&mut dag, &mut left_out, workflow, &ownership);
        edges::from_directories(&mut dag, &mut left_out, workflow, &ownership, &updaters);
        for names in left_out.values_mut() {
            names.sort_unstable();
            names.dedup();
        }
        let order = |dag: &Dag| {
            fixed_order(dag, workflow).map_err(|it| updaters.explain(it, workflow, &ownership))
        };
        let (mut chains, mut fixed) = (Chains::default(), order(&dag)?);
        if !updaters.is_empty() {
            chains = updaters.line_up(&mut dag, &fixed, workflow, &ownership);
            fixed = order(&dag)?;
        }
        Ok(Self {
            dag,
            order: fixed,
            ownership,
            left_out,
            chains,
            precedence: Precedence::default(),
        })
    }

    /// Puts each reader after the tasks whose runs it reads, as far as that makes no cycle.
    pub fn order_readers(&mut self, workflow: &Workflow, reads: Vec<(TaskId, Vec<TaskId>)>) {
        let mut dag = self.dag.clone();
        let precedence = Precedence::new(&mut dag, reads);
        if let Ok(order) = fixed_order(&dag, workflow) {
            (self.order, self.precedence) = (order, precedence);
        }
    }

    /// All tasks, by greatest distance from a task with no upstream, then by place in the file.
    pub fn order(&self) -> &[TaskId] {
        &self.order
    }

    /// The tasks that `task` needs directly. One that it needs for several reasons is repeated.
    pub fn upstream(&self, task: TaskId) -> impl Iterator<Item = TaskId> {
        neighbours(&self.dag, task, Incoming)
    }

    /// Those that it needs, and those whose runs it reads unless they [follow](Self::following) it.
    pub fn awaited(&self, task: TaskId) -> impl Iterator<Item = TaskId> {
        self.upstream(task).chain(self.precedence.earlier(task).iter().copied())
    }

    /// Sorted. Of the tasks whose runs it reads, itself and those that cannot run before it.
    pub fn following(&self, reader: TaskId) -> &[TaskId] {
        self.precedence.later(reader)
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

    pub fn chains(&self) -> &[Chain] {
        self.chains.all()
    }

    /// The chains that `task` is in, each with its place there. That of the creator is 0.
    pub fn chains_of(&self, task: TaskId) -> impl Iterator<Item = (&Chain, usize)> {
        self.chains.of(task)
    }

    /// Whether `path` is, or lies in, an output of another task that `task` changes.
    pub fn is_updated_by(&self, task: TaskId, path: PathId) -> bool {
        self.chains_of(task).any(|(chain, place)| {
            place > 0 && self.owner(path).is_some_and(|it| it.output == chain.output)
        })
    }

    pub(crate) fn reach(&self, start: &[TaskId], way: Direction) -> TaskSet {
        edges::reach(&self.dag, start, way)
    }
}

/// A group or an expansion adds nothing to a distance: it stands right after the last that it needs.
fn fixed_order(dag: &Dag, workflow: &Workflow) -> Result<Vec<TaskId>, Vec<Step>> {
    let tasks = workflow.task_ids();
    let mut waiting: Vec<_> = tasks.map(|t| neighbours(dag, t, Incoming).count()).collect();
    let ready = workflow.task_ids().filter(|task| waiting[task.index()] == 0);
    let (mut next_layer, mut order): (Vec<_>, Vec<_>) =
        ready.partition(|&it| workflow[it].does_work());

    // Each pass places the tasks whose last need was placed by the pass before.
    let mut done = 0;
    while done < order.len() || !next_layer.is_empty() {
        while let Some(&task) = order.get(done) {
            done += 1;
            for next in neighbours(dag, task, Outgoing) {
                waiting[next.index()] -= 1;
                if waiting[next.index()] == 0 {
                    if workflow[next].does_work() { &mut next_layer } else { &mut order }
                        .push(next);
                }
            }
        }
        next_layer.sort_unstable();
        order.append(&mut next_layer);
    }

    if order.len() < dag.node_count() {
        return Err(cycle::find(dag, |task| waiting[task.index()] > 0));
    }
    Ok(order)
}
