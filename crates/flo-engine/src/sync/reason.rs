//! Why a task is out of sync.

use flo_spec::TaskId;
use flo_state::Change;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Reason {
    Forced,
    Always,
    NeverRun,
    Unfinished,
    DefinitionChanged,
    /// `path` may name a file within a directory.
    InputChanged {
        path: String,
        change: InputChange,
    },
    /// `input` is its place in `depends`.
    InputMissing {
        path: String,
        input: usize,
    },
    OutputMissing {
        path: String,
    },
    OutputChanged {
        path: String,
    },
    /// Nothing yet, but the task needs this one, which will or may run.
    Upstream {
        task: TaskId,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum InputChange {
    Added,
    Modified,
    Removed,
    /// While the task last ran, so that nobody knows which content it read.
    InMidRun,
}

impl Reason {
    /// Its name in JSON.
    pub fn kind(&self) -> &'static str {
        match self {
            Self::Forced => "forced",
            Self::Always => "always",
            Self::NeverRun => "never-run",
            Self::Unfinished => "unfinished",
            Self::DefinitionChanged => "definition-changed",
            Self::InputChanged { .. } => "input-changed",
            Self::InputMissing { .. } => "input-missing",
            Self::OutputMissing { .. } => "output-missing",
            Self::OutputChanged { .. } => "output-changed",
            Self::Upstream { .. } => "upstream",
        }
    }

    pub fn path(&self) -> Option<&str> {
        match self {
            Self::InputChanged { path, .. }
            | Self::InputMissing { path, .. }
            | Self::OutputMissing { path }
            | Self::OutputChanged { path } => Some(path),
            _ => None,
        }
    }
}

impl From<Change> for InputChange {
    fn from(change: Change) -> Self {
        match change {
            Change::Added => Self::Added,
            Change::Modified => Self::Modified,
            Change::Removed => Self::Removed,
        }
    }
}
