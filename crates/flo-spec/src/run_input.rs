//! An input that comes from the history: `{run: TASK}` or `{runs: FILTER}`.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::TaskId;

/// Where the copies of such inputs lie while their task runs, in a directory for each task.
pub const RUN_COPIES: &str = ".flo/inputs";

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct RunInput {
    pub wanted: Wanted,
    /// Patterns for [`Ignore`](crate::Ignore) that pick outputs. `None` takes all.
    pub select: Option<Vec<String>>,
    /// The path that templates get. It follows from the task's id, so it is the same everywhere.
    pub copy: String,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Wanted {
    /// One completed run of a task.
    Run {
        /// As it is written.
        name: String,
        /// Known once the tasks are linked. For an instance whose item has not come yet, it is the
        /// expansion that may bring it.
        task: Option<TaskId>,
        is_optional: bool,
    },
    /// All runs that match a filter.
    Runs(String),
}

impl RunInput {
    /// The directory of all copies of its task.
    pub fn directory(&self) -> &str {
        self.copy.rsplit_once('/').map_or(RUN_COPIES, |(directory, _)| directory)
    }

    /// What a record has it under.
    pub fn name(&self) -> String {
        match &self.wanted {
            Wanted::Run { name, .. } => format!("run:{name}"),
            Wanted::Runs(filter) => format!("runs:{filter}"),
        }
    }

    pub fn is_optional(&self) -> bool {
        matches!(self.wanted, Wanted::Run { is_optional: true, .. })
    }

    /// The TASK of `{run: TASK}`, as it is written.
    pub fn task_name(&self) -> Option<&str> {
        match &self.wanted {
            Wanted::Run { name, .. } => Some(name),
            Wanted::Runs(_) => None,
        }
    }

    /// The task that `{run: TASK}` names.
    pub fn task(&self) -> Option<TaskId> {
        match self.wanted {
            Wanted::Run { task, .. } => task,
            Wanted::Runs(_) => None,
        }
    }
}

impl fmt::Display for RunInput {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.wanted {
            Wanted::Run { name, .. } => write!(f, "{{run: {name}}}"),
            Wanted::Runs(filter) => write!(f, "{{runs: {filter}}}"),
        }
    }
}
