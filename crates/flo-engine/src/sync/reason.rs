//! Why a task is out of sync.

use flo_graph::Chain;
use flo_spec::TaskId;
use flo_state::Change;

use crate::{Mishap, Project};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Reason {
    Forced,
    Always,
    NeverRun,
    Unfinished,
    /// An earlier flo has left its job on the cluster.
    Submitted,
    /// Its work is a side effect, and a run with a profile has done that last.
    AfterTrial,
    DefinitionChanged,
    /// A side is `None` if the param had or has no value.
    ParamChanged {
        name: Box<str>,
        old: Option<Box<str>>,
        new: Option<Box<str>>,
    },
    CheckChanged,
    /// The task cannot be rendered from the files as they are.
    Faulty,
    /// The commands cannot be rendered with the values as they are. `path` names a missing one.
    Unrendered {
        path: Option<String>,
        /// Whether other values could mend that.
        may_pass: bool,
    },
    /// `path` may name a file within a directory.
    InputChanged {
        path: String,
        change: InputChange,
    },
    /// `input` is its place among the task's inputs.
    InputMissing {
        path: String,
        input: usize,
    },
    /// A tool or a probe has no answer. `fact` is its place among the task's facts.
    InputFailed {
        path: String,
        fact: usize,
        mishap: Mishap,
    },
    /// The task with the id `updater` must run, and needs the output as it is first made.
    ForUpdate {
        path: String,
        updater: String,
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
    /// An output that the task updates has been made anew, or is about to be.
    Remade,
}

impl Reason {
    pub(crate) fn for_update(project: &Project, updater: TaskId, chain: &Chain) -> Self {
        Self::ForUpdate {
            path: project.path(chain.output).into(),
            updater: project.workflow[updater].id.clone(),
        }
    }

    /// Whether it can come from another member of a chain, and not from the task's own record.
    pub(super) fn is_of_chain(&self) -> bool {
        matches!(
            self,
            Self::ForUpdate { .. } | Self::InputChanged { change: InputChange::Remade, .. }
        )
    }

    /// Its name in JSON.
    pub fn kind(&self) -> &'static str {
        match self {
            Self::Forced => "forced",
            Self::Always => "always",
            Self::NeverRun => "never-run",
            Self::Unfinished | Self::Submitted => "unfinished",
            Self::AfterTrial => "after-trial",
            Self::DefinitionChanged | Self::ParamChanged { .. } | Self::Faulty => {
                "definition-changed"
            }
            Self::Unrendered { path: None, .. } => "definition-changed",
            Self::Unrendered { path: Some(_), .. } => "input-missing",
            Self::CheckChanged => "check-changed",
            Self::ForUpdate { .. } => "update-changed",
            Self::InputChanged { .. } => "input-changed",
            Self::InputMissing { .. } | Self::InputFailed { .. } => "input-missing",
            Self::OutputMissing { .. } => "output-missing",
            Self::OutputChanged { .. } => "output-changed",
            Self::Upstream { .. } => "upstream",
        }
    }

    pub fn path(&self) -> Option<&str> {
        match self {
            Self::InputChanged { path, .. }
            | Self::InputMissing { path, .. }
            | Self::InputFailed { path, .. }
            | Self::ForUpdate { path, .. }
            | Self::OutputMissing { path }
            | Self::OutputChanged { path } => Some(path),
            Self::Unrendered { path, .. } => path.as_deref(),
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
