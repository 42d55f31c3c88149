//! What a command line changes in a workflow.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

/// The same file with another of these is another workflow.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Given {
    pub profile: Option<String>,
    /// Of two for one name, the later counts.
    pub assignments: Vec<Assignment>,
    /// Those after `--`.
    pub words: Vec<String>,
    /// The tasks that get the words, as the user spelled them.
    pub named: Vec<String>,
    /// The absolute path of the user's directory, which names and paths may be relative to.
    pub directory: PathBuf,
}

/// `lr=0.01`, or `train.lr=0.01`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Assignment {
    pub key: String,
    pub value: String,
}

impl Given {
    pub fn is_empty(&self) -> bool {
        self.profile.is_none() && self.assignments.is_empty() && self.words.is_empty()
    }
}

impl Assignment {
    /// It is split at the first `=` that follows a name: the id of a task may hold one too.
    pub fn parse(word: &str) -> Option<Self> {
        let mut splits = word.match_indices('=').map(|(at, _)| (&word[..at], &word[at + 1..]));
        let ends_in_name = |key: &str| is_name(key) || key.rsplit('.').next().is_some_and(is_name);
        let (key, value) = splits.find(|(key, _)| ends_in_name(key))?;
        Some(Self { key: key.into(), value: value.into() })
    }
}

/// Whether a param can be called so.
pub(crate) fn is_name(text: &str) -> bool {
    text.starts_with(|first: char| first.is_alphabetic() || first == '_')
        && text.chars().all(|it| it.is_alphanumeric() || matches!(it, '_' | '-' | '.'))
}
