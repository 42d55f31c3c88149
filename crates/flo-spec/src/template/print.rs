//! How a value reads in a command or a path.

use std::borrow::Cow;

use minijinja::{State, Value};

use super::value::{self, append};
use super::{Result, invalid};

/// The marked text of `value`. A list is separate words, and a mapping reads as in Python.
pub(super) fn text<'v>(state: &State<'_, '_>, value: &'v Value) -> Result<Cow<'v, str>> {
    if let Some(text) = value::as_text(value::defined(value)?) {
        return Ok(text.into());
    }
    let mut text = String::new();
    if value::is_list(value) {
        text = joined(state, &value::items(state, value)?, " ")?;
    } else if value::is_mapping(value) {
        literal(state, value, &mut text)?;
    } else if value.as_object().is_some() {
        return Err(invalid("a function cannot be printed; call it with `()`"));
    } else if value.is_number() && !value.is_integer() {
        text = real(value.clone().try_into()?);
    } else {
        text = value.to_string();
    }
    Ok(text.into())
}

pub(super) fn joined(state: &State<'_, '_>, items: &[Value], separator: &str) -> Result<String> {
    let mut joined = String::new();
    for (index, item) in items.iter().enumerate() {
        append(state, &mut joined, if index > 0 { separator } else { "" })?;
        append(state, &mut joined, &text(state, item)?)?;
    }
    Ok(joined)
}

/// As Python prints it: with an exponent below 1e-4 and from 1e16, where Rust has one too.
fn real(number: f64) -> String {
    let shortest = format!("{number:?}").to_lowercase();
    let Some((mantissa, exponent)) = shortest.split_once('e') else { return shortest };
    let exponent = exponent.parse::<i32>().unwrap_or_default();
    format!("{mantissa}e{exponent:+03}")
}

fn literal(state: &State<'_, '_>, value: &Value, out: &mut String) -> Result<()> {
    if let Some(string) = value.as_str() {
        let escaped = string.replace('\\', r"\\").replace('\'', r"\'").replace('\n', r"\n");
        return append(state, out, &format!("'{escaped}'"));
    }
    let is_mapping = value::is_mapping(value);
    if !is_mapping && !value::is_list(value) {
        return append(state, out, &text(state, value)?);
    }
    out.push(if is_mapping { '{' } else { '[' });
    for (index, item) in value::items(state, value)?.iter().enumerate() {
        out.push_str(if index > 0 { ", " } else { "" });
        literal(state, item, out)?;
        if is_mapping {
            out.push_str(": ");
            literal(state, &value.get_item(item)?, out)?;
        }
    }
    append(state, out, if is_mapping { "}" } else { "]" })
}
