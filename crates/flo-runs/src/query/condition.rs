//! A piece of SQL together with its arguments, so that a user's text never becomes code.

use rusqlite::types::Value;
use rusqlite::{Params, params_from_iter};

/// About a row of `runs`. It is true or false, and never null.
#[derive(Clone, Debug)]
pub(super) struct Condition {
    sql: String,
    arguments: Vec<Value>,
}

impl Condition {
    /// `sql` is flo's own text, with a `?` for each of the `arguments`.
    pub(super) fn new(
        sql: impl Into<String>,
        arguments: impl IntoIterator<Item: Into<Value>>,
    ) -> Self {
        Self { sql: sql.into(), arguments: arguments.into_iter().map(Into::into).collect() }
    }

    pub(super) fn plain(sql: impl Into<String>) -> Self {
        Self { sql: sql.into(), arguments: Vec::new() }
    }

    pub(super) fn all(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::join(parts.into_iter().collect(), "AND").unwrap_or_else(|| Self::plain("TRUE"))
    }

    pub(super) fn any(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::join(parts.into_iter().collect(), "OR").unwrap_or_else(|| Self::plain("FALSE"))
    }

    pub(super) fn negated(self) -> Self {
        Self { sql: format!("NOT ({})", self.sql), ..self }
    }

    pub(super) fn sql(&self) -> &str {
        &self.sql
    }

    pub(super) fn arguments(&self) -> impl Params {
        params_from_iter(&self.arguments)
    }

    /// In halves, since SQLite limits the depth of an expression, and a chain is as deep as long.
    fn join(mut parts: Vec<Self>, operator: &str) -> Option<Self> {
        if parts.len() < 2 {
            return parts.pop();
        }
        let right = Self::join(parts.split_off(parts.len() / 2), operator)?;
        let Self { sql, mut arguments } = Self::join(parts, operator)?;
        arguments.extend(right.arguments);
        Some(Self { sql: format!("({sql}) {operator} ({})", right.sql), arguments })
    }
}
