//! Places for nodes and edges, in pixels. dagre does the work.
//!
//! All is worked out from the top down. For layers from left to right, the axes are swapped before
//! and after.

use dagre::graph::{Graph, GraphOptions};
use dagre::{EdgeLabel, LayoutOptions, NodeLabel, Point};

use crate::{Diagram, Edge, Node};

/// Of the usual monospaced fonts, at 12 pixels.
const COLUMN_WIDTH: f64 = 7.25;
/// With room for a sign of the state.
const PADDING: f64 = 48.0;
const NODE_HEIGHT: f64 = 44.0;
const MARGIN: f64 = 12.0;
const NODE_GAP: f64 = 22.0;
const LAYER_GAP: f64 = 52.0;
/// An arrowhead needs a straight end.
const ARROW: f64 = 6.0;
/// Of the room that a picture is likely to get.
const ASPECT: f64 = 1.2;

/// All that a layout depends on.
#[derive(Clone, Debug, PartialEq)]
pub struct Outline {
    widths: Vec<f64>,
    edges: Vec<Edge>,
    is_sideways: bool,
}

/// In the order of the diagram's nodes and edges.
#[derive(Debug, Default)]
pub struct Layout {
    pub width: f64,
    pub height: f64,
    pub frames: Vec<Frame>,
    /// As the `d` of an SVG path.
    pub paths: Vec<String>,
    /// Whether the layers go from left to right.
    pub is_sideways: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Frame {
    pub left: f64,
    pub top: f64,
    pub width: f64,
    pub height: f64,
}

impl Diagram {
    pub fn outline(&self) -> Outline {
        let widths = self.nodes.iter().map(width).collect();
        Outline { widths, edges: self.edges.clone(), is_sideways: self.is_better_sideways() }
    }

    /// Names are wide, so a layer of many nodes makes a better column than a row.
    fn is_better_sideways(&self) -> bool {
        let (mut down, mut sideways) = ([0.0; 2], [0.0; 2]);
        for layer in self.nodes.chunk_by(|a, b| a.layer == b.layer) {
            let row: f64 = layer.iter().map(|node| width(node) + NODE_GAP).sum();
            let column = layer.len() as f64 * (NODE_HEIGHT + NODE_GAP);
            let widest = layer.iter().map(width).fold(0.0, f64::max);
            down = [row.max(down[0]), down[1] + NODE_HEIGHT + LAYER_GAP];
            sideways = [sideways[0] + widest + LAYER_GAP, column.max(sideways[1])];
        }
        let room = |[width, height]: [f64; 2]| width.max(height * ASPECT);
        // A small graph is legible either way.
        room(down) > room(sideways).max(1_000.0)
    }
}

fn width(node: &Node) -> f64 {
    (node.label.columns() as f64 * COLUMN_WIDTH + PADDING).round()
}

impl Layout {
    /// The diagram must [fit](Diagram::fits).
    pub fn of(outline: &Outline) -> Self {
        let &Outline { ref widths, ref edges, is_sideways } = outline;
        if widths.is_empty() {
            return Self::default();
        }
        let graph = arranged(outline);
        let frame = |place: usize| Frame::of(graph.node(&place.to_string()).cloned());
        let frames: Vec<_> = (0..widths.len()).map(frame).collect();
        let route = |Edge { from, to }: &Edge| {
            graph.edge(&from.to_string(), &to.to_string(), None).map_or(&[][..], |it| &it.points)
        };
        let corners =
            frames.iter().map(|it| Point { x: it.left + it.width, y: it.top + it.height });
        let points = corners.chain(edges.iter().flat_map(route).cloned());
        let [width, height] = points.fold([0.0; 2], |[x, y], it| [it.x.max(x), it.y.max(y)]);
        let [width, height] = turned([width, height].map(|it| it.ceil() + MARGIN), is_sideways);
        Self {
            width,
            height,
            paths: edges.iter().map(|it| path(&frames, *it, route(it), is_sideways)).collect(),
            frames: frames.iter().map(|frame| frame.turned(is_sideways)).collect(),
            is_sideways,
        }
    }
}

fn arranged(outline: &Outline) -> Graph<NodeLabel, EdgeLabel> {
    let options = GraphOptions { directed: true, multigraph: true, compound: false };
    let mut graph = Graph::with_options(options);
    for (place, &width) in outline.widths.iter().enumerate() {
        let [width, height] = turned([width, NODE_HEIGHT], outline.is_sideways);
        graph.set_node(place.to_string(), Some(NodeLabel { width, height, ..Default::default() }));
    }
    for Edge { from, to } in &outline.edges {
        graph.set_edge(from.to_string(), to.to_string(), Some(EdgeLabel::default()), None);
    }
    let options = LayoutOptions {
        nodesep: NODE_GAP,
        edgesep: NODE_GAP / 2.0,
        ranksep: LAYER_GAP,
        marginx: MARGIN,
        marginy: MARGIN,
        ..LayoutOptions::default()
    };
    dagre::layout(&mut graph, Some(options));
    graph
}

impl Frame {
    fn of(node: Option<NodeLabel>) -> Self {
        let NodeLabel { x, y, width, height, .. } = node.unwrap_or_default();
        let start = |centre: Option<f64>, size: f64| centre.unwrap_or(0.0) - size / 2.0;
        Self { left: start(x, width), top: start(y, height), width, height }
    }

