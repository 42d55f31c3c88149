//! For the terminal: a line for each node, below those that it needs.

use renderdag::{Ancestor, GraphRowRenderer, Renderer};

use crate::{Diagram, Edge, Kind, Label};

/// Nobody can follow more lines than this, side by side.
const MOST_LANES: u64 = 16;

pub fn text(diagram: &Diagram) -> String {
    drawn(diagram).unwrap_or_else(|| listed(diagram))
}

/// With lines, as in the log of a version control system.
fn drawn(diagram: &Diagram) -> Option<String> {
    let order = Some(by_branches(diagram)).filter(|it| it.len() == diagram.nodes.len())?;
    let mut renderer = GraphRowRenderer::new().output().with_min_row_height(1).build_box_drawing();
    let mut text = String::new();
    for place in order {
        let node = &diagram.nodes[place];
        let followers: Vec<_> = followers(diagram, place).map(Ancestor::Parent).collect();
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

/// Follows each branch as far as it can before it begins another. It leaves a cycle out.
fn by_branches(diagram: &Diagram) -> Vec<usize> {
    let mut needs = vec![0; diagram.nodes.len()];
    diagram.edges.iter().for_each(|edge| needs[edge.to] += 1);
    let mut ready: Vec<_> = (0..needs.len()).rev().filter(|&node| needs[node] == 0).collect();
    let next = || {
        let node = ready.pop()?;
        for follower in followers(diagram, node).rev() {
            needs[follower] -= 1;
            ready.extend((needs[follower] == 0).then_some(follower));
        }
        Some(node)
    };
    std::iter::from_fn(next).collect()
}

fn followers(
    Diagram { edges, .. }: &Diagram,
    node: usize,
) -> impl DoubleEndedIterator<Item = usize> {
    let [start, end] = [node, node + 1].map(|it| edges.partition_point(|edge| edge.from < it));
    edges[start..end].iter().map(|edge| edge.to)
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
