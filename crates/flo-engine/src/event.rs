//! What a run tells of itself. The terminal and the logs are made from this alone.

use std::io;
use std::path::PathBuf;
use std::time::Duration;

use flo_exec::Exit;
use flo_spec::TaskId;
use flo_state::{Shelved, Undone};

use crate::{MissingInput, Reason};

/// Called on the thread that runs the task, so a slow listener slows that task and fills no queue.
pub trait Listener: Sync {
    fn on(&self, event: &Event<'_>);
}

#[derive(Clone, Copy, Debug)]
pub enum Event<'a> {
    TaskStarted {
        task: TaskId,
        reasons: &'a [Reason],
    },
    CommandStarted {
        task: TaskId,
        command: &'a str,
    },
    Output {
        task: TaskId,
        bytes: &'a [u8],
    },
    /// Comes for each task that gets its turn, also if it was never started.
    TaskEnded {
        task: TaskId,
        outcome: &'a Outcome,
    },
    Notice(&'a Notice),
}

#[derive(Debug)]
pub enum Outcome {
    InSync,
    Ran(Duration),
    Failed(Failure),
}

#[derive(Debug)]
pub enum Failure {
    /// `command` is its place in the task's list.
    Command {
        command: usize,
        exit: Exit,
    },
    /// flo got a signal.
    Interrupted,
    NotStarted(io::Error),
    MissingInput(MissingInput),
    /// `output` is its place in `creates`.
    MissingOutput {
        output: usize,
    },
    Disk(flo_state::Error),
}

/// Something that the user should know, and that stops nothing.
#[derive(Debug)]
pub enum Notice {
    /// The input may yet be written by a task upstream.
    MissingForNow(MissingInput),
    ForgottenInput {
        task: TaskId,
        path: String,
    },
    /// The command names an output of `owner`, or a link in an input leads to one, and the task
    /// does not depend on it.
    UndeclaredOutput {
        task: TaskId,
        path: String,
        owner: TaskId,
        is_behind_link: bool,
    },
    /// The task stays out of sync. `owner` is the task whose output `path` is.
    InputChanged {
        task: TaskId,
        path: String,
        has_returned: bool,
        owner: Option<TaskId>,
    },
    /// An old output that flo has not seen the task write, as it is now, made way for a new one.
    Trashed {
        task: TaskId,
        shelved: Shelved,
    },
    /// The task runs for the first time into a directory that has these files of others.
    SharedDirectory {
        task: TaskId,
        directory: String,
        files: Vec<PathBuf>,
    },
    /// What a failed task had replaced is back.
    Undone(Undone),
    /// It is not, and the next command that writes tries again.
    NotUndone(flo_state::Error),
    /// flo could not keep something that no result depends on.
    Unsaved(flo_state::Error),
}

/// How a run went.
#[derive(Debug, Default)]
pub struct Summary {
    pub ran: usize,
    pub in_sync: usize,
    /// In the order in which they failed.
    pub failed: Vec<(TaskId, Failure)>,
    pub not_reached: usize,
    /// The signal that ended the run.
    pub signal: Option<u8>,
    pub elapsed: Duration,
}

impl From<flo_state::Error> for Failure {
    fn from(error: flo_state::Error) -> Self {
        if error.is_interrupted() { Self::Interrupted } else { Self::Disk(error) }
    }
}
