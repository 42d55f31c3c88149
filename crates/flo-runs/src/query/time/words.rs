//! Cuts a period into words.

use std::ops::Range;

use crate::query::{Flaw, SyntaxError};

const LONGEST: usize = 256;

/// In lower case, and with a place among them.
#[derive(Clone, Debug)]
pub(super) struct Words {
    text: String,
    spans: Vec<Range<usize>>,
    place: usize,
}

impl Words {
    pub(super) fn of(text: &str) -> Result<Self, SyntaxError> {
        if text.len() > LONGEST {
            return Err(Flaw::TooLong(LONGEST).at(text.floor_char_boundary(LONGEST)..text.len()));
        }
        let text = text.to_ascii_lowercase();
        let is_digit = |at: usize| text.as_bytes().get(at).is_some_and(u8::is_ascii_digit);
        let (mut spans, mut start) = (Vec::new(), 0);
        for (at, c) in text.char_indices().chain([(text.len(), ' ')]) {
            // As in `2026-03-01T09:30`.
            let joins_time = c == 't' && at > 0 && is_digit(at - 1) && is_digit(at + 1);
            if c.is_whitespace() || c == ',' || joins_time {
                spans.extend(Some(start..at).filter(|span| !span.is_empty()));
                start = at + c.len_utf8();
            }
        }
        Ok(Self { text, spans, place: 0 })
    }

    /// The word that is `ahead` of the next. Past the end it is empty.
    pub(super) fn peek(&self, ahead: usize) -> &str {
        self.spans.get(self.place + ahead).map_or("", |span| &self.text[span.clone()])
    }

    pub(super) fn skip(&mut self, count: usize) {
        self.place += count;
    }

    /// Moves past the next word if `parse` makes something of it.
    pub(super) fn take<T>(&mut self, parse: impl FnOnce(&str) -> Option<T>) -> Option<T> {
        parse(self.peek(0)).inspect(|_| self.skip(1))
    }

    pub(super) fn eat(&mut self, word: &str) -> bool {
        self.take(|next| (next == word).then_some(())).is_some()
    }

    pub(super) fn expect(&mut self, word: &'static str) -> Result<(), SyntaxError> {
        if self.eat(word) { Ok(()) } else { Err(self.error(Flaw::NoWord(word))) }
    }

    pub(super) fn end(&self) -> Result<(), SyntaxError> {
        if self.peek(0).is_empty() { Ok(()) } else { Err(self.error(Flaw::NoTime)) }
    }

    pub(super) fn place(&self) -> usize {
        self.place
    }

    /// At the next word.
    pub(super) fn error(&self, flaw: Flaw) -> SyntaxError {
        self.error_since(self.place, flaw)
    }

    /// At the words that have been read since `place`, or else at the next.
    pub(super) fn error_since(&self, place: usize, flaw: Flaw) -> SyntaxError {
        let end = self.spans.last().map_or(0, |span| span.end);
        let span = |place| self.spans.get(place).cloned().unwrap_or(end..end);
        flaw.at(span(place).start..span(self.place.saturating_sub(1).max(place)).end)
    }
}
