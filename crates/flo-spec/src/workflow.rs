//! A checked workflow: templates rendered, paths normalised, settings typed.

use std::num::NonZeroUsize;
use std::ops::Index;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::{PathId, PathTable};

#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Workflow {
    /// In the order of the file.
    pub tasks: Vec<Task>,
    pub paths: PathTable,
    pub jobs: Option<Jobs>,
}

impl Workflow {
    pub fn task_ids(&self) -> impl DoubleEndedIterator<Item = TaskId> + ExactSizeIterator + use<> {
        (0..self.tasks.len()).map(TaskId::new)
    }
}

impl Index<TaskId> for Workflow {
    type Output = Task;

    fn index(&self, task: TaskId) -> &Task {
        &self.tasks[task.index()]
    }
}

/// A task's place in its [`Workflow`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TaskId(u32);

impl TaskId {
    pub fn new(index: usize) -> Self {
        Self(index as u32)
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Task {
    /// What users call the task: its first `creates`, rendered but not normalised.
    pub id: String,
    /// One for each item of `creates`.
    pub outputs: Vec<PathId>,
    /// One for each item of `depends`, so a path may repeat.
    pub inputs: Vec<PathId>,
    /// Shell code, one for each item of `command`.
    pub commands: Vec<String>,
    /// Patterns for [`Ignore`](crate::Ignore): the workflow's, then the task's own.
    pub ignore: Vec<String>,
    pub always: bool,
    /// Whether its old outputs stay in place for a rerun.
    pub keep: bool,
    pub origin: Origin,
}

/// Where a task stands in its file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Origin {
    pub document: u32,
    /// Its place under `tasks`, in a file that has that key.
    pub item: Option<u32>,
}

/// A part of a task that a message can point at, with its place in the task's list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Field {
    Output(usize),
    Input(usize),
    Command(usize),
}

/// How many tasks may run at once.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Jobs {
    /// One for each processor that flo may use.
    Auto,
    Count(NonZeroUsize),
}

impl Jobs {
    pub fn count(self) -> NonZeroUsize {
        match self {
            Self::Auto => std::thread::available_parallelism().unwrap_or(NonZeroUsize::MIN),
            Self::Count(count) => count,
        }
    }
}

impl FromStr for Jobs {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        if text.eq_ignore_ascii_case("auto") {
            return Ok(Self::Auto);
        }
        text.parse().map(Self::Count).map_err(|_| "expected a whole number from 1, or `auto`")
    }
}
