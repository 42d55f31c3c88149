//! What a command line changes in a workflow.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::{Images, ProjectPath};

/// The same file with another of these is another workflow.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(default)]
pub struct Given {
    pub profile: Option<String>,
    /// Of two for one name, the later counts.
    pub assignments: Vec<Assignment>,
    /// From an earlier run. They yield to all else that is set, and need not set anything. A path
    /// in one is relative to the root.
    pub defaults: Vec<Assignment>,
    pub runs: Vec<ChosenRun>,
    /// Those after `--`.
    pub words: Vec<String>,
    /// The tasks that get the words, as the user spelled them.
    pub named: Vec<String>,
    /// The absolute path of the user's directory, which names and paths may be relative to.
    pub directory: PathBuf,
    pub images: Images,
}

/// `lr=0.01`, or `train.lr=0.01`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Assignment {
    pub key: String,
    pub value: String,
}

/// An earlier run that stands for its task.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct ChosenRun {
    /// As the command line would name it.
    pub task: String,
    pub id: String,
    /// Whether it is no fault if no chosen task takes it. That is so unless the user has typed it.
    #[serde(default)]
    pub may_be_idle: bool,
}

impl Given {
    pub fn is_empty(&self) -> bool {
        self.profile.is_none()
            && self.assignments.is_empty()
            && self.defaults.is_empty()
            && self.runs.is_empty()
            && self.words.is_empty()
            && self.images == Images::AsWritten
    }

    /// Commands start at the `root`, and the user may have stood elsewhere to type the path.
    pub fn path_from(&self, root: &Path, typed: &str) -> String {
        if self.directory == root || typed.is_empty() || Path::new(typed).is_absolute() {
            return typed.to_owned();
        }
        let path = ProjectPath::new(root, &self.directory.join(typed).to_string_lossy());
        format!("{path}{}", if typed.ends_with('/') { "/" } else { "" })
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

    /// Whether it is for a param or a variable of this name, in all tasks or in some.
    pub fn sets(&self, name: &str) -> bool {
        self.key.strip_suffix(name).is_some_and(|scope| scope.is_empty() || scope.ends_with('.'))
    }
}

/// Whether a param can be called so.
pub(crate) fn is_name(text: &str) -> bool {
    text.starts_with(|first: char| first.is_alphabetic() || first == '_')
        && text.chars().all(|it| it.is_alphanumeric() || matches!(it, '_' | '-' | '.'))
}
