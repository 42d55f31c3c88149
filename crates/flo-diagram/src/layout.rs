//! Places for nodes and edges, from the top down, in pixels. dagre does the work.

use dagre::graph::{Graph, GraphOptions};
use dagre::{EdgeLabel, LayoutOptions, NodeLabel, Point};
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use crate::{Diagram, Edge, Node};

/// Of the usual monospaced fonts, at 12 pixels.
const COLUMN_WIDTH: f64 = 7.25;
const MOST_COLUMNS: usize = 32;
/// With room for a sign of the state.
const PADDING: f64 = 48.0;
const NODE_HEIGHT: f64 = 44.0;
const MARGIN: f64 = 12.0;

/// All that a layout depends on.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Outline {
    columns: Vec<usize>,
    edges: Vec<Edge>,
}

/// In the order of the diagram's nodes and edges.
#[derive(Debug, Default)]
pub struct Layout {
    pub width: f64,
    pub height: f64,
    pub frames: Vec<Frame>,
    /// As the `d` of an SVG path.
    pub paths: Vec<String>,
}

#[derive(Clone, Copy, Debug)]
pub struct Frame {
    pub left: f64,
    pub top: f64,
    pub width: f64,
    pub height: f64,
}

impl Node {
    /// The lines of its label, as they fit into its frame.
    pub fn short_lines(&self) -> impl Iterator<Item = String> {
        self.label.lines().map(shortened)
    }
}

impl Diagram {
    pub fn outline(&self) -> Outline {
        let columns = |node: &Node| node.short_lines().map(|it| it.width()).max().unwrap_or(0);
        Outline { columns: self.nodes.iter().map(columns).collect(), edges: self.edges.clone() }
    }
}

impl Layout {
    /// The diagram must [fit](Diagram::fits).
    pub fn of(Outline { columns, edges }: &Outline) -> Self {
        if columns.is_empty() {
            return Self::default();
        }
        let options = GraphOptions { directed: true, multigraph: true, compound: false };
        let mut graph = Graph::with_options(options);
        for (place, &columns) in columns.iter().enumerate() {
            let width = (columns as f64 * COLUMN_WIDTH + PADDING).round();
            let node = NodeLabel { width, height: NODE_HEIGHT, ..NodeLabel::default() };
            graph.set_node(place.to_string(), Some(node));
        }
        for Edge { from, to } in edges {
            graph.set_edge(from.to_string(), to.to_string(), Some(EdgeLabel::default()), None);
        }
        let (nodesep, edgesep, ranksep, marginx, marginy) = (24.0, 14.0, 48.0, MARGIN, MARGIN);
        let spacing =
            LayoutOptions { nodesep, edgesep, ranksep, marginx, marginy, ..Default::default() };
        dagre::layout(&mut graph, Some(spacing));

        let frame = |place: usize| Frame::of(graph.node(&place.to_string()).cloned());
        let frames: Vec<_> = (0..columns.len()).map(frame).collect();
        let route = |Edge { from, to }: &Edge| {
            graph.edge(&from.to_string(), &to.to_string(), None).map_or(&[][..], |it| &it.points)
        };
        let rights = frames.iter().map(|it| it.left + it.width);
        let rights = rights.chain(edges.iter().flat_map(route).map(|point| point.x));
        Self {
            width: rights.fold(0.0, f64::max).ceil() + MARGIN,
            height: frames.iter().map(|it| it.top + it.height).fold(0.0, f64::max) + MARGIN,
            paths: edges.iter().map(|it| path(frames[it.from], route(it), frames[it.to])).collect(),
            frames,
        }
    }
}

impl Frame {
    fn of(node: Option<NodeLabel>) -> Self {
        let NodeLabel { x, y, width, height, .. } = node.unwrap_or_default();
        let start = |centre: Option<f64>, size: f64| (centre.unwrap_or(0.0) - size / 2.0).round();
        Self { left: start(x, width), top: start(y, height), width, height }
    }

    pub(crate) fn centre(self) -> Point {
        Point { x: self.left + self.width / 2.0, y: self.top + self.height / 2.0 }
    }
}

/// Straight through each layer, so that it meets no node, and curved between them.
fn path(from: Frame, route: &[Point], to: Frame) -> String {
    let (from, to) = (from.centre(), to.centre());
    let half = (NODE_HEIGHT / 2.0).copysign(to.y - from.y);
    // The route has its two ends, and a point in each gap and each layer between them.
    let in_layers = route.iter().take(route.len().saturating_sub(1)).skip(2).step_by(2);
    let mut last = Point { x: from.x, y: from.y + half };
    let mut path = format!("M{:.0},{:.0}", last.x, last.y);
    for (&Point { x, y }, goes_on) in in_layers.map(|it| (it, true)).chain([(&to, false)]) {
        let (entry, exit) = (y - half, y + half);
        // An arrowhead needs a straight end.
        let end = entry - half / 4.0;
        let middle = last.y.midpoint(end);
        path += &format!("C{:.0},{middle:.0} {x:.0},{middle:.0} {x:.0},{end:.0}", last.x);
        path += &format!("V{:.0}", if goes_on { exit } else { entry });
        last = Point { x, y: exit };
    }
    path
}

/// The end of a path says the most.
fn shortened(text: &str) -> String {
    if text.width() <= MOST_COLUMNS {
        return text.to_owned();
    }
    let mut end = within(text.chars().rev(), MOST_COLUMNS * 2 / 3);
    end.reverse();
    within(text.chars(), MOST_COLUMNS / 3).into_iter().chain(['…']).chain(end).collect()
}

fn within(characters: impl Iterator<Item = char>, mut columns: usize) -> Vec<char> {
    let fits =
        |it: &char| columns.checked_sub(it.width().unwrap_or(0)).map(|it| columns = it).is_some();
    characters.take_while(fits).collect()
}
