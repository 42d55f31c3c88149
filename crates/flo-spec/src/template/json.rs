//! Data keeps its spelling in JSON. It is a number only if JSON spells one so: `7e21` is, `007` is not.

use minijinja::Value;

use super::typed::Typed;
use super::value;
use crate::marked;

/// A literal passes through the encoder as a string between marks, which no other string has.
pub(super) fn as_typed(data: &Value) -> Value {
    let text = value::plain_text(data);
    let is_literal = |text: &&str| serde_json::from_str::<serde::de::IgnoredAny>(text).is_ok();
    let literal = Typed::of(data).and(text.as_str()).filter(is_literal);
    literal.map(|literal| marked::data(literal).into()).unwrap_or(text)
}

pub(super) fn unwrap_literals(json: &str) -> String {
    let mut parts = json.split(r#""\u0000"#);
    let first = parts.next().map(str::to_owned);
    first.into_iter().chain(parts.map(|part| part.replacen(r#"\u0000""#, "", 1))).collect()
}
