//! A finished picture, which needs no other program.

use svg::Document;
use svg::node::element::{Group, Marker, Path, Rectangle, Text, Title};

use crate::{Diagram, Frame, Kind, Layout, Node};

const INK: &str = "#1f2937";
const FAINT: &str = "#6b7280";
const LINE_HEIGHT: f64 = 15.0;

/// The diagram must [fit](Diagram::fits).
pub fn svg(diagram: &Diagram) -> String {
    let Layout { width, height, frames, paths, .. } = Layout::of(&diagram.outline());
    let arrow = Marker::new()
        .set("id", "arrow")
        .set("viewBox", "0 0 8 8")
        .set("refX", 8)
        .set("refY", 4)
        .set("markerWidth", 6)
        .set("markerHeight", 6)
        .set("orient", "auto")
        .add(Path::new().set("d", "M0,0L8,4L0,8Z").set("fill", FAINT));
    let edges = Group::new().set("fill", "none").set("stroke", FAINT).set("stroke-width", 1.25);
    let edge = |path| Path::new().set("d", path).set("marker-end", "url(#arrow)");
    let document = Document::new()
        .set("viewBox", (0, 0, width, height))
        .set("width", width)
        .set("height", height)
        .set("font-family", "Menlo, Consolas, DejaVu Sans Mono, monospace")
        .set("font-size", 12)
        .set("text-anchor", "middle")
        .add(arrow)
        .add(paths.into_iter().map(edge).fold(edges, Group::add));
    format!("{}\n", diagram.nodes.iter().zip(frames).map(node).fold(document, Document::add))
}

fn node((node, frame): (&Node, Frame)) -> Group {
    let card = |offset: f64| {
        Rectangle::new()
            .set("x", frame.left + offset)
            .set("y", frame.top + offset)
            .set("width", frame.width)
            .set("height", frame.height)
            .set("rx", 6)
            .set("fill", "white")
            .set("stroke", INK)
    };
    let group = Group::new().add(Title::new(node.label.lines().collect::<Vec<_>>().join(": ")));
    let group = match node.label.kind {
        Kind::Task => group.add(card(0.0)),
        Kind::Junction => group.add(card(0.0).set("stroke-dasharray", "4 3")),
        Kind::Fold => group.add(card(4.0)).add(card(0.0)),
    };
    let (centre, count) = (frame.centre(), node.label.lines().count() as f64);
    let line = |(text, (number, colour))| {
        let baseline = centre.y + 4.0 + (number - (count - 1.0) / 2.0) * LINE_HEIGHT;
        Text::new(text).set("x", centre.x).set("y", baseline).set("fill", colour)
    };
    node.label.short_lines().zip([(0.0, INK), (1.0, FAINT)]).map(line).fold(group, Group::add)
}
