//! Infers edges from paths.
//!
//! A task that names another's output needs that task, and a cycle of such edges is a fault. The
//! edges that come from directories are weaker: each is left out if it would close a cycle.

use std::collections::BTreeMap;

use flo_spec::{Field, Key, PathId, TaskId, Workflow};
use petgraph::Direction::{self, Incoming, Outgoing};
use petgraph::graph::{DiGraph, NodeIndex};

use crate::TaskSet;
use crate::chains::Updaters;
use crate::ownership::Ownership;

/// Edges point from a task to one that needs it. The weight is the part of the latter that is the
/// cause, if there is one.
pub(crate) type Dag = DiGraph<(), Option<Field>>;

/// For a task and a directory that it reads or creates, the names in it that are not its concern.
pub(crate) type LeftOut = BTreeMap<(TaskId, PathId), Vec<String>>;

pub(crate) fn node(task: TaskId) -> NodeIndex {
    NodeIndex::new(task.index())
}

pub(crate) fn neighbours(dag: &Dag, task: TaskId, way: Direction) -> impl Iterator<Item = TaskId> {
    dag.neighbors_directed(node(task), way).map(|node| TaskId::new(node.index()))
}

/// The tasks of `start`, and all that can be reached from them.
pub(crate) fn reach(dag: &Dag, start: &[TaskId], way: Direction) -> TaskSet {
    let mut reached = TaskSet::none(dag.node_count());
    let mut open = start.to_vec();
    while let Some(task) = open.pop() {
        if reached.insert(task) {
            open.extend(neighbours(dag, task, way));
        }
    }
    reached
}

/// A task needs the owner of each of its inputs, and if it only reads that, all who update it.
pub(crate) fn from_inputs(workflow: &Workflow, ownership: &Ownership, updaters: &Updaters) -> Dag {
    let mut dag = Dag::with_capacity(workflow.tasks.len(), workflow.tasks.len());
    for _ in workflow.task_ids() {
        dag.add_node(());
    }
    for task in workflow.task_ids() {
        let mut need = |needed, field| dag.add_edge(node(needed), node(task), Some(field));
        for (place, &input) in workflow[task].inputs.iter().enumerate() {
            let Some(owner) = ownership.owner(input) else { continue };
            // A source may lie inside the directory that its own task creates.
            if owner.task != task || ownership.is_same_file(owner.output, input) {
                let later = updaters.of(owner.output);
                let later = if later.binary_search(&task).is_ok() { &[] } else { later };
                for &needed in [&owner.task].into_iter().chain(later) {
                    need(needed, workflow[task].field_of_input(place));
                }
            }
        }
        let updates = workflow[task].links.updates.iter().enumerate();
        let creators = updates
            .filter_map(|(place, &it)| Some((ownership.owner(it)?.task, Key::Updates.at(place))));
        for (needed, field) in creators.chain(workflow[task].needs()) {
            need(needed, field);
        }
    }
    dag
}

/// If one task creates `d` and another `d/x`, the second runs later unless the first needs it.
pub(crate) fn order_nested_outputs(
    dag: &mut Dag,
    left_out: &mut LeftOut,
    workflow: &Workflow,
    ownership: &Ownership,
) {
    let paths = &workflow.paths;
    for task in workflow.task_ids() {
        for &directory in workflow[task].outputs.iter().filter(|&&d| ownership.holds_outputs(d)) {
            let needed = reach(dag, &[task], Incoming);
            let inputs = workflow[task].inputs.iter().copied();
            let read_inside: Vec<_> = inputs.filter(|&i| paths.is_within(i, directory)).collect();
            for nested in ownership.nested_in(workflow, directory) {
                let is_read = read_inside.iter().any(|&i| paths.is_within(nested.owner.output, i));
                if !is_read && !needed.contains(nested.owner.task) {
                    dag.add_edge(node(task), node(nested.owner.task), None);
                }
                left_out.entry((task, directory)).or_default().push(nested.name.to_owned());
            }
        }
    }
}

/// A task that reads a directory needs those that create files in it, unless they are downstream.
pub(crate) fn from_directories(
    dag: &mut Dag,
    left_out: &mut LeftOut,
    workflow: &Workflow,
    ownership: &Ownership,
    updaters: &Updaters,
) {
    // Of two tasks that would wait for each other, the one served first here runs second.
    for task in workflow.task_ids().rev() {
        let mut downstream = None;
        for (place, &directory) in workflow[task].inputs.iter().enumerate() {
            for nested in ownership.nested_in(workflow, directory) {
                let downstream = downstream.get_or_insert_with(|| reach(dag, &[task], Outgoing));
                let writers =
                    [&nested.owner.task].into_iter().chain(updaters.of(nested.owner.output));
                if writers.clone().any(|&writer| downstream.contains(writer)) {
                    left_out.entry((task, directory)).or_default().push(nested.name.to_owned());
                } else {
                    let field = Some(workflow[task].field_of_input(place));
                    for &writer in writers {
                        dag.add_edge(node(writer), node(task), field);
                    }
                }
            }
        }
    }
}
