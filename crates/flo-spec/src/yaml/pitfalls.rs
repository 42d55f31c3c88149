//! Text that YAML would silently misread, or refuse in words that do not name the cause.

use super::tokens::{Kind, Token};
use crate::error::Fault;
use crate::excerpt::line_around;
use crate::problem::Problem;
use crate::typography::Lookalike;

const KNOWN_TAGS: [&str; 7] = ["!!str", "!!int", "!!float", "!!bool", "!!null", "!!seq", "!!map"];

pub(super) fn check(text: &str, token: &Token) -> Result<(), Fault> {
    let start = token.span.start;
    let written = &text[token.span.clone()];
    let (problem, span) = match token.kind {
        Kind::Tab => (Problem::Tab, token.span.clone()),
        Kind::Tag if !KNOWN_TAGS.contains(&written) => {
            (Problem::UnknownTag(written.into()), token.span.clone())
        }
        Kind::Open if matches!(text.as_bytes()[start..], [b'{', b'{' | b'%', ..]) => {
            let line = &text[start..line_around(text, start).end];
            let length = line.find("}}").map_or(line.len(), |end| end + 2);
            (Problem::UnquotedTemplate, start..start + length)
        }
        Kind::Bare if token.column == 0 && written.starts_with("```") => {
            (Problem::CodeFence, start..line_around(text, start).end)
        }
        Kind::Bare if token.column == 0 && written.starts_with("<<<<<<< ") => {
            (Problem::MergeConflict, start..line_around(text, start).end)
        }
        Kind::Open if text.starts_with(r"{\rtf") => (Problem::RichText, token.span.clone()),
        Kind::Bare if !written.is_ascii() => match misplaced_lookalike(written) {
            Some((offset, found)) => (Problem::Lookalike(found), start + offset..start + offset),
            None => return Ok(()),
        },
        _ => return Ok(()),
    };
    Err(Fault::new(problem, span))
}

/// After a straight quote the text may be a string of the shell's, which `shell` can tell.
fn misplaced_lookalike(bare: &str) -> Option<(usize, Lookalike)> {
    let first_quote = bare.find(['\'', '"']).unwrap_or(bare.len());
    bare.char_indices().find_map(|(offset, character)| {
        let lookalike = Lookalike::of(character)?;
        let rest = &bare[offset + character.len_utf8()..];
        let is_misplaced = match lookalike {
            Lookalike::Space(_) => offset < first_quote || rest.is_empty(),
            Lookalike::Quote(_) => offset == 0,
            Lookalike::Dash(_) => offset == 0 && rest.starts_with([' ', '-', '\n']),
        };
        is_misplaced.then_some((offset, lookalike))
    })
}

/// Says what lies behind libyaml's `message` about `offset`, as far as the line tells.
pub(super) fn explain(text: &str, offset: usize, message: String) -> Fault {
    let line_span = line_around(text, offset);
    let line = &text[line_span.clone()];
    let content = line.trim_ascii_start();
    if let Some(tab) = line[..line.len() - content.len()].find('\t') {
        return Fault::new(Problem::Tab, line_span.start + tab..line_span.start + tab);
    }
    let found = text.get(offset..).and_then(|rest| Lookalike::of(rest.chars().next()?));
    if let Some(lookalike) = found {
        return Fault::new(Problem::Lookalike(lookalike), offset..offset);
    }
    let value = content.strip_prefix("- ").or_else(|| Some(content.split_once(": ")?.1));
    // What is wrong before its first character is a line's place, and not its value.
    let value = value.filter(|_| offset > line_span.end - content.len());
    let needs_quotes = message.contains("quoted scalar")
        || value.is_some_and(|value| {
            let value = value.trim_ascii();
            value.starts_with(|first| "[{'\"*&%@`|>-".contains(first))
                || [": ", ":\t", "{{"].iter().any(|special| value.contains(special))
                || value.ends_with(':')
        });
    Fault::new(Problem::Yaml { message, needs_quotes }, offset..offset)
}
