//! Scalars that print as they were typed, and compute as what they mean.

use std::cmp::Ordering;
use std::fmt;
use std::sync::Arc;

use minijinja::Value;
use minijinja::value::{DynObject, Object, ObjectRepr};

use crate::marked;
use crate::yaml::Scalar;

/// A longer row of digits is an identifier, which no arithmetic could hold.
const LONGEST_NUMBER: usize = 128;

/// A number, a boolean or null.
#[derive(Debug)]
pub(super) struct Typed {
    /// Marked, if it is data.
    pub(super) spelling: Box<str>,
    pub(super) meaning: Value,
}

impl Typed {
    pub(super) fn of(value: &Value) -> Option<&Self> {
        value.downcast_object_ref()
    }
}

impl Object for Typed {
    fn repr(self: &Arc<Self>) -> ObjectRepr {
        ObjectRepr::Plain
    }

    fn is_true(self: &Arc<Self>) -> bool {
        self.meaning.is_true()
    }

    fn custom_cmp(self: &Arc<Self>, other: &DynObject) -> Option<Ordering> {
        Some(self.meaning.cmp(&other.downcast_ref::<Self>()?.meaning))
    }

    fn render(self: &Arc<Self>, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&marked::plain(&self.spelling))
    }
}

pub(super) fn value_of(scalar: &Scalar<'_>) -> Value {
    let text = &*scalar.text;
    let meaning = if scalar.is_null() {
        Some(Value::from(()))
    } else {
        scalar.is_bare.then(|| meaning(text)).flatten()
    };
    spelled(text, meaning)
}

/// The same for text from outside the file.
pub(super) fn value_of_data(text: &str) -> Value {
    spelled(&marked::data(text), meaning(text))
}

fn spelled(text: &str, meaning: Option<Value>) -> Value {
    meaning.map_or_else(
        || text.into(),
        |meaning| Value::from_object(Typed { spelling: text.into(), meaning }),
    )
}

fn meaning(text: &str) -> Option<Value> {
    (text.len() <= LONGEST_NUMBER)
        .then(|| boolean(text).map(Value::from).or_else(|| number(text)))?
}

pub(crate) const TRUE: [&str; 9] = ["true", "True", "TRUE", "yes", "Yes", "YES", "on", "On", "ON"];
pub(crate) const FALSE: [&str; 9] =
    ["false", "False", "FALSE", "no", "No", "NO", "off", "Off", "OFF"];

/// The booleans of YAML 1.1, which flo 1.0 reads.
pub(crate) fn boolean(text: &str) -> Option<bool> {
    let is_true = TRUE.contains(&text);
    (is_true || FALSE.contains(&text)).then_some(is_true)
}

/// Leading zeros do not make a number octal.
fn number(text: &str) -> Option<Value> {
    let sign = if text.starts_with('-') { -1 } else { 1 };
    let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
    if !unsigned.starts_with(|first: char| first.is_ascii_digit() || first == '.') {
        return None;
    }
    let digits = unsigned.replace('_', "");
    let (radix, whole) = match digits.split_at_checked(2) {
        Some(("0x", rest)) => (16, rest),
        Some(("0o", rest)) => (8, rest),
        Some(("0b", rest)) => (2, rest),
        _ => (10, &*digits),
    };
    if whole.chars().all(|digit| digit.is_digit(radix)) {
        return i128::from_str_radix(whole, radix)
            .ok()
            .map(|whole| Value::from(i128::from(sign) * whole));
    }
    let magnitude = match &*digits {
        ".inf" | ".Inf" | ".INF" => f64::INFINITY,
        ".nan" | ".NaN" | ".NAN" => f64::NAN,
        _ => digits.parse().ok()?,
    };
    Some(Value::from(f64::from(sign) * magnitude))
}
