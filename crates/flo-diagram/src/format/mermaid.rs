//! For Mermaid, which many sites draw within Markdown.

use crate::{Diagram, Edge, Kind};

pub fn mermaid(diagram: &Diagram) -> String {
    let mut text = "flowchart TD\n".to_owned();
    for (place, node) in diagram.nodes.iter().enumerate() {
        let label = node.label.lines().map(escaped).collect::<Vec<_>>().join("<br>");
        let (open, close) = match node.label.kind {
            Kind::Task => ("(", ")"),
            Kind::Junction => ("([", "])"),
            Kind::Fold => ("[[", "]]"),
        };
        text += &format!("  n{place}{open}\"{label}\"{close}\n");
    }
    text.extend(diagram.edges.iter().map(|Edge { from, to }| format!("  n{from} --> n{to}\n")));
    text
}

/// A label may hold HTML, Markdown, formulas and icons, so few signs can stand as they are.
fn escaped(text: &str) -> String {
    let mut escaped = String::new();
    for (place, character) in text.char_indices() {
        let is_in_word = || {
            text[..place].ends_with(char::is_alphanumeric)
                && text[place + 1..].starts_with(char::is_alphanumeric)
        };
        let is_plain = match character {
            '_' | '.' | '-' => is_in_word(),
            _ => !character.is_ascii_punctuation() || "/,=".contains(character),
        };
        match is_plain {
            true => escaped.push(character),
            false => escaped += &format!("#{};", u32::from(character)),
        }
    }
    escaped
}
