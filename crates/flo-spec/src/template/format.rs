//! `'%03d'|format(n)` and `'{:03d}'.format(n)`.
//!
//! minijinja formats each field. This only finds the fields, so that each gets the spelling or the
//! meaning of its argument as it needs, and so that data stays data.

use std::ops::Range;

use minijinja::formatting::{FormatStyle, format};
use minijinja::{State, Value};

use super::value::{self, Number, append};
use super::{Result, arguments, invalid, print, subscript};
use crate::marked::{self, Marked};
use crate::problem::Problem;

pub(super) fn percent(
    state: &State<'_, '_>,
    template: &Marked<'_>,
    arguments: &[Value],
) -> Result<Value> {
    let (positional, named) = arguments::split(arguments);
    let mut unused = positional.iter();
    let text = fill(state, template, &['%'], |rest| {
        let (name, spec) = match rest.strip_prefix("%(").and_then(|rest| rest.split_once(')')) {
            Some((name, spec)) => (Some(name), spec),
            None => (None, &rest[1..]),
        };
        let kind =
            spec.find(|letter: char| letter.is_ascii_alphabetic() && !"hlL".contains(letter));
        let kind = kind
            .ok_or_else(|| invalid("a `%` lacks its conversion; write `%%` for a percent sign"))?;
        let argument = match name {
            Some(name) => {
                let holder = named.or_else(|| unused.next()).or(positional.first());
                subscript::required_item(
                    state,
                    holder.unwrap_or(&Value::UNDEFINED),
                    &name.into(),
                    &name.into(),
                )?
            }
            None => unused.next().cloned().ok_or_else(too_few)?,
        };
        let (conversion, length) = (&spec[..=kind], rest.len() - spec.len() + kind + 1);
        // As in Python, `%c` takes a character or its number.
        let is_text =
            conversion.ends_with('s') || conversion.ends_with('c') && argument.as_str().is_some();
        let field = Field { style: FormatStyle::Printf, spec: conversion, is_text };
        Ok((length, field.format(state, &argument)?))
    })?;
    if unused.next().is_some() {
        return Err(invalid("the format has fewer fields than arguments"));
    }
    Ok(text)
}

pub(super) fn braces(
    state: &State<'_, '_>,
    template: &Marked<'_>,
    arguments: &[Value],
) -> Result<Value> {
    let (positional, named) = arguments::split(arguments);
    let mut unused = positional.iter();
    fill(state, template, &['{', '}'], |rest| {
        let field = rest.strip_prefix('{').and_then(|rest| rest.split_once('}'));
        let (field, _) = field.ok_or_else(|| invalid("a brace of the format has no partner"))?;
        let (path, spec) = field.split_once(':').unwrap_or((field, ""));
        let path = path.strip_suffix("!s").unwrap_or(path);
        let (name, inner) = path.split_at(path.find(['.', '[']).unwrap_or(path.len()));
        let mut argument = match name.parse::<usize>() {
            _ if name.is_empty() => unused.next().cloned().ok_or_else(too_few)?,
            Ok(index) => positional.get(index).cloned().ok_or_else(too_few)?,
            Err(_) => subscript::required_item(
                state,
                named.unwrap_or(&Value::UNDEFINED),
                &name.into(),
                &name.into(),
            )?,
        };
        if !inner.is_empty() {
            let dotted = inner[1..].replace('[', ".").replace(']', "");
            argument = subscript::at_path(state, &argument, &dotted.into())?;
        }
        // Only a fill, an alignment and a width are the same for text and for numbers.
        let rest = spec.rsplit(['<', '>', '^']).next().unwrap_or(spec);
        let is_layout = !rest.starts_with('0') && rest.bytes().all(|byte| byte.is_ascii_digit());
        let is_text = is_layout || spec.ends_with('s') || argument.as_str().is_some();
        let formatted =
            Field { style: FormatStyle::StrFormat, spec, is_text }.format(state, &argument)?;
        Ok((field.len() + 2, formatted))
    })
}

fn too_few() -> minijinja::Error {
    invalid("the format has more fields than arguments")
}

/// Replaces the fields of `template`, which start with one of `special` that is not doubled.
///
/// `field` gets the rest of the template, and gives the length of its first field and the text for it.
fn fill(
    state: &State<'_, '_>,
    template: &Marked<'_>,
    special: &[char],
    mut field: impl FnMut(&str) -> Result<(usize, String)>,
) -> Result<Value> {
    let plain = template.plain();
    let (mut text, mut done) = (String::new(), 0);
    let literal =
        |range: Range<usize>| if range.is_empty() { String::new() } else { template.slice(range) };
    while let Some(start) = plain[done..].find(special).map(|offset| done + offset) {
        state.consume_fuel(1)?;
        append(state, &mut text, &literal(done..start))?;
        let (length, replacement) = match plain.as_bytes()[start..] {
            [first, second, ..] if first == second => (2, literal(start..start + 1)),
            _ => field(&plain[start..])?,
        };
        done = start + length;
        let is_in_data = template.has_data_in(start..done);
        append(
            state,
            &mut text,
            &if is_in_data { marked::data(&replacement) } else { replacement },
        )?;
    }
    append(state, &mut text, &literal(done..plain.len()))?;
    Ok(text.into())
}

struct Field<'a> {
    style: FormatStyle,
    /// What follows the `%` or the `:`.
    spec: &'a str,
    is_text: bool,
}

impl Field<'_> {
    fn format(self, state: &State<'_, '_>, argument: &Value) -> Result<String> {
        let mut is_data = false;
        let argument = if self.is_text {
            let text = print::text(state, argument)?;
            if matches!(self.spec, "" | "s") {
                return Ok(text.into_owned());
            }
            is_data = marked::has_data(&text);
            value::charge_for_text(state, argument)?;
            Value::from(&*marked::plain(&text))
        } else {
            match Number::required(argument)? {
                Number::Real(real)
                    if self.style == FormatStyle::Printf && self.spec.ends_with(['d', 'i']) =>
                {
                    Number::Whole(real as i128).into()
                }
                number => number.into(),
            }
        };
        for digits in self
            .spec
            .split(|character: char| !character.is_ascii_digit())
            .filter(|digits| !digits.is_empty())
        {
            value::make_room(state, digits.parse().unwrap_or(usize::MAX))?;
        }
        let alone = match self.style {
            FormatStyle::Printf => format!("%{}", self.spec),
            FormatStyle::StrFormat => format!("{{:{}}}", self.spec),
        };
        let text = format(self.style, &alone, &[argument])?;
        if marked::has_data(&text) {
            return Err(Problem::Nul.into());
        }
        Ok(if is_data { marked::data(&text) } else { text })
    }
}
