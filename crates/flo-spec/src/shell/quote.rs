//! Writes data into shell code so that it arrives as it is.

use std::borrow::Cow;

use super::lexer::{self, is_name_byte};
use super::slot::{Context, HOLE, Lead, Position, Slot, Unquotable};
use crate::limits::{self, Limit};
use crate::marked::{self, Piece};
use crate::problem::Problem;
use crate::typography::Lookalike;

const KEYWORDS: [&str; 17] = [
    "case", "coproc", "do", "done", "elif", "else", "esac", "fi", "for", "function", "if", "in",
    "select", "then", "time", "until", "while",
];

/// Turns a marked command into shell code, with each piece of data quoted for where it stands.
pub(super) fn quote_data(command: String) -> Result<String, Problem> {
    if command.is_ascii() && !marked::has_data(&command) {
        return Ok(command);
    }
    // Data that touches other data is one piece: `a` and `=b` are harmless only apart.
    let (mut code, mut data) = (String::with_capacity(command.len()), Vec::<Cow<'_, str>>::new());
    for piece in marked::pieces(&command) {
        match (piece, data.last_mut()) {
            (Piece::Code(text), _) => code.push_str(text),
            (Piece::Data(text), Some(last)) if code.ends_with(char::from(HOLE)) => *last += text,
            (Piece::Data(text), _) => {
                code.push(char::from(HOLE));
                data.push(text.into());
            }
        }
    }
    let data: Vec<&str> = data.iter().map(AsRef::as_ref).collect();
    let found = lexer::scan(&code, &data);
    if let Some(lookalike) = found.lookalike {
        return Err(Problem::Lookalike(lookalike));
    }
    let (mut quoted, mut done) = (String::with_capacity(command.len()), 0);
    for (slot, value) in found.slots.iter().zip(data) {
        quoted.push_str(&code[done..slot.span.start]);
        quoted.push_str(&fill(slot, value)?);
        done = slot.span.end;
        if quoted.len() > limits::TEMPLATE_BYTES {
            return Err(Limit::TemplateBytes.into());
        }
    }
    Ok(quoted + &code[done..])
}

/// The same for a language whose quoting flo does not know.
pub(super) fn insert_plain_data(script: &str) -> Result<String, Problem> {
    for piece in marked::pieces(script) {
        if let Piece::Data(value) = piece
            && !value.chars().all(is_plain)
        {
            return Err(Problem::Unquotable {
                value: value.into(),
                place: Unquotable::OtherLanguage,
            });
        }
    }
    Ok(marked::plain(script).into_owned())
}

fn fill<'a>(slot: &Slot, value: &'a str) -> Result<Cow<'a, str>, Problem> {
    let mut text = quote(value, slot.context)?;
    let lead = match (&slot.lead, slot.context) {
        (Lead::None, _) => Cow::Borrowed(""),
        // Outside quotes it would only make the next character literal, which that already is.
        (Lead::Backslash, Context::Bare(_)) if !text.starts_with('\'') => {
            text = format!("'{text}'").into();
            "".into()
        }
        (Lead::Backslash, Context::Bare(_)) => "".into(),
        (Lead::Backslash, _) => r"\\".into(),
        (Lead::Dollar(name), _) if name.is_empty() => r"\$".into(),
        (Lead::Dollar(name), _) => format!("${{{name}}}").into(),
    };
    text = lead + text;
    for &in_double_quotes in &slot.backticks {
        text = escape(text, if in_double_quotes { &['\\', '`', '"'] } else { &['\\', '`'] });
        if text.len() > limits::TEMPLATE_BYTES {
            return Err(Limit::TemplateBytes.into());
        }
    }
    Ok(text)
}

fn quote(value: &str, context: Context) -> Result<Cow<'_, str>, Problem> {
    const SPECIAL_IN_DOUBLE_QUOTES: &[char] = &['\\', '`', '"', '$'];
    let is_plain = value.chars().all(is_plain);
    Ok(match context {
        Context::Bare(position) if is_plain && !has_meaning(value, position) => value.into(),
        Context::Bare(_) => format!("'{}'", value.replace('\'', r"'\''")).into(),
        Context::SingleQuotes => value.replace('\'', r"'\''").into(),
        Context::DoubleQuotes => escape(value.into(), SPECIAL_IN_DOUBLE_QUOTES),
        Context::QuotedExpansion { is_pattern: false } if is_plain => value.into(),
        Context::QuotedExpansion { .. } => {
            format!("\"{}\"", escape(value.into(), SPECIAL_IN_DOUBLE_QUOTES)).into()
        }
        Context::Comment => value.replace('\n', " ").into(),
        Context::Unquotable(place) if is_plain && place != Unquotable::Delimiter => value.into(),
        Context::Unquotable(place) => {
            return Err(Problem::Unquotable { value: value.into(), place });
        }
    })
}

fn is_plain(character: char) -> bool {
    if character.is_ascii() {
        return character.is_ascii_alphanumeric() || "_-./+,:@%=".contains(character);
    }
    let is_invisible = matches!(Lookalike::of(character), Some(Lookalike::Space(_)));
    !(is_invisible || character.is_whitespace() || character.is_control())
}

/// Whether the shell would make more, or less, of plain text than a word.
fn has_meaning(plain: &str, position: Position) -> bool {
    let could_assign = || {
        let name = plain.split_once('=').map(|(name, _)| name.strip_suffix('+').unwrap_or(name));
        name.is_some_and(|name| name.bytes().all(is_name_byte))
    };
    plain.is_empty()
        // zsh puts a program's path for `=program`.
        || plain.starts_with('=')
        || position.is_syntax
        || position.starts_command && (KEYWORDS.contains(&plain) || could_assign())
        || position.after_brace && (plain.contains(',') || plain.contains(".."))
        || position.before_redirection && plain.bytes().all(|byte| byte.is_ascii_digit())
}

fn escape<'a>(text: Cow<'a, str>, special: &[char]) -> Cow<'a, str> {
    if !text.contains(special) {
        return text;
    }
    let escaped = text.chars().flat_map(|character| {
        special.contains(&character).then_some('\\').into_iter().chain([character])
    });
    escaped.collect()
}
