//! Finds where YAML's tokens start and end, by the rules of libyaml, without keeping anything.
//!
//! It does not judge: on invalid text it goes on as best it can, and serde_yaml words the error.

use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Directive,
    /// `---`
    DocumentStart,
    /// `...`
    DocumentEnd,
    /// The `-` of a list.
    Item,
    /// The `:` after a key, or the `?` before one.
    Pair,
    Open,
    Close,
    Comma,
    Anchor,
    Alias,
    Tag,
    Bare,
    /// A scalar in quotes, or after `|` or `>`.
    Quoted,
    /// A tab where it counts as indentation.
    Tab,
}

#[derive(Clone, Debug)]
pub(super) struct Token {
    pub(super) kind: Kind,
    pub(super) span: Range<usize>,
    pub(super) column: usize,
}

pub(super) struct Tokens<'t> {
    bytes: &'t [u8],
    at: usize,
    line_start: usize,
    /// The columns of the open block lists and mappings.
    indents: Vec<usize>,
    /// The open `[` and `{`.
    brackets: Vec<u8>,
    key_may_start: bool,
    /// The column of what will be a key, if a `:` follows on this line.
    key_column: Option<usize>,
}

impl<'t> Tokens<'t> {
    pub(super) fn new(text: &'t str) -> Self {
        Self {
            bytes: text.as_bytes(),
            at: 0,
            line_start: 0,
            indents: Vec::new(),
            brackets: Vec::new(),
            key_may_start: true,
            key_column: None,
        }
    }

    /// At most the depth of the last token: a list that is not indented goes uncounted.
    pub(super) fn depth(&self) -> usize {
        self.indents.len() + self.brackets.len()
    }

    pub(super) fn innermost_bracket(&self) -> Option<u8> {
        self.brackets.last().copied()
    }

    fn scan(&mut self, first: u8) -> Kind {
        let in_brackets = !self.brackets.is_empty();
        let stands_alone = self.is_blank(self.at + 1);
        match first {
            b'%' if self.column() == 0 => {
                self.skip_to_line_end();
                Kind::Directive
            }
            b'-' | b'.' if self.is_at_document_marker() => {
                self.indents.clear();
                self.key_may_start = false;
                self.at += 3;
                if first == b'-' { Kind::DocumentStart } else { Kind::DocumentEnd }
            }
            b'\t' => self.punctuation(Kind::Tab, true),
            b'[' | b'{' => {
                self.start_node();
                self.brackets.push(first);
                self.punctuation(Kind::Open, true)
            }
            b']' | b'}' => {
                self.brackets.pop();
                self.punctuation(Kind::Close, false)
            }
            b',' => self.punctuation(Kind::Comma, true),
            b'-' if stands_alone => {
                self.indent_to(self.column());
                self.punctuation(Kind::Item, true)
            }
            b'?' | b':' if in_brackets => self.punctuation(Kind::Pair, false),
            b'?' | b':' if stands_alone => {
                let key_column = self.key_column.take();
                self.indent_to(key_column.unwrap_or(self.column()));
                self.punctuation(Kind::Pair, key_column.is_none())
            }
            b'|' | b'>' if !in_brackets => self.block_scalar(),
            _ => {
                self.start_node();
                match first {
                    b'&' => self.name(Kind::Anchor),
                    b'*' => self.name(Kind::Alias),
                    b'!' => self.tag(),
                    b'\'' | b'"' => self.quoted_scalar(first),
                    _ => self.bare_scalar(),
                }
            }
        }
    }

    fn punctuation(&mut self, kind: Kind, key_may_follow: bool) -> Kind {
        self.at += 1;
        self.key_may_start = key_may_follow;
        kind
    }

    fn start_node(&mut self) {
        if self.key_may_start && self.brackets.is_empty() {
            self.key_column = Some(self.column());
        }
        self.key_may_start = false;
    }

    fn indent_to(&mut self, column: usize) {
        if self.brackets.is_empty() && column >= self.inner_column() {
            self.indents.push(column);
        }
    }

