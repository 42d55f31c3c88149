//! Nodes, each for some tasks, and the edges between them.

use std::collections::BTreeSet;
use std::hash::Hash;

use flo_spec::TaskId;
use foldhash::HashSet;
use indexmap::IndexMap;

use crate::{Label, Subject};

#[derive(Debug)]
pub struct Diagram {
    /// By their layers.
    pub nodes: Vec<Node>,
    /// Sorted. One leads backwards only if the tasks of two nodes need each other in turn.
    pub edges: Vec<Edge>,
}

#[derive(Debug)]
pub struct Node {
    /// At least one, in the fixed order.
    pub tasks: Vec<TaskId>,
    pub label: Label,
    /// The greatest distance from a node that needs none.
    pub(crate) layer: usize,
}

/// From the place of a node to that of one which needs it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Edge {
    pub from: usize,
    pub to: usize,
}

impl Diagram {
    pub fn node_with(&self, task: TaskId) -> Option<&Node> {
        self.nodes.iter().find(|node| node.tasks.contains(&task))
    }

    /// Tasks with the same `key` share a node.
    pub(crate) fn by<K: Hash + Eq>(subject: &Subject<'_>, key: impl Fn(TaskId) -> K) -> Self {
        let Subject { workflow, graph, tasks, focus } = subject;
        let mut folds = IndexMap::<_, Vec<_>, foldhash::fast::RandomState>::default();
        let mut fold_of = vec![None; workflow.tasks.len()];
        for &task in tasks {
            let fold = folds.entry((Some(task) != *focus).then(|| key(task)));
            fold_of[task.index()] = Some(fold.index());
            fold.or_default().push(task);
        }
        let edge = |from: TaskId, to: TaskId| {
            Some(Edge { from: fold_of[from.index()]?, to: fold_of[to.index()]? })
        };
        let edges =
            tasks.iter().flat_map(|&to| graph.upstream(to).filter_map(move |it| edge(it, to)));
        let edges: HashSet<_> = edges.filter(|edge| edge.from != edge.to).collect();

        let node =
            |(tasks, layer): (Vec<_>, _)| Node { label: Label::of(workflow, &tasks), tasks, layer };
        let layers = layers(folds.len(), &edges);
        Self::by_layers(folds.into_values().zip(layers).map(node), edges)
    }

    fn by_layers(nodes: impl Iterator<Item = Node>, edges: HashSet<Edge>) -> Self {
        let mut nodes: Vec<_> = nodes.enumerate().collect();
        nodes.sort_by_key(|(_, node)| node.layer);
        let mut places = vec![0; nodes.len()];
        nodes.iter().enumerate().for_each(|(new, &(old, _))| places[old] = new);
        let moved = |Edge { from, to }| Edge { from: places[from], to: places[to] };
        let mut edges: Vec<_> = edges.into_iter().map(moved).collect();
        edges.sort_unstable();
        Self { nodes: nodes.into_iter().map(|(_, node)| node).collect(), edges }
    }
}

/// A cycle is broken at its first node.
fn layers(count: usize, edges: &HashSet<Edge>) -> Vec<usize> {
    let (mut needs, mut followers) = (vec![0; count], vec![Vec::new(); count]);
    for edge in edges {
        needs[edge.to] += 1;
        followers[edge.from].push(edge.to);
    }
    let (mut ready, mut waiting): (BTreeSet<_>, BTreeSet<_>) =
        (0..count).partition(|&node| needs[node] == 0);
    let mut layers = vec![0; count];
    while let Some(node) = ready.pop_first().or_else(|| waiting.pop_first()) {
        for &next in &followers[node] {
            if waiting.contains(&next) {
                layers[next] = layers[next].max(layers[node] + 1);
                needs[next] -= 1;
                ready.extend((needs[next] == 0).then(|| waiting.take(&next)).flatten());
            }
        }
    }
    layers
}
