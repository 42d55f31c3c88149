//! The ways to look at a value: as text, as a number, or as items.

use std::borrow::Cow;

use minijinja::value::{Kwargs, ValueKind};
use minijinja::{ErrorKind, State, Value};

use super::typed::Typed;
use super::upstream::Branch;
use super::{Result, invalid, scope};
use crate::limits::{self, Limit};
use crate::marked::{self, Marked};
use crate::problem::Problem;

#[derive(Clone, Copy)]
pub(super) enum Number {
    Whole(i128),
    Real(f64),
}

impl Number {
    /// A boolean is 0 or 1, as in Python.
    pub(super) fn of(value: &Value) -> Option<Self> {
        let value = Typed::of(value).map_or(value, |typed| &typed.meaning);
        match value.kind() {
            ValueKind::Bool => Some(Self::Whole(value.is_true().into())),
            ValueKind::Number if value.is_integer() => {
                value.clone().try_into().ok().map(Self::Whole)
            }
            ValueKind::Number => value.clone().try_into().ok().map(Self::Real),
            _ => None,
        }
    }

    pub(super) fn required(value: &Value) -> Result<Self> {
        Ok(Self::of(value).ok_or_else(|| Problem::NotANumber(describe(value)))?)
    }

    pub(super) fn to_real(self) -> f64 {
        match self {
            Self::Whole(whole) => whole as f64,
            Self::Real(real) => real,
        }
    }
}

impl From<Number> for Value {
    fn from(number: Number) -> Self {
        match number {
            Number::Whole(whole) => i64::try_from(whole).map_or_else(|_| whole.into(), Self::from),
            Number::Real(real) => real.into(),
        }
    }
}

pub(super) fn integer(value: &Value) -> Result<isize> {
    match Number::required(value)? {
        Number::Whole(whole) => whole.try_into().map_err(|_| invalid("the number is too large")),
        Number::Real(_) => Err(invalid("a whole number is needed here; `//` and `|int` give one")),
    }
}

/// The marked text of a string, or the spelling of a typed scalar.
pub(super) fn as_text(value: &Value) -> Option<&str> {
    value.as_str().or_else(|| Some(&Typed::of(value)?.spelling))
}

/// What a scalar means to code that knows neither typed scalars nor marks.
pub(super) fn meaning(value: &Value) -> Value {
    match (Typed::of(value), value.as_str().map(marked::plain)) {
        (Some(typed), _) => typed.meaning.clone(),
        (_, Some(Cow::Owned(plain))) => plain.into(),
        _ => value.clone(),
    }
}

/// As [`meaning`], but a typed scalar is its spelling.
pub(super) fn plain_text(value: &Value) -> Value {
    Typed::of(value).map_or_else(|| meaning(value), |typed| marked::plain(&typed.spelling).into())
}

pub(super) fn is_list(value: &Value) -> bool {
    matches!(value.kind(), ValueKind::Seq | ValueKind::Iterable)
}

pub(super) fn is_mapping(value: &Value) -> bool {
    value.kind() == ValueKind::Map
}

pub(super) fn describe(value: &Value) -> &'static str {
    match Typed::of(value).map_or(value, |typed| &typed.meaning).kind() {
        ValueKind::Undefined => "an undefined value",
        ValueKind::None => "an empty value",
        ValueKind::Bool => "a boolean",
        ValueKind::Number => "a number",
        ValueKind::String => "text",
        ValueKind::Seq | ValueKind::Iterable => "a list",
        ValueKind::Map => "a mapping",
        _ => "a function",
    }
}

pub(super) fn defined(value: &Value) -> Result<&Value> {
    if value.is_undefined() { Err(ErrorKind::UndefinedError.into()) } else { Ok(value) }
}

