//! Params, and the checks of their values.

use serde::{Deserialize, Serialize};

use crate::problem::Problem;
use crate::template::boolean;
use crate::{Error, closest};

/// What a command line or a profile can change in a task, and has changed.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Tuning {
    /// Its own as they are written, then those of the top level that it uses.
    pub params: Vec<Param>,
    /// The plain variables that it uses. They are listed only if anything is being set.
    pub variables: Vec<String>,
    /// The keys of the assignments that are meant for it.
    pub heeded: Vec<String>,
    /// Whether it gets the words after `--`.
    pub takes_words: bool,
    /// Whether each item of its `creates` has `{{profile}}` in it.
    pub is_named_by_profile: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Param {
    pub name: String,
    /// As it was typed. That of a list is words for a shell to split.
    pub value: Option<String>,
    pub default: Option<String>,
    pub description: Option<String>,
    pub is_required: bool,
    pub kind: Option<ParamType>,
    pub choices: Vec<String>,
    pub allows_other: bool,
    pub min: Option<String>,
    pub max: Option<String>,
    pub affects_output: bool,
    /// Whether it stands in the task, and not at the top level.
    pub is_own: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum ParamType {
    String,
    Int,
    Float,
    Bool,
    Path,
    ExistingPath,
    List,
}

impl Tuning {
    pub const NONE: Self = Self {
        params: Vec::new(),
        variables: Vec::new(),
        heeded: Vec::new(),
        takes_words: false,
        is_named_by_profile: false,
    };

    pub(crate) fn extend(&mut self, other: Self) {
        self.params.extend(other.params);
        self.variables.extend(other.variables);
        self.heeded.extend(other.heeded);
    }

    /// All that an assignment could name.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        let params = self.params.iter().map(|param| &*param.name);
        params.chain(self.variables.iter().map(String::as_str))
    }
}

impl Param {
    /// The environment variable that has its value.
    pub fn variable(&self) -> String {
        let letters = self.name.chars().map(|it| match it.is_ascii_alphanumeric() {
            true => it.to_ascii_uppercase(),
            false => '_',
        });
        "FLO_PARAM_".chars().chain(letters).collect()
    }

    /// `exists` tells whether a path is there, or will be once the tasks have run.
    pub fn check(&self, exists: impl Fn(&str) -> bool) -> Result<(), Error> {
        self.check_value()?;
        match &self.value {
            Some(path) if self.kind == Some(ParamType::ExistingPath) && !exists(path) => {
                Err(self.refuse(path, "a path that exists".into()).into())
            }
            _ => Ok(()),
        }
    }

    /// What it takes, in words, unless that is any text.
    pub fn expected(&self) -> Option<String> {
        if !self.choices.is_empty() && !self.allows_other {
            let lead = if self.kind == Some(ParamType::List) { "a list of" } else { "one of" };
            return Some(format!("{lead} `{}`", self.choices.join("`, `")));
        }
        let range = match (&self.min, &self.max) {
            (Some(min), Some(max)) => format!(" from {min} to {max}"),
            (Some(min), None) => format!(" of at least {min}"),
            (None, Some(max)) => format!(" of at most {max}"),
            (None, None) => String::new(),
        };
        let kind = match self.kind {
            None | Some(ParamType::String) if range.is_empty() => return None,
            None | Some(ParamType::String) => "a number",
            Some(ParamType::Int) => "an int",
            Some(ParamType::Float) => "a float",
            Some(ParamType::Bool) => "a bool",
            Some(ParamType::Path | ParamType::ExistingPath) => "a path",
            Some(ParamType::List) if range.is_empty() => "a list of words",
            Some(ParamType::List) => "a list of numbers",
        };
        Some(format!("{kind}{range}"))
    }

    /// The items of a list, or else the one value. None if it is not set.
    pub(crate) fn words(&self) -> Option<Vec<String>> {
        match (&self.value, self.kind) {
            (None, _) => Some(Vec::new()),
            (Some(words), Some(ParamType::List)) => split(words),
            (Some(word), _) => Some(vec![word.clone()]),
        }
    }

    pub(crate) fn is_on(&self) -> bool {
        self.value.as_deref().and_then(truth) == Some(true)
    }

    /// All that needs no look at the disk.
    pub(crate) fn check_value(&self) -> Result<(), Problem> {
        if self.value.is_none() && self.is_required {
            return Err(Problem::MissingParam(self.name.clone()));
        }
        let value = self.value.as_deref().unwrap_or_default();
        let words = self.words();
        let words = words.ok_or_else(|| self.refuse(value, "words with closed quotes".into()))?;
        match words.iter().find(|word| !self.takes(word)) {
            Some(word) => Err(self.refuse(word, self.expected().unwrap_or_default())),
            None => Ok(()),
        }
    }

    fn takes(&self, word: &str) -> bool {
        let has_type = match self.kind {
            Some(ParamType::Int) => word.parse::<i128>().is_ok(),
            Some(ParamType::Float) => number(word).is_some(),
            Some(ParamType::Bool) => truth(word).is_some(),
            Some(ParamType::Path | ParamType::ExistingPath) => !word.is_empty(),
            Some(ParamType::String | ParamType::List) | None => true,
        };
        let keeps = |bound: &Option<String>, is_within: fn(&f64, &f64) -> bool| {
            let bound = bound.as_deref().and_then(number);
            bound.is_none_or(|bound| number(word).is_some_and(|it| is_within(&it, &bound)))
        };
        let is_numeric = matches!(self.kind, Some(ParamType::Int | ParamType::Float));
        let is_it =
            |choice: &String| choice == word || is_numeric && number(choice) == number(word);
        has_type
            && keeps(&self.min, f64::ge)
            && keeps(&self.max, f64::le)
            && (self.allows_other || self.choices.is_empty() || self.choices.iter().any(is_it))
    }

    fn refuse(&self, word: &str, expected: String) -> Problem {
        let near_miss = closest(word, self.choices.iter().map(String::as_str));
        Problem::BadParam {
            name: self.name.clone(),
            value: word.into(),
            expected,
            near_miss: near_miss.filter(|&it| it != word).map(Into::into),
        }
    }
}

impl ParamType {
    const ALL: [Self; 7] = [
        Self::String,
        Self::Int,
        Self::Float,
        Self::Bool,
        Self::Path,
        Self::ExistingPath,
        Self::List,
    ];
    /// In the same order.
    pub(crate) const NAMES: [&str; 7] =
        ["string", "int", "float", "bool", "path", "existing-path", "list"];

    pub(crate) fn named(name: &str) -> Option<Self> {
        Self::NAMES
            .iter()
            .position(|it| it.eq_ignore_ascii_case(name))
            .map(|place| Self::ALL[place])
    }

    pub fn is_path(self) -> bool {
        matches!(self, Self::Path | Self::ExistingPath)
    }
}

pub(crate) fn number(word: &str) -> Option<f64> {
    word.parse().ok()
}

fn truth(word: &str) -> Option<bool> {
    boolean(word).or(matches!(word, "0" | "1").then_some(word == "1"))
}

/// As a shell would, except that a `#` starts no comment: it is the user's text.
pub(crate) fn split(words: &str) -> Option<Vec<String>> {
    let words = shlex::split(&words.replace('#', "\0"))?;
    Some(words.into_iter().map(|word| word.replace('\0', "#")).collect())
}

/// The reverse of [`split`].
pub(crate) fn join<'a>(words: impl IntoIterator<Item = &'a str>) -> String {
    shlex::try_join(words).unwrap_or_default()
}
