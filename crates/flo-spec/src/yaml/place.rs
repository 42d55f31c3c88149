//! Finds a node, or a piece of a scalar, in the file again.

use std::ops::Range;

use super::node::{Node, NodeId};
use super::{Outline, reader};
use crate::excerpt::line_around;

/// How far to look for a character: past a few escapes, of which it may itself be one.
const LOOKAHEAD: usize = 40;
/// More than an excerpt shows.
const LONGEST_PIECE: usize = 1024;

#[derive(Clone, Debug)]
pub(crate) struct NodePlace {
    node: NodeId,
    /// The scalar's text before the piece that is meant.
    before: String,
    /// Empty for a list or a mapping.
    piece: String,
}

impl Node<'_> {
    pub(crate) fn place(&self) -> NodePlace {
        self.place_of(0..self.text().map_or(0, str::len))
    }

    /// The place of some bytes of a scalar's text.
    pub(crate) fn place_of(&self, range: Range<usize>) -> NodePlace {
        let part = |range| self.text().and_then(|text| text.get(range)).unwrap_or_default();
        let (before, piece): (&str, &str) = (part(0..range.start), part(range));
        let piece = &piece[..piece.floor_char_boundary(LONGEST_PIECE)];
        NodePlace { node: self.id, before: before.into(), piece: piece.into() }
    }
}

impl NodePlace {
    pub(crate) fn file(&self) -> u16 {
        self.node.file
    }

    pub(crate) fn span_in(&self, file: &str) -> Option<Range<usize>> {
        let outline = Outline::of(file, self.file()).ok()?;
        let node = reader::offset_of(file, outline.part(self.node.part)?, self.node.order)?;
        let piece = self.piece.trim_ascii();
        let Some(first) = piece.chars().next() else {
            return Some(node..line_around(file, node).end);
        };
        let piece_start = skip_over(file, start_of_text(file, node)?, &self.before);
        let start = find_written(file, piece_start, first).unwrap_or(piece_start);
        Some(start..skip_over(file, start, piece.lines().next().unwrap_or(piece)))
    }
}

/// Where the text of the scalar at `offset` starts: after its anchor, tag, quote or header.
fn start_of_text(file: &str, offset: usize) -> Option<usize> {
    let mut rest = file.get(offset..)?;
    while rest.starts_with(['&', '!']) {
        rest = rest.split_once([' ', '\t', '\n'])?.1.trim_ascii_start();
    }
    if rest.starts_with(['|', '>']) {
        rest = rest.split_once('\n')?.1;
    } else {
        rest = rest.strip_prefix(['\'', '"']).unwrap_or(rest);
    }
    Some(file.len() - rest.len())
}

/// Follows `text` through its written form, which differs by white space and escapes.
fn skip_over(file: &str, start: usize, text: &str) -> usize {
    text.chars().filter(|character| !character.is_ascii_whitespace()).fold(
        start,
        |at, character| {
            find_written(file, at, character).map_or(at, |found| found + character.len_utf8())
        },
    )
}

fn find_written(file: &str, start: usize, wanted: char) -> Option<usize> {
    let rest = file[start..].char_indices();
    let mut near = rest.filter(|(_, character)| !character.is_ascii_whitespace()).take(LOOKAHEAD);
    near.find(|&(_, character)| character == wanted).map(|(offset, _)| start + offset)
}
