//! Names a cycle in full.

use flo_spec::TaskId;
use petgraph::Direction::Incoming;
use petgraph::visit::EdgeRef;

use crate::Step;
use crate::edges::{Dag, node};

/// One cycle among the tasks that are `stuck`: those that a topological sort could not place. It
/// starts at the task that is first in the file.
pub(crate) fn find(dag: &Dag, stuck: impl Fn(TaskId) -> bool) -> Vec<Step> {
    let mut place_in_walk = vec![None; dag.node_count()];
    let mut walk = Vec::new();
    let mut next = (0..dag.node_count()).map(TaskId::new).find(|&task| stuck(task));

    // Each stuck task needs another, so a walk upstream must meet itself.
    while let Some(task) = next {
        if let Some(start) = place_in_walk[task.index()].replace(walk.len()) {
            walk.drain(..start);
            break;
        }
        let needs = dag
            .edges_directed(node(task), Incoming)
            .map(|edge| (*edge.weight(), TaskId::new(edge.source().index())));
        let Some((field, needed)) = needs.filter(|&(_, needed)| stuck(needed)).min() else { break };
        walk.push(Step { task, field });
        next = Some(needed);
    }

    let first = (0..walk.len()).min_by_key(|&place| walk[place].task).unwrap_or_default();
    walk.rotate_left(first);
    walk
}