/// The items of a list, the keys of a mapping, or the characters of a string.
pub(super) fn items(state: &State<'_, '_>, value: &Value) -> Result<Vec<Value>> {
    if let Some(text) = value.as_str() {
        state.consume_fuel(text.len() as u64)?;
        let text = Marked::new(text);
        let characters = text.plain().char_indices();
        return Ok(characters
            .map(|(at, one)| text.slice(at..at + one.len_utf8()).into())
            .collect());
    }
    if !is_list(defined(value)?) && !is_mapping(value) {
        return Err(invalid(format!("a list is needed here, but this is {}", describe(value))));
    }
    value.try_iter()?.checked().map(|item| state.consume_fuel(1).and(item)).collect()
}

/// The keys of a mapping, with their values.
pub(super) fn pairs(state: &State<'_, '_>, mapping: &Value) -> Result<Vec<(Value, Value)>> {
    let keys = items(state, mapping)?.into_iter();
    keys.map(|key| mapping.get_item(&key).map(|value| (key, value))).collect()
}

/// A copy of `value` with `change` made to every scalar in it.
pub(super) fn map_scalars(
    state: &State<'_, '_>,
    value: &Value,
    change: &mut dyn FnMut(&Value) -> Result<Value>,
) -> Result<Value> {
    Copier { state, change, shares_scope: false }.copy(value, 0)
}

/// A copy that holds no namespace, and so can never come to hold itself or grow deeper.
pub(super) fn snapshot(state: &State<'_, '_>, value: &Value) -> Result<Value> {
    Copier { state, change: &mut |scalar| Ok(scalar.clone()), shares_scope: true }.copy(value, 0)
}

struct Copier<'a, 'template, 'env> {
    state: &'a State<'template, 'env>,
    change: &'a mut dyn FnMut(&Value) -> Result<Value>,
    shares_scope: bool,
}

impl Copier<'_, '_, '_> {
    fn copy(&mut self, value: &Value, depth: usize) -> Result<Value> {
        if self.shares_scope && (scope::is_from_scope(value) || Branch::is(value)) {
            return Ok(value.clone());
        }
        if !is_list(value) && !is_mapping(value) {
            if !self.shares_scope {
                charge_for_text(self.state, value)?;
            }
            return (self.change)(value);
        }
        if depth >= limits::NESTING {
            return Err(Limit::TemplateNesting.into());
        }
        let state = self.state;
        let mut copy = |inner: &Value| self.copy(inner, depth + 1);
        if is_list(value) {
            return items(state, value)?.iter().map(copy).collect();
        }
        let pairs = pairs(state, value)?.into_iter();
        if value.is_kwargs() {
            let named = pairs.map(|(name, value)| Ok((name.to_string(), copy(&value)?)));
            return Ok(named.collect::<Result<Kwargs>>()?.into());
        }
        let pairs = pairs.map(|(key, value)| Ok((as_key(&copy(&key)?), copy(&value)?)));
        Ok(Value::from_pairs(pairs.collect::<Result<Vec<_>>>()?))
    }
}

/// minijinja cannot hash a typed scalar, so in its mappings the spelling is the key.
pub(super) fn as_key(value: &Value) -> Value {
    Typed::of(value).map_or_else(|| value.clone(), |_| plain_text(value))
}

/// Charges for one pass over `value`, if it is a string.
pub(super) fn charge_for_text(state: &State<'_, '_>, value: &Value) -> Result<()> {
    state.consume_fuel((value.as_str().map_or(0, str::len) / limits::BYTES_PER_STEP) as u64)
}

/// Fails unless a string of this many bytes may be made, and paid for.
pub(super) fn make_room(state: &State<'_, '_>, bytes: usize) -> Result<()> {
    if bytes > limits::TEMPLATE_BYTES {
        return Err(Limit::TemplateBytes.into());
    }
    let steps = (bytes / limits::BYTES_PER_STEP) as u64;
    match state.fuel_levels() {
        Some((_, remaining)) if remaining < steps => Err(ErrorKind::OutOfFuel.into()),
        _ => Ok(()),
    }
}

/// Adds to a string, within the limits.
pub(super) fn append(state: &State<'_, '_>, text: &mut String, more: &str) -> Result<()> {
    make_room(state, text.len() + more.len())?;
    text.push_str(more);
    Ok(())
}
