//! The graph, laid out.

use std::collections::VecDeque;
use std::sync::Arc;

use flo_diagram::{Edge, Frame, Kind, Layout, Outline};
use parking_lot::Mutex;
use serde::{Deserialize, Serialize};

use super::summary::{Tally, tally};
use crate::refusal::Refusal;
use crate::snapshot::{Snapshot, State};

#[derive(Deserialize)]
pub(crate) struct Query {
    around: Option<String>,
}

#[derive(Serialize)]
pub(crate) struct Graph {
    width: f64,
    height: f64,
    is_sideways: bool,
    nodes: Vec<Node>,
    edges: Vec<Arrow>,
}

#[derive(Serialize)]
struct Node {
    /// That of its first task.
    id: String,
    kind: &'static str,
    title: String,
    lines: Vec<String>,
    state: State,
    tally: Tally,
    /// Left, top, width and height.
    frame: [f64; 4],
}

#[derive(Serialize)]
struct Arrow {
    from: usize,
    to: usize,
    path: String,
}

pub(crate) fn graph(snapshot: &Snapshot, query: &Query) -> Result<Graph, Refusal> {
    let diagram = snapshot.diagram(query.around.as_deref())?;
    let Layout { width, height, frames, paths, is_sideways } = &*layout(diagram.outline());
    let node = |(node, &Frame { left, top, width, height }): (&flo_diagram::Node, _)| {
        let tally = tally(snapshot, node.tasks.iter().copied().filter(|&it| snapshot.counts(it)));
        Node {
            id: snapshot.id(leader(snapshot, node)).to_owned(),
            kind: match node.label.kind {
                Kind::Task => "task",
                Kind::Junction => "junction",
                Kind::Fold => "fold",
            },
            title: node.label.title.clone(),
            lines: node.label.short_lines().collect(),
            state: tally.keys().next().copied().unwrap_or_else(|| snapshot.state(node.tasks[0])),
            tally,
            frame: [left, top, width, height],
        }
    };
    let arrow = |(&Edge { from, to }, path): (_, &String)| Arrow { from, to, path: path.clone() };
    Ok(Graph {
        width: *width,
        height: *height,
        is_sideways: *is_sideways,
        nodes: diagram.nodes.iter().zip(frames).map(node).collect(),
        edges: diagram.edges.iter().zip(paths).map(arrow).collect(),
    })
}

/// The task by whose id the page knows a node.
pub(super) fn leader(snapshot: &Snapshot, node: &flo_diagram::Node) -> flo_spec::TaskId {
    node.tasks.iter().copied().find(|&task| snapshot.counts(task)).unwrap_or(node.tasks[0])
}

/// A run changes the states many times, and the outline hardly ever.
fn layout(outline: Outline) -> Arc<Layout> {
    const KEPT: usize = 4;
    static RECENT: Mutex<VecDeque<(Outline, Arc<Layout>)>> = Mutex::new(VecDeque::new());
    let mut recent = RECENT.lock();
    if let Some((_, layout)) = recent.iter().find(|(known, _)| *known == outline) {
        return Arc::clone(layout);
    }
    let layout = Arc::new(Layout::of(&outline));
    recent.push_front((outline, Arc::clone(&layout)));
    recent.truncate(KEPT);
    layout
}