    pub(crate) fn centre(self) -> Point {
        Point { x: self.left + self.width / 2.0, y: self.top + self.height / 2.0 }
    }

    fn turned(self, is_sideways: bool) -> Self {
        let [[left, top], [width, height]] =
            [[self.left, self.top], [self.width, self.height]].map(|it| turned(it, is_sideways));
        Self { left, top, width, height }
    }
}

/// Straight through each layer, so that it meets no node, and curved between them.
fn path(frames: &[Frame], edge: Edge, route: &[Point], is_sideways: bool) -> String {
    let (from, to) = (frames[edge.from], frames[edge.to]);
    let half = |size: f64| (size / 2.0).copysign(to.centre().y - from.centre().y);
    let reach = |y: f64| {
        let layer = frames.iter().filter(|frame| (frame.centre().y - y).abs() < 1.0);
        half(layer.map(|frame| frame.height).fold(0.0, f64::max))
    };
    let at = |x, y| {
        let [x, y] = turned([x, y], is_sideways);
        format!("{x:.0},{y:.0}")
    };
    // The route has its two ends, and a point in each gap and each layer between them.
    let passes = route.iter().take(route.len().saturating_sub(1)).skip(2).step_by(2).cloned();
    let (mut last, end) = (from.centre(), to.centre());
    let mut path = format!("M{}", at(last.x, last.y + half(from.height)));
    for next in passes.chain([to.centre()]) {
        let (exit, entry) = (last.y + reach(last.y), next.y - reach(next.y) - half(2.0 * ARROW));
        let middle = exit.midpoint(entry);
        let [bend, turn] = [last.x, next.x].map(|x| at(x, middle));
        path += &format!("L{}C{bend} {turn} {}", at(last.x, exit), at(next.x, entry));
        last = next;
    }
    format!("{path}L{}", at(end.x, end.y - half(to.height)))
}

fn turned([x, y]: [f64; 2], is_sideways: bool) -> [f64; 2] {
    if is_sideways { [y, x] } else { [x, y] }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_edge_runs_from_border_to_border_in_both_directions() {
        for is_sideways in [false, true] {
            let edges = [(0, 1), (0, 2), (1, 2)].map(|(from, to)| Edge { from, to }).into();
            let layout =
                Layout::of(&Outline { widths: vec![80.0, 200.0, 100.0], edges, is_sideways });
            let [first, _, last] = layout.frames[..] else { panic!("{layout:?}") };
            let (start, end) = match is_sideways {
                false => {
                    ([first.centre().x, first.top + first.height], [last.centre().x, last.top])
                }
                true => {
                    ([first.left + first.width, first.centre().y], [last.left, last.centre().y])
                }
            };
            let path = &layout.paths[1];
            assert!(path.starts_with(&format!("M{:.0},{:.0}L", start[0], start[1])), "{path}");
            assert!(path.ends_with(&format!("L{:.0},{:.0}", end[0], end[1])), "{path}");
            assert_eq!(layout.width > layout.height, is_sideways);
        }
    }
}
