//! How a task is run.

use std::borrow::Cow;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::{Capture, Deferred, Image, Tuning, Venue};

/// The shells whose quoting flo knows.
const POSIX_SHELLS: [&str; 7] = ["ash", "bash", "dash", "ksh", "mksh", "sh", "zsh"];

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Settings {
    pub name: Option<String>,
    pub description: Option<String>,
    pub shell: Shell,
    /// Sorted by name.
    pub env: Vec<(String, String)>,
    pub download: Option<Download>,
    pub before: Vec<String>,
    pub check: Vec<String>,
    pub after: Vec<String>,
    pub retries: u32,
    pub timeout: Option<Duration>,
    pub always: bool,
    /// Whether its old outputs stay in place for a rerun.
    pub keep: bool,
    /// Whether the result of an earlier run may stand in for running it.
    pub cache: bool,
    /// Patterns for [`Ignore`](crate::Ignore): the workflow's, then the task's own.
    pub ignore: Vec<String>,
    pub resources: Resources,
    pub container: Option<Image>,
    /// Options of `sbatch`, such as `--partition=short`.
    pub slurm: Vec<String>,
    pub tuning: Tuning,
    pub capture: Capture,
    /// If some of the commands and `env` are still templates.
    pub deferred: Option<Box<Deferred>>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Download {
    pub url: String,
    /// In lower case.
    pub sha256: Option<String>,
    pub unpack: bool,
}

/// What a task needs while it runs.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Resources {
    pub cpus: u64,
    /// In bytes.
    pub memory: u64,
    pub gpus: u64,
    pub locks: Vec<String>,
    pub executor: Option<Venue>,
}

/// An interpreter with its arguments, or no words for `/bin/sh`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Shell(pub Vec<String>);

impl Settings {
    /// Those of a task that sets nothing.
    pub const NONE: &'static Self = &Self {
        name: None,
        description: None,
        shell: Shell(Vec::new()),
        env: Vec::new(),
        download: None,
        before: Vec::new(),
        check: Vec::new(),
        after: Vec::new(),
        retries: 0,
        timeout: None,
        always: false,
        keep: false,
        cache: false,
        ignore: Vec::new(),
        resources: Resources::USUAL,
        container: None,
        slurm: Vec::new(),
        tuning: Tuning::NONE,
        capture: Capture::USUAL,
        deferred: None,
    };
}

impl Resources {
    pub const USUAL: Self = Self { cpus: 1, memory: 0, gpus: 0, locks: Vec::new(), executor: None };
}

impl Shell {
    pub fn is_posix(&self) -> bool {
        let mut programs = self.0.iter().map(|word| word.rsplit('/').next().unwrap_or(word));
        let program = programs.find(|&word| !matches!(word, "env" | "busybox"));
        program.is_none_or(|program| POSIX_SHELLS.contains(&program))
    }

    /// Itself if it is a POSIX shell, else `/bin/sh`: for code that is not the task's own.
    pub fn or_posix(&self) -> Self {
        if self.is_posix() { self.clone() } else { Self::default() }
    }

    /// The words before the script. A POSIX shell is not to pass over a failed line.
    pub fn call_for(&self, command: &str) -> Cow<'_, [String]> {
        let takes_option = self.0.last().is_some_and(|last| last != "--") && self.is_posix();
        if takes_option && command.trim().contains('\n') {
            return self.0.iter().cloned().chain(["-e".to_owned()]).collect();
        }
        Cow::Borrowed(&self.0)
    }
}
