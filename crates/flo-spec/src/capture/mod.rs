//! Finds values in the lines that a command prints.

mod pattern;
mod plain;

use serde::{Deserialize, Serialize};

pub use pattern::Matcher;
pub(crate) use pattern::compile;
pub use plain::{is_name, key_and_number, length_without_key};

/// A task's `capture`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Capture {
    /// Whether `key: number` lines count.
    pub takes_plain_lines: bool,
    pub rules: Vec<Rule>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Rule {
    /// Without one, the groups have the names.
    pub name: Option<String>,
    /// As it is written.
    pub pattern: String,
    /// Whether the value is a list of every match, and not the last.
    pub takes_all: bool,
    /// Whether the first match ends the command.
    pub stops: bool,
}

impl Capture {
    pub const USUAL: Self = Self { takes_plain_lines: true, rules: Vec::new() };

    /// Whether a pattern answers for this name, and so no plain line does.
    pub fn has_pattern_for(&self, name: &str) -> bool {
        self.rule_for(name)
            .is_some_and(|rule| rule.name.is_some() || !rule.pattern.contains(r"(\key)"))
    }

    /// The rule that should have given the value with this name.
    pub(crate) fn rule_for(&self, name: &str) -> Option<&Rule> {
        let group = format!("<{name}>");
        let unnamed = || self.rules.iter().filter(|rule| rule.name.is_none());
        (self.rules.iter().find(|rule| rule.name.as_deref() == Some(name)))
            .or_else(|| unnamed().find(|rule| rule.pattern.contains(&group)))
            .or_else(|| unnamed().find(|rule| rule.pattern.contains(r"(\key)")))
    }
}
