//! Text that knows which of its pieces are data.
//!
//! In a marked string each piece of data stands between two NULs, a character that no path or
//! command can hold. The marks travel inside the string, so they survive all that only moves text
//! around: concatenation, variables, loops, macros and captured blocks.

use std::borrow::Cow;
use std::ops::Range;

pub(crate) const MARK: char = '\0';

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Piece<'a> {
    Code(&'a str),
    Data(&'a str),
}

pub(crate) fn pieces(marked: &str) -> impl Iterator<Item = Piece<'_>> {
    let pieces = marked.split(MARK).enumerate();
    pieces.map(|(index, text)| if index % 2 == 0 { Piece::Code(text) } else { Piece::Data(text) })
}

pub(crate) fn has_data(marked: &str) -> bool {
    marked.contains(MARK)
}

/// The text without its marks, which is all code.
pub(crate) fn plain(marked: &str) -> Cow<'_, str> {
    if has_data(marked) { marked.replace(MARK, "").into() } else { marked.into() }
}

pub(crate) fn into_plain(mut marked: String) -> String {
    marked.retain(|character| character != MARK);
    marked
}

/// The whole text as one piece of data.
pub(crate) fn data(marked: &str) -> String {
    ["\0", &plain(marked), "\0"].concat()
}

/// A marked string taken apart, to be searched as plain text and cut without losing its marks.
#[derive(Debug)]
pub(crate) struct Marked<'a> {
    plain: Cow<'a, str>,
    /// In order, and not overlapping.
    data: Vec<Range<usize>>,
}

impl<'a> Marked<'a> {
    pub(crate) fn new(marked: &'a str) -> Self {
        let (mut data, mut offset) = (Vec::new(), 0);
        for piece in pieces(marked) {
            let (Piece::Code(text) | Piece::Data(text)) = piece;
            if let Piece::Data(_) = piece {
                data.push(offset..offset + text.len());
            }
            offset += text.len();
        }
        Self { plain: plain(marked), data }
    }

    pub(crate) fn plain(&self) -> &str {
        &self.plain
    }

    /// Whether any byte of `range` is data, or, for an empty range, any byte next to it.
    pub(crate) fn has_data_in(&self, range: Range<usize>) -> bool {
        self.data_in(range).next().is_some()
    }

    /// The marked form of `part`, which must be a slice of [`Self::plain`].
    pub(crate) fn part(&self, part: &str) -> String {
        let start = part.as_ptr().addr() - self.plain.as_ptr().addr();
        self.slice(start..start + part.len())
    }

    /// The marked form of a range of [`Self::plain`].
    pub(crate) fn slice(&self, range: Range<usize>) -> String {
        let mut marked = String::with_capacity(range.len() + 2);
        let mut done = range.start;
        for data in self.data_in(range.clone()) {
            marked.extend([&self.plain[done..data.start], "\0", &self.plain[data.clone()], "\0"]);
            done = data.end;
        }
        marked + &self.plain[done..range.end]
    }

    /// Empty data is kept: what is left of a path is a word, even if nothing is left.
    fn data_in(&self, range: Range<usize>) -> impl Iterator<Item = Range<usize>> {
        let Range { start, end } = range;
        let first = self.data.partition_point(|data| data.end < start);
        let touching = self.data[first..].iter().take_while(move |data| data.start <= end);
        touching.filter_map(move |data| {
            let shared = data.start.max(start)..data.end.min(end);
            (!shared.is_empty() || data.is_empty() || start == end).then_some(shared)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_slice_keeps_the_marks_of_what_it_covers() {
        let text = Marked::new("-i \0a b\0 -o");
        assert_eq!(text.plain(), "-i a b -o");
        assert_eq!(text.slice(0..3), "-i ");
        assert_eq!(text.slice(1..4), "i \0a\0");
        assert_eq!(text.slice(4..9), "\0 b\0 -o");
        assert_eq!(text.slice(4..4), "\0\0");
    }
}
