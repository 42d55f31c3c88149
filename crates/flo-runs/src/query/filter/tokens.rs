//! Cuts a filter into words, quoted text and signs.

use std::ops::Range;

use crate::query::{Flaw, SyntaxError};

/// Each comes before those that it starts with.
const SIGNS: [&str; 16] =
    ["<=", ">=", "!=", "==", "<>", "<", ">", "=", "!", "(", ")", "[", "]", ",", "&&", "||"];

#[derive(Clone, Debug)]
pub(super) struct Token {
    pub(super) kind: Kind,
    /// Without quotes and escapes.
    pub(super) text: String,
    pub(super) span: Range<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Word,
    Quoted,
    Sign,
    End,
}

impl Token {
    /// Whether it is this sign or keyword.
    pub(super) fn is(&self, text: &str) -> bool {
        self.kind != Kind::Quoted && self.text.eq_ignore_ascii_case(text)
    }

    /// Whether it can be a name or a value.
    pub(super) fn is_text(&self) -> bool {
        matches!(self.kind, Kind::Word | Kind::Quoted) && !self.is("and") && !self.is("or")
    }

    pub(super) fn error(&self, flaw: Flaw) -> SyntaxError {
        flaw.at(self.span.clone())
    }
}

/// The first token from the byte `from` on.
pub(super) fn next(filter: &str, from: usize) -> Result<Token, SyntaxError> {
    let rest = filter[from..].trim_start();
    let start = filter.len() - rest.len();
    let (kind, text, length) = match (rest.chars().next(), sign(rest)) {
        (None, _) => return Ok(Token { kind: Kind::End, text: String::new(), span: from..from }),
        (_, Some(sign)) => (Kind::Sign, sign.to_owned(), sign.len()),
        (Some(quote @ ('\'' | '"')), _) => {
            let (text, length) =
                unquote(rest, quote).ok_or(Flaw::Unclosed(quote).at(start..start + 1))?;
            (Kind::Quoted, text, length)
        }
        _ => {
            let ends_word = |&(at, c): &(usize, char)| {
                c.is_whitespace() || matches!(c, '\'' | '"') || sign(&rest[at..]).is_some()
            };
            let length = rest.char_indices().find(ends_word).map_or(rest.len(), |(at, _)| at);
            (Kind::Word, rest[..length].to_owned(), length)
        }
    };
    Ok(Token { kind, text, span: start..start + length })
}

fn sign(text: &str) -> Option<&'static str> {
    SIGNS.into_iter().find(|sign| text.starts_with(sign))
}

/// With the length that it has in its quotes. A backslash escapes the quote and itself.
fn unquote(quoted: &str, quote: char) -> Option<(String, usize)> {
    let (mut text, mut chars) = (String::new(), quoted.char_indices().skip(1).peekable());
    loop {
        match chars.next()? {
            (at, c) if c == quote => return Some((text, at + 1)),
            (_, '\\') => {
                let escaped = chars.next_if(|&(_, c)| c == quote || c == '\\');
                text.push(escaped.map_or('\\', |(_, c)| c));
            }
            (_, c) => text.push(c),
        }
    }
}
