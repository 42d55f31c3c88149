//! The line of the file that a message shows.

use std::ops::Range;
use std::path::Path;

use serde::{Deserialize, Serialize};

/// A longer line is cut to about this many bytes on either side of the start of the span.
const WINDOW: usize = 120;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Excerpt {
    /// The file, relative to the current directory.
    pub file: String,
    /// Counted from 1.
    pub line: usize,
    /// That one line without its end, or a window of it if it is huge.
    pub text: String,
    /// The bytes of `text` to underline.
    pub span: Range<usize>,
}

impl Excerpt {
    /// Shows the part of `span` that lies on its first line.
    pub fn new(file: &Path, source: &str, span: Range<usize>) -> Self {
        // What is missing at the end of the file is shown on the last line that has text.
        let start = source.floor_char_boundary(span.start).min(source.trim_ascii_end().len());
        let mut shown = line_around(source, start);
        if shown.len() > 2 * WINDOW {
            shown.start = source.floor_char_boundary(start.saturating_sub(WINDOW)).max(shown.start);
            shown.end = source.floor_char_boundary(start + WINDOW).min(shown.end);
        }
        let end = source.ceil_char_boundary(span.end.max(start + 1).min(shown.end));
        Self {
            file: file.display().to_string(),
            line: 1 + memchr::memchr_iter(b'\n', &source.as_bytes()[..start]).count(),
            span: start - shown.start..end - shown.start,
            text: source[shown].to_owned(),
        }
    }
}

/// The line that holds `offset`, without its end.
pub(crate) fn line_around(source: &str, offset: usize) -> Range<usize> {
    let (before, after) = source.as_bytes().split_at(offset.min(source.len()));
    let start = memchr::memrchr(b'\n', before).map_or(0, |newline| newline + 1);
    start..before.len() + memchr::memchr(b'\n', after).unwrap_or(after.len())
}
