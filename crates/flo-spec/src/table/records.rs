//! Splits text into records and cells.
//!
//! The `csv` crate does not serve here: it lets an unclosed quote swallow the rest of the file, and
//! takes a quote after a space for text.

use std::borrow::Cow;
use std::ops::Range;

use memchr::{memchr, memchr2};

use super::{Flaw, Located, MOST_COLUMNS};

/// A line that is not blank, or several if a quoted cell has line breaks.
#[derive(Clone, Debug)]
pub(super) struct Record<'a> {
    /// Up to the last one that is not empty.
    pub(super) cells: Vec<Cow<'a, str>>,
    /// The number of cells as written, with the empty ones at the end.
    pub(super) width: usize,
    pub(super) follows_blank: bool,
    pub(super) source: &'a str,
    pub(super) span: Range<usize>,
}

impl Record<'_> {
    pub(super) fn filled(&self) -> impl Iterator<Item = &str> {
        self.cells.iter().map(AsRef::as_ref).filter(|cell: &&str| !cell.is_empty())
    }
}

/// Skips blank records, and ends after a flaw.
pub(super) struct Records<'a> {
    text: &'a str,
    position: usize,
    /// ASCII, so that it is never part of another character.
    separator: u8,
}

impl<'a> Records<'a> {
    pub(super) fn new(text: &'a str, position: usize, separator: u8) -> Self {
        Self { text, position, separator }
    }

    fn record(&mut self, follows_blank: bool) -> Result<Record<'a>, Located> {
        let start = self.position;
        let (mut cells, mut width) = (Vec::new(), 0);
        loop {
            let cell = self.cell()?;
            let end = self.position;
            if !cell.is_empty() {
                if width >= MOST_COLUMNS {
                    return Err((Flaw::TooManyColumns, start..start));
                }
                cells.resize(width, Cow::default());
                cells.push(cell);
            }
            width += 1;
            self.position += 1;
            if self.text.as_bytes().get(end) != Some(&self.separator) {
                let source = &self.text[start..end];
                return Ok(Record { cells, width, follows_blank, source, span: start..end });
            }
        }
    }

    /// Stops at the separator or the line end that follows the cell.
    fn cell(&mut self) -> Result<Cow<'a, str>, Located> {
        let end = self.next_boundary(self.position);
        let unpadded = self.text[self.position..end].trim_start_matches(is_space);
        if let Some(inside) = unpadded.strip_prefix('"').or_else(|| unpadded.strip_prefix("=\"")) {
            let start = end - inside.len();
            let unclosed = (Flaw::UnclosedQuote, start - 1..end);
            let Some(close) = self.closing_quote(start) else { return Err(unclosed) };
            let after = self.next_boundary(close);
            if self.text[close + 1..after].chars().all(is_space) {
                self.position = after;
                return Ok(unescape(&self.text[start..close]));
            }
            // Otherwise the quotes are part of the text, as in `"Big" Ben`.
            if close > end {
                return Err(unclosed);
            }
        }
        self.position = end;
        Ok(unpadded.trim_end_matches(is_space).into())
    }

    fn next_boundary(&self, start: usize) -> usize {
        let rest = &self.text.as_bytes()[start..];
        start + memchr2(self.separator, b'\n', rest).unwrap_or(rest.len())
    }

    fn closing_quote(&self, mut position: usize) -> Option<usize> {
        let bytes = self.text.as_bytes();
        loop {
            position += memchr(b'"', &bytes[position..])?;
            if bytes.get(position + 1) != Some(&b'"') {
                return Some(position);
            }
            position += 2;
        }
    }
}

impl<'a> Iterator for Records<'a> {
    type Item = Result<Record<'a>, Located>;

    fn next(&mut self) -> Option<Self::Item> {
        let mut follows_blank = false;
        while self.position < self.text.len() {
            match self.record(follows_blank) {
                Ok(record) if record.cells.is_empty() => follows_blank = true,
                Ok(record) => return Some(Ok(record)),
                Err(flaw) => {
                    self.position = self.text.len();
                    return Some(Err(flaw));
                }
            }
        }
        None
    }
}

pub(super) fn is_space(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{200b}' | '\u{feff}')
}

fn unescape(quoted: &str) -> Cow<'_, str> {
    if !quoted.contains('"') {
        return quoted.into();
    }
    // `="007"` keeps Excel from dropping the zeros. A careful writer quotes that once more.
    let constant = quoted.strip_prefix("=\"\"").and_then(|rest| rest.strip_suffix("\"\""));
    constant
        .filter(|it| !it.contains('"'))
        .map_or_else(|| quoted.replace("\"\"", "\"").into(), Cow::from)
}
