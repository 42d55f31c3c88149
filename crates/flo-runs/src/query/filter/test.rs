//! How what a run has compares with what a filter says.
//!
//! SQL's own operators will not do: they rank all text above all numbers, forget how a number was
//! spelled, and know the case of ASCII alone. So SQLite calls [`Test::passes`].

use std::cmp::Ordering;

use flo_spec::Value;
use rusqlite::Connection;
use rusqlite::functions::{Context, FunctionFlags};
use rusqlite::types::ValueRef;
use serde::{Deserialize, Serialize};

use super::subject::Source;
use crate::number;
use crate::query::Condition;

/// As in git.
const SHORTEST_ABBREVIATION: usize = 4;

/// A list passes if one of its items does.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) enum Test {
    OneOf(Vec<Literal>),
    /// It is a hash that starts with one of these.
    Abbreviated(Vec<String>),
    Ordered(Order, Literal),
    /// Text has this part, a list this item, or a mapping this key.
    Contains(Literal),
    /// Text has this part, also within a list.
    Mentions(Literal),
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) enum Order {
    Less,
    AtMost,
    Greater,
    AtLeast,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Literal {
    text: String,
    /// Then it equals only what is spelled the same.
    is_quoted: bool,
}

/// Gives a connection the function `passes(TEST, SUBJECT, IS_JSON)`.
pub(crate) fn add_functions(connection: &Connection) -> rusqlite::Result<()> {
    let flags = FunctionFlags::SQLITE_UTF8 | FunctionFlags::SQLITE_DETERMINISTIC;
    connection.create_scalar_function("passes", 3, flags, passes)
}

fn passes(call: &mut Context<'_>) -> rusqlite::Result<bool> {
    let value = match call.get_raw(1) {
        ValueRef::Null | ValueRef::Blob(_) => return Ok(false),
        ValueRef::Integer(number) => Value::Text(number.to_string()),
        ValueRef::Real(number) => Value::Text(number.to_string()),
        text if call.get(2)? => Value::from_json(text.as_str()?)
            .map_err(|cause| rusqlite::Error::UserFunctionError(cause.into()))?,
        text => Value::Text(text.as_str()?.to_owned()),
    };
    // SQLite keeps it for all rows of the statement.
    let test = call.get_or_create_aux(0, |json| {
        serde_json::from_slice::<Test>(json.as_bytes().unwrap_or_default())
    })?;
    Ok(test.passes(&value))
}

impl Test {
    pub(super) fn condition(&self, Source { sql, arguments, is_json }: Source) -> Condition {
        let test = serde_json::to_string(self).unwrap_or_default();
        Condition::new(format!("passes(?, {sql}, {is_json})"), [test].into_iter().chain(arguments))
    }

    pub(super) fn passes(&self, value: &Value) -> bool {
        match (self, value) {
            (_, Value::Text(text)) => self.passes_text(text),
            (Self::Contains(wanted), Value::List(items)) => {
                items.iter().any(|item| matches!(item, Value::Text(text) if wanted.equals(text)))
            }
            (_, Value::List(items)) => items.iter().any(|item| self.passes(item)),
            (Self::Contains(key), Value::Mapping(entries)) => entries.contains_key(&key.text),
            (_, Value::Mapping(_)) => false,
        }
    }

    fn passes_text(&self, text: &str) -> bool {
        match self {
            Self::OneOf(literals) => literals.iter().any(|literal| literal.equals(text)),
            Self::Abbreviated(starts) => {
                starts.iter().any(|it| it.len() >= SHORTEST_ABBREVIATION && text.starts_with(it))
            }
            Self::Ordered(order, bound) => {
                compare(text, &bound.text).is_some_and(|it| order.admits(it))
            }
            Self::Contains(part) | Self::Mentions(part) => {
                text.to_lowercase().contains(&part.text.to_lowercase())
            }
        }
    }
}

impl Order {
    pub(super) const ALL: [Self; 4] = [Self::Less, Self::AtMost, Self::Greater, Self::AtLeast];

    pub(super) fn sign(self) -> &'static str {
        match self {
            Self::Less => "<",
            Self::AtMost => "<=",
            Self::Greater => ">",
            Self::AtLeast => ">=",
        }
    }

    fn admits(self, ordering: Ordering) -> bool {
        match self {
            Self::Less => ordering.is_lt(),
            Self::AtMost => ordering.is_le(),
            Self::Greater => ordering.is_gt(),
            Self::AtLeast => ordering.is_ge(),
        }
    }
}

impl Literal {
    pub(super) fn new(text: &str, is_quoted: bool) -> Self {
        Self { text: text.to_owned(), is_quoted }
    }

    pub(super) fn bare(text: &str) -> Self {
        Self::new(text, false)
    }

    pub(super) fn quoted(text: &str) -> Self {
        Self::new(text, true)
    }

    pub(super) fn text(&self) -> &str {
        &self.text
    }

    fn equals(&self, text: &str) -> bool {
        // Python prints `True`, and YAML has `true`.
        let both_are = |word| [text, &self.text].iter().all(|it| it.eq_ignore_ascii_case(word));
        if self.is_quoted {
            return text == self.text;
        }
        compare(text, &self.text) == Some(Ordering::Equal) || both_are("true") || both_are("false")
    }
}

/// A number and a word have no order, so `nan` is neither above a bound nor below it.
fn compare(a: &str, b: &str) -> Option<Ordering> {
    let magnitude =
        |text: &str| number(text).or_else(|| text.parse().ok().filter(|it: &f64| it.is_infinite()));
    match (magnitude(a), magnitude(b)) {
        // A seed may have more digits than a float.
        (Some(x), Some(y)) => match (a.parse::<i128>(), b.parse::<i128>()) {
            (Ok(x), Ok(y)) => Some(x.cmp(&y)),
            _ => x.partial_cmp(&y),
        },
        (None, None) => Some(a.cmp(b)),
        _ => None,
    }
}