    fn name(&mut self, kind: Kind) -> Kind {
        self.at += 1;
        self.skip_while(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-'));
        kind
    }

    fn tag(&mut self) -> Kind {
        self.skip_while(|byte| !byte.is_ascii_whitespace() && byte != b',');
        Kind::Tag
    }

    fn quoted_scalar(&mut self, quote: u8) -> Kind {
        self.at += 1;
        while let Some(byte) = self.peek() {
            self.advance();
            let escapes_next = match quote {
                b'"' => byte == b'\\',
                _ => byte == quote && self.peek() == Some(quote),
            };
            if escapes_next {
                self.advance();
            } else if byte == quote {
                break;
            }
        }
        Kind::Quoted
    }

    fn bare_scalar(&mut self) -> Kind {
        let in_brackets = !self.brackets.is_empty();
        self.at += 1;
        loop {
            self.skip_bare_word(in_brackets);
            let end = (self.at, self.line_start);
            while self.peek().is_some_and(|byte| byte.is_ascii_whitespace()) {
                self.advance();
            }
            let next_word = self.at;
            let may_go_on = next_word > end.0
                && self.peek() != Some(b'#')
                && !self.is_at_document_marker()
                && (in_brackets || self.column() >= self.inner_column());
            if may_go_on {
                self.skip_bare_word(in_brackets);
            }
            if self.at == next_word {
                (self.at, self.line_start) = end;
                return Kind::Bare;
            }
        }
    }

    fn skip_bare_word(&mut self, in_brackets: bool) {
        while let Some(byte) = self.peek() {
            match byte {
                b' ' | b'\t' | b'\n' => break,
                b':' if self.is_blank(self.at + 1) => break,
                b',' | b'[' | b']' | b'{' | b'}' if in_brackets => break,
                _ => self.at += 1,
            }
        }
    }

    fn block_scalar(&mut self) -> Kind {
        let header = self.bytes[self.at + 1..].iter().take(2);
        let stated = header
            .take_while(|byte| b"+-123456789".contains(byte))
            .find(|byte| byte.is_ascii_digit());
        let outer = self.indents.last().copied().unwrap_or_default();
        let mut indent = stated.map(|digit| outer + usize::from(digit - b'0'));
        self.skip_to_line_end();
        while self.peek().is_some() {
            let end = (self.at, self.line_start);
            self.advance();
            self.skip_while(|byte| byte == b' ');
            if self.peek() == Some(b'\n') {
                continue;
            }
            if self.column() < *indent.get_or_insert(self.column().max(outer + 1)) {
                (self.at, self.line_start) = end;
                break;
            }
            self.skip_to_line_end();
        }
        Kind::Quoted
    }

    fn skip_space_and_comments(&mut self) {
        while let Some(byte) = self.peek() {
            let in_block = self.brackets.is_empty();
            match byte {
                b'\t' if in_block && self.key_may_start && !self.is_rest_of_line_empty() => break,
                b'\t' => self.skip_while(|byte| matches!(byte, b' ' | b'\t')),
                b' ' => self.at += 1,
                b'#' => self.skip_to_line_end(),
                b'\n' => {
                    self.advance();
                    self.key_column = None;
                    self.key_may_start |= in_block;
                }
                _ => break,
            }
        }
    }

    fn is_rest_of_line_empty(&self) -> bool {
        let next = self.bytes[self.at..].iter().find(|byte| !matches!(byte, b' ' | b'\t'));
        matches!(next, None | Some(b'\n' | b'#'))
    }

    fn is_at_document_marker(&self) -> bool {
        self.column() == 0
            && matches!(self.bytes[self.at..], [b'-', b'-', b'-', ..] | [b'.', b'.', b'.', ..])
            && self.is_blank(self.at + 3)
    }

    fn is_blank(&self, offset: usize) -> bool {
        self.bytes.get(offset).is_none_or(u8::is_ascii_whitespace)
    }

    /// In bytes, which is exact where it matters: only ASCII can stand before a key or a `-`.
    fn column(&self) -> usize {
        self.at - self.line_start
    }

    /// The first column that lies inside the innermost block.
    fn inner_column(&self) -> usize {
        self.indents.last().map_or(0, |indent| indent + 1)
    }

    fn peek(&self) -> Option<u8> {
        self.bytes.get(self.at).copied()
    }

    fn advance(&mut self) {
        if let Some(byte) = self.peek() {
            self.at += 1;
            if byte == b'\n' {
                self.line_start = self.at;
            }
        }
    }

    fn skip_while(&mut self, belongs: impl Fn(u8) -> bool) {
        self.at += self.bytes[self.at..].iter().take_while(|&&byte| belongs(byte)).count();
    }

    fn skip_to_line_end(&mut self) {
        let rest = &self.bytes[self.at..];
        self.at += memchr::memchr(b'\n', rest).unwrap_or(rest.len());
    }
}

impl Iterator for Tokens<'_> {
    type Item = Token;

    fn next(&mut self) -> Option<Token> {
        self.skip_space_and_comments();
        let (start, column, first) = (self.at, self.column(), self.peek()?);
        while self.brackets.is_empty() && self.indents.pop_if(|indent| *indent > column).is_some() {
        }
        let kind = self.scan(first);
        Some(Token { kind, span: start..self.at, column })
    }
}
