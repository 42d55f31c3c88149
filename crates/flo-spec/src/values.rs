//! What a task returns beside its files.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fmt;
use std::sync::LazyLock;

use regex::Regex;
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

use crate::limits;

/// By their names.
pub type Values = BTreeMap<String, Value>;

/// A number is text too, so that it stays as it was printed.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(untagged)]
pub enum Value {
    Text(String),
    List(Vec<Value>),
    Mapping(Values),
}

impl Value {
    /// No command can hold a NUL.
    pub fn text(text: &str) -> Self {
        Self::Text(text.replace('\0', ""))
    }

    /// `null` is empty text.
    pub fn from_json(json: &str) -> Result<Self, serde_json::Error> {
        Self::of(serde_json::from_str(json)?, 0)
    }

    /// The entries of one JSON object or of several, as Python writes them: `NaN` is a number.
    pub fn objects_in(json: &str) -> Result<Values, String> {
        let (json, mut all) = (quote_non_finite(json), Values::new());
        for raw in serde_json::Deserializer::from_str(&json).into_iter() {
            match raw.and_then(|raw| Self::of(raw, 0)) {
                Ok(Self::Mapping(entries)) => all.extend(entries),
                Ok(_) => return Err("its JSON is no object".to_owned()),
                Err(error) => return Err(format!("it is not valid JSON: {error}")),
            }
        }
        Ok(all)
    }

    /// About its length as JSON.
    pub fn bytes(&self) -> usize {
        const PUNCTUATION: usize = 3;
        PUNCTUATION
            + match self {
                Self::Text(text) => text.len(),
                Self::List(items) => items.iter().map(Self::bytes).sum(),
                Self::Mapping(entries) => {
                    entries.iter().map(|(name, it)| name.len() + it.bytes()).sum()
                }
            }
    }

    /// Every scalar is a string in it.
    pub fn to_json(&self) -> String {
        serde_json::to_string(self).unwrap_or_default()
    }

    fn of(raw: &RawValue, depth: usize) -> Result<Self, serde_json::Error> {
        if depth > limits::NESTING {
            return Err(serde::de::Error::custom(format!(
                "it is nested more than {} deep",
                limits::NESTING
            )));
        }
        let (json, inner) = (raw.get(), |raw| Self::of(raw, depth + 1));
        Ok(match json.as_bytes().first() {
            Some(b'[') => {
                let items: Vec<_> = serde_json::from_str(json)?;
                Self::List(items.into_iter().map(inner).collect::<Result<_, _>>()?)
            }
            Some(b'{') => {
                let entries: BTreeMap<String, _> = serde_json::from_str(json)?;
                let entries = entries
                    .into_iter()
                    .map(|(name, raw)| Ok((name.replace('\0', ""), inner(raw)?)));
                Self::Mapping(entries.collect::<Result<_, serde_json::Error>>()?)
            }
            Some(b'"') => Self::text(&serde_json::from_str::<String>(json)?),
            Some(b'n') => Self::text(""),
            _ => Self::text(json),
        })
    }
}

fn quote_non_finite(json: &str) -> Cow<'_, str> {
    static TOKEN: LazyLock<Option<Regex>> =
        LazyLock::new(|| Regex::new(r#""((?:[^"\\]|\\.)*)"|(NaN|-?Infinity)"#).ok());
    TOKEN.as_ref().map_or(json.into(), |token| token.replace_all(json, r#""$1$2""#))
}

/// Text as it is, and the others as JSON.
impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Text(text) => f.write_str(text),
            _ => f.write_str(&self.to_json()),
        }
    }
}
