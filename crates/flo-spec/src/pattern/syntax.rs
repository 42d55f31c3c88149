//! Reads a glob. Only the author's characters are special: data in it stands for itself.

use glob::{MatchOptions, Pattern};

use crate::limits::{self, Limit};
use crate::marked::{self, Piece};

/// A character, and whether it may be special.
pub(super) type Symbol = (char, bool);

/// What one name of a path must be.
#[derive(Debug)]
pub(super) enum Part {
    Name(String),
    Wild {
        pattern: Pattern,
        prefix: String,
        suffix: String,
    },
    /// `**`
    AnyDepth,
}

pub(crate) fn may_be_pattern(marked: &str) -> bool {
    let is_special =
        |piece| matches!(piece, Piece::Code(code) if code.contains(['*', '?', '[', '{']));
    marked::pieces(marked).any(is_special)
}

pub(super) fn symbols(marked: &str) -> Vec<Symbol> {
    let mut symbols = Vec::new();
    for piece in marked::pieces(marked) {
        let (Piece::Code(text) | Piece::Data(text)) = piece;
        let (mut rest, is_code) = (text.chars(), matches!(piece, Piece::Code(_)));
        while let Some(character) = rest.next() {
            let escaped = (is_code && character == '\\').then(|| rest.next()).flatten();
            symbols.push(escaped.map_or((character, is_code), |escaped| (escaped, false)));
        }
    }
    symbols
}

pub(super) fn text(symbols: &[Symbol]) -> String {
    symbols.iter().map(|&(character, _)| character).collect()
}

/// One pattern for each choice among the `{a,b}`.
pub(super) fn without_braces(symbols: Vec<Symbol>) -> Result<Vec<Vec<Symbol>>, Limit> {
    let (mut open, mut done) = (vec![symbols], Vec::new());
    while let Some(symbols) = open.pop() {
        match borders_of_choice(&symbols).as_deref() {
            Some(borders @ [start, .., end]) => open.extend(borders.windows(2).map(|pair| {
                [&symbols[..*start], &symbols[pair[0] + 1..pair[1]], &symbols[end + 1..]].concat()
            })),
            _ => done.push(symbols),
        }
        if open.len() + done.len() > limits::ALTERNATIVES {
            return Err(Limit::Alternatives);
        }
    }
    Ok(done)
}

/// The places of the braces and commas of the first choice to end.
fn borders_of_choice(symbols: &[Symbol]) -> Option<Vec<usize>> {
    let mut open: Vec<Vec<usize>> = Vec::new();
    for (place, symbol) in symbols.iter().enumerate() {
        match symbol {
            ('{', true) => open.push(vec![place]),
            (',', true) => open.last_mut().into_iter().for_each(|borders| borders.push(place)),
            ('}', true) => {
                if let Some(borders) = open.pop().filter(|borders| borders.len() > 1) {
                    return Some([borders, vec![place]].concat());
                }
            }
            _ => {}
        }
    }
    None
}

impl Part {
    pub(super) fn of(symbols: &[Symbol]) -> Self {
        if symbols == [('*', true); 2] {
            return Self::AnyDepth;
        }
        let is_special = |symbol: &Symbol| matches!(symbol, ('*' | '?' | '[' | ']', true));
        let mut source = String::new();
        for symbol in symbols {
            match *symbol {
                ('*', true) if source.ends_with('*') => {}
                ('^', true) if source.ends_with('[') => source.push('!'),
                (character, true) => source.push(character),
                (character, false) => source += &Pattern::escape(&character.to_string()),
            }
        }
        let special = symbols.iter().position(is_special).zip(symbols.iter().rposition(is_special));
        match (special, Pattern::new(&source)) {
            (Some((first, last)), Ok(pattern)) if symbols[first].0 != ']' || first < last => {
                Self::Wild {
                    pattern,
                    prefix: text(&symbols[..first]),
                    suffix: text(&symbols[last + 1..]),
                }
            }
            // A `[` that is never closed is a character like any other, as in the shell.
            _ => Self::Name(text(symbols)),
        }
    }

    /// As in the shell, no wildcard matches the dot of a hidden name.
    pub(super) fn matches(&self, name: &str) -> bool {
        let options = MatchOptions { require_literal_leading_dot: true, ..MatchOptions::new() };
        match self {
            Self::Name(own) => own == name,
            Self::Wild { pattern, suffix, .. } => {
                name.ends_with(suffix) && pattern.matches_with(name, options)
            }
            Self::AnyDepth => !name.starts_with('.'),
        }
    }

    /// What each name that it matches starts with.
    pub(super) fn prefix(&self) -> &str {
        match self {
            Self::Name(prefix) | Self::Wild { prefix, .. } => prefix,
            Self::AnyDepth => "",
        }
    }
}
