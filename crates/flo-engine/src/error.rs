//! What stops flo before a command starts. The CLI has the words for it.

use flo_spec::{Excerpt, PathId, Substitute, TaskId};

use crate::{Failure, Unfit};

pub type Result<T, E = Error> = std::result::Result<T, E>;

#[derive(Debug)]
pub enum Error {
    Workflow(flo_spec::Error),
    Disk(flo_state::Error),
    /// The workflow comes along, because the fault speaks of its tasks.
    Graph(flo_graph::Fault, Box<flo_spec::Workflow>),
    UnknownId {
        name: String,
        closest: Option<String>,
    },
    /// `name` is a file that tasks read, where only a task will do.
    SourceForTask {
        name: String,
    },
    Disconnected {
        target: String,
        start: String,
    },
    /// No task has a param or a variable that this key of an assignment names.
    UnknownSetting {
        key: String,
        closest: Option<String>,
    },
    /// Only tasks that are not chosen have.
    IdleSetting {
        key: String,
    },
    /// No named task has a command for the words after `--`.
    IdleWords,
    /// No chosen task takes the run that was chosen for the task with this name.
    IdleUse {
        name: String,
    },
    /// The excerpt shows the input that has it.
    BadFilter {
        filter: String,
        excerpt: Option<Box<Excerpt>>,
    },
    BadParam(flo_spec::Error),
    Substitute(Box<Substitute>, Unfit),
    /// The automatic profile has nothing to swap. It would swap this, if the substitute were there.
    NoTestData(Option<Box<Substitute>>),
    /// These tasks would fail before their commands.
    Obstacles(Vec<(TaskId, Failure)>),
}

/// An updater that must run, on an output which its creator would have to make anew first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stranded {
    pub task: TaskId,
    pub creator: TaskId,
    pub output: PathId,
}

/// An item of a task's `depends` that does not exist.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MissingInput {
    pub task: TaskId,
    /// Its place among the task's inputs.
    pub input: usize,
    pub supplier: Supplier,
}

/// Who should have made a missing input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Supplier {
    /// It is a source.
    User,
    /// It is an output of this task, which is not part of the run.
    Unselected(TaskId),
    /// It would lie in an output of this task, which did not write it.
    Task(TaskId),
}

impl From<flo_spec::Error> for Error {
    fn from(error: flo_spec::Error) -> Self {
        Self::Workflow(error)
    }
}

impl From<flo_state::Error> for Error {
    fn from(error: flo_state::Error) -> Self {
        Self::Disk(error)
    }
}
