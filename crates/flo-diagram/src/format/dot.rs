//! For Graphviz.

use crate::{Diagram, Edge, Kind};

pub fn dot(diagram: &Diagram) -> String {
    let mut text = "digraph flo {\n  node [shape=box, style=rounded];\n".to_owned();
    for (place, node) in diagram.nodes.iter().enumerate() {
        let label = node.label.lines().map(escaped).collect::<Vec<_>>().join("\\n");
        let look = match node.label.kind {
            Kind::Task => "",
            Kind::Junction => ", style=\"rounded,dashed\"",
            Kind::Fold => ", peripheries=2",
        };
        text += &format!("  n{place} [label=\"{label}\"{look}];\n");
    }
    text.extend(diagram.edges.iter().map(|Edge { from, to }| format!("  n{from} -> n{to};\n")));
    text + "}\n"
}

/// Graphviz reads HTML entities in a plain label too.
fn escaped(text: &str) -> String {
    text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}
