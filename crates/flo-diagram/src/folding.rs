//! Which tasks share a node.

use flo_spec::TaskId;

use crate::{Diagram, Edge, Node, Subject};

/// Nobody reads a bigger picture, and the time to lay it out grows faster than it does.
const MOST_NODES: usize = 200;
/// An edge has a piece for each layer that it spans.
const MOST_EDGE_PIECES: usize = 1_000;
/// What is folded anyway may as well be legible at a glance.
const MOST_FOLDED_LAYERS: usize = 20;

impl Diagram {
    pub fn of_tasks(subject: &Subject<'_>) -> Self {
        Self::by(subject, |task| task)
    }

    /// A node for each task as it is written, so one for all instances of a `foreach`.
    pub fn of_families(subject: &Subject<'_>) -> Self {
        Self::by(subject, |task| subject.workflow[task].origin)
    }

    /// Whether it can have a [`Layout`](crate::Layout).
    pub fn fits(&self) -> bool {
        let span = |edge: &Edge| self.nodes[edge.from].layer.abs_diff(self.nodes[edge.to].layer);
        self.nodes.len() <= MOST_NODES
            && self.edges.iter().map(span).sum::<usize>() <= MOST_EDGE_PIECES
    }

    /// Folds nodes of a layer together until it [fits](Self::fits): those whose titles differ only
    /// in numbers, then those of a directory, then all, and at last ever more layers.
    pub fn fitted(self, subject: &Subject<'_>) -> Self {
        if self.fits() {
            return self;
        }
        let mut node_of = vec![0; subject.workflow.tasks.len()];
        for (place, node) in self.nodes.iter().enumerate() {
            node.tasks.iter().for_each(|task| node_of[task.index()] = place);
        }
        let node = |task: TaskId| &self.nodes[node_of[task.index()]];
        let folded = |kinship: fn(&str) -> String, layers: usize| {
            let key = |Node { layer, label, .. }: &Node| (layer / layers, kinship(&label.title));
            Self::by(subject, |task| key(node(task)))
        };
        let depth = self.depth();
        let thicknesses = std::iter::successors(Some(1), |it| (*it <= depth).then_some(it * 4));
        let within_layers = [without_numbers, directory].into_iter().map(|it| folded(it, 1));
        let mut tries = within_layers.chain(thicknesses.map(|it| folded(|_| String::new(), it)));
        // The last try has two nodes at most.
        let fitting = tries.find(|it| it.fits() && it.depth() < MOST_FOLDED_LAYERS);
        fitting.unwrap_or(self)
    }

    fn depth(&self) -> usize {
        self.nodes.last().map_or(0, |last| last.layer)
    }
}

fn without_numbers(title: &str) -> String {
    title.replace(|it: char| it.is_ascii_digit(), "")
}

fn directory(title: &str) -> String {
    without_numbers(title.rsplit_once('/').map_or("", |(directory, _)| directory))
}
