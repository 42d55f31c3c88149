//! For the terminal: a line for each node, below those that it needs.

use renderdag::{Ancestor, GraphRowRenderer, Renderer};

use crate::{Diagram, Edge, Kind, Label};

/// Nobody can follow more lines than this, side by side.
const MOST_LANES: u64 = 16;

pub fn text(diagram: &Diagram) -> String {
    drawn(diagram).unwrap_or_else(|| listed(diagram))
}

/// With lines, as in the log of a version control system.
fn drawn(Diagram { nodes, edges }: &Diagram) -> Option<String> {
    edges.iter().all(|edge| edge.from < edge.to).then_some(())?;
    let mut renderer = GraphRowRenderer::new().output().with_min_row_height(1).build_box_drawing();
    let mut text = String::new();
    for (place, node) in nodes.iter().enumerate() {
        let own = &edges[edges.partition_point(|edge| edge.from < place)..];
        let own = own.iter().take_while(|edge| edge.from == place);
        let followers: Vec<_> = own.map(|edge| Ancestor::Parent(edge.to)).collect();
        (renderer.width(Some(&place), Some(&followers)) <= 2 * MOST_LANES + 1).then_some(())?;
        let sign = match node.label.kind {
            Kind::Task => "●",
            Kind::Junction => "○",
            Kind::Fold => "◆",
        };
        text += &renderer.next_row(place, followers, sign.to_owned(), line(&node.label));
    }
    Some(text)
}

fn listed(Diagram { nodes, edges }: &Diagram) -> String {
    let mut entries: Vec<_> = nodes.iter().map(|node| line(&node.label) + "\n").collect();
    for &Edge { from, to } in edges {
        entries[to] += &format!("  needs {}\n", line(&nodes[from].label));
    }
    entries.concat()
}

fn line(Label { title, remark, .. }: &Label) -> String {
    remark.as_ref().map_or(title.clone(), |remark| format!("{title} ({remark})"))
}
