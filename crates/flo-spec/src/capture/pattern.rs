//! The patterns of `capture`.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use regex::{Captures, Regex};

use super::Rule;
use crate::Value;
use crate::problem::Problem;

const KEY: &str = r"[\w--\d][\w./@-]*";
const VALUE: &str =
    r"[-+]?(?:(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?|(?i:nan|inf(?:inity)?)\b)";
const STEP: &str = "[0-9]+";

/// In a pattern without a name, a group of just one of these has a meaning of its own.
const SHORTHANDS: [(&str, &str, &str); 3] =
    [(r"\key", KEY, "_key"), (r"\value", VALUE, "_value"), (r"\step", STEP, "step")];

/// A rule, ready for use.
#[derive(Debug)]
pub struct Matcher<'a> {
    pub rule: &'a Rule,
    regex: Regex,
}

impl<'a> Matcher<'a> {
    /// `None` only for a rule that is not from a checked workflow.
    pub fn new(rule: &'a Rule) -> Option<Self> {
        Some(Self { rule, regex: compile(rule).ok()? })
    }

    /// Tells `found` of each value in `line`, and says whether there was a match.
    pub fn search(&self, line: &str, mut found: impl FnMut(&str, Value)) -> bool {
        if !self.regex.is_match(line) {
            return false;
        }
        let most = if self.rule.stops { 1 } else { usize::MAX };
        for groups in self.regex.captures_iter(line).take(most) {
            match &self.rule.name {
                Some(name) => found(name, whole_value(&groups)),
                None => self.named_values(&groups, &mut found),
            }
        }
        true
    }

    fn named_values(&self, groups: &Captures<'_>, found: &mut impl FnMut(&str, Value)) {
        let mut names: Vec<_> = self.regex.capture_names().flatten().collect();
        // The step is that of the values beside it.
        names.sort_by_key(|&name| name != "step");
        for name in names.into_iter().filter(|&name| name != "_key") {
            let key = if name == "_value" {
                groups.name("_key").map(|it| it.as_str())
            } else {
                Some(name)
            };
            if let Some((key, text)) = key.zip(groups.name(name)) {
                found(key, Value::text(text.as_str()));
            }
        }
    }
}

/// The match, its one group, or a list of its groups.
fn whole_value(groups: &Captures<'_>) -> Value {
    let text = |place| Value::text(groups.get(place).map_or("", |group| group.as_str()));
    match groups.len() {
        count @ (1 | 2) => text(count - 1),
        count => Value::List((1..count).map(text).collect()),
    }
}

pub(crate) fn compile(rule: &Rule) -> Result<Regex, Problem> {
    let refuse = |reason: &str| Problem::BadPattern {
        pattern: rule.pattern.as_str().into(),
        reason: reason.to_owned(),
    };
    let regex =
        compiled(expand(rule)).map_err(|error| Problem::bad_regex(&rule.pattern, &error))?;
    let has = |wanted| regex.capture_names().flatten().any(|name| name == wanted);
    if rule.name.is_none() && has("_key") != has("_value") {
        return Err(refuse(
            r"`(\key)` and `(\value)` go together; `(?<loss>\value)` has a name of its own",
        ));
    }
    if rule.name.is_none() && regex.capture_names().flatten().next().is_none() {
        return Err(refuse(r"it has no named group, such as `(?<loss>\value)`"));
    }
    Ok(regex)
}

/// Thousands of tasks may share a pattern, and one takes milliseconds to compile.
fn compiled(pattern: String) -> Result<Regex, regex::Error> {
    const MOST: usize = 64;
    static KNOWN: Mutex<BTreeMap<String, Regex>> = Mutex::new(BTreeMap::new());
    let mut known = KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(regex) = known.get(&pattern) {
        return Ok(regex.clone());
    }
    let regex = Regex::new(&pattern)?;
    if known.len() == MOST {
        known.pop_first();
    }
    Ok(known.entry(pattern).or_insert(regex).clone())
}

fn expand(rule: &Rule) -> String {
    let (mut expanded, mut rest) = (String::new(), &*rule.pattern);
    while let Some(start) = rest.find('\\') {
        expanded.push_str(&rest[..start]);
        rest = &rest[start..];
        let shorthand = SHORTHANDS.iter().find(|it| rest.starts_with(it.0));
        let length = shorthand.map_or_else(|| rest.ceil_char_boundary(2), |it| it.0.len());
        let escape;
        (escape, rest) = rest.split_at(length);
        let is_group =
            expanded.ends_with('(') && !expanded.ends_with(r"\(") && rest.starts_with(')');
        expanded += &match shorthand {
            Some((_, regex, name)) if is_group && rule.name.is_none() => {
                format!("?<{name}>{regex}")
            }
            Some((_, regex, _)) => format!("(?:{regex})"),
            None => escape.to_owned(),
        };
    }
    expanded + rest
}
