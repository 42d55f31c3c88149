//! What a run tells of itself. The terminal and the logs are made from this alone.

use std::path::PathBuf;
use std::time::Duration;

use flo_exec::{ClusterFault, Exit, News};
use flo_spec::{Field, Image, PathId, TaskId, Unrendered};
use flo_state::{AttemptId, Digest, Record, Shelved, Undone};

use crate::{Earlier, Error, Hook, Mishap, MissingInput, Project, Reason, Shortfall, Stranded};

/// Called on the thread that runs the task, so a slow listener slows that task and fills no queue.
pub trait Listener: Sync {
    /// The ids in `event` are of `project`. A run can have several, in which a task has one key.
    fn on(&self, project: &Project, event: &Event<'_>);
}

#[derive(Clone, Copy, Debug)]
pub enum Event<'a> {
    TaskStarted {
        task: TaskId,
        reasons: &'a [Reason],
    },
    /// Commands are about to run. The record has the inputs that are known by now.
    AttemptStarted {
        account: Account<'a>,
        record: &'a Record,
    },
    /// After a success, the record is the one that now stands.
    AttemptEnded {
        account: Account<'a>,
        record: &'a Record,
        conclusion: &'a Conclusion<'a>,
    },
    /// The task has the result of an earlier run, and no command has run.
    Reused {
        task: TaskId,
        earlier: &'a Earlier,
    },
    /// The store has got these of the task's old outputs.
    Displaced {
        task: TaskId,
        content: &'a [Digest],
    },
    CommandStarted {
        task: TaskId,
        command: &'a str,
    },
    /// Of the task's job on the cluster.
    Heard {
        task: TaskId,
        news: &'a News,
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
    /// Tasks have come or gone, or must run again. This many have yet to end.
    Replanned {
        remaining: usize,
    },
    HookStarted {
        hook: Hook,
        command: &'a str,
    },
    HookOutput(&'a [u8]),
    HookFailed {
        hook: Hook,
        failure: &'a Failure,
    },
}

/// Each event goes to the first, and then to the second.
impl<A: Listener + ?Sized, B: Listener> Listener for (&A, &B) {
    fn on(&self, project: &Project, event: &Event<'_>) {
        self.0.on(project, event);
        self.1.on(project, event);
    }
}

/// Which attempt an event is of.
#[derive(Clone, Copy, Debug)]
pub struct Account<'a> {
    pub task: TaskId,
    pub id: AttemptId,
    pub fingerprint: Digest,
    pub commands: &'a [String],
    /// Through `run` and `runs` in `depends`.
    pub runs_read: &'a [AttemptId],
    /// Whether an earlier flo has begun it.
    pub is_taken_up: bool,
}

/// How an attempt went.
#[derive(Debug)]
pub struct Conclusion<'a> {
    pub failure: Option<&'a Failure>,
    pub duration: Duration,
    pub peak_memory: Option<u64>,
    /// The files that its commands name and have written, and that no task declares.
    pub by_products: Vec<String>,
    /// A file with the numbers that it printed, which is there until the event has been handled.
    pub series: Option<PathBuf>,
}

#[derive(Debug)]
pub enum Outcome {
    InSync,
    Ran(Duration),
    /// It has the result of this earlier run.
    Reused(AttemptId),
    Failed(Failure),
    /// It gets another turn: once what it updates has been made anew, or in place of a job that
    /// has come to nothing.
    PutOff,
}

#[derive(Debug)]
pub enum Failure {
    Command {
        field: Field,
        exit: Exit,
    },
    Hook(Exit),
    Cluster(Box<ClusterFault>),
    Download(Box<flo_fetch::Error>),
    /// `fact` is its place among the task's facts.
    Fact {
        fact: usize,
        mishap: Mishap,
    },
    /// The task cannot be rendered from the files as they are.
    Workflow(flo_spec::Error),
    /// Nor from the values of the tasks before it.
    Unrendered(Unrendered),
    Stranded(Stranded),
    /// flo got a signal.
    Interrupted,
    NotStarted(String),
    MissingInput(MissingInput),
    MissingOutput {
        output: PathId,
        field: Field,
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
    /// This is the retry with that `number`, from 1.
    Retrying {
        task: TaskId,
        failure: Failure,
        number: u32,
        of: u32,
    },
    /// The job that an earlier flo has left counts for nothing, and the task is free to run anew.
    Void {
        task: TaskId,
        /// If not, it was cancelled. If so, the task has changed since.
        has_failed: bool,
    },
    /// Its job has succeeded, and some output is not to be seen yet.
    AwaitingOutputs {
        task: TaskId,
        wait: Duration,
    },
    TransferFailed {
        task: TaskId,
        cause: String,
        wait: Duration,
    },
    AfterFailed {
        task: TaskId,
        failure: Failure,
    },
    /// The task has succeeded without some of its values.
    Shortfall {
        task: TaskId,
        shortfall: Shortfall,
    },
    /// The outputs of an earlier run could not be put in place, so the task runs.
    NotReused {
        task: TaskId,
        run: AttemptId,
        error: flo_state::Error,
    },
    /// The outputs of an earlier run are back without this part, which the store does not keep.
    NotBack {
        path: PathBuf,
    },
    /// The run that it restarts has left no partial outputs, or they are gone.
    NothingToResume {
        task: TaskId,
        run: AttemptId,
    },
    /// The result that it would start from is gone, for this cause.
    ColdStart {
        task: TaskId,
        cause: String,
    },
    /// The engine is about to pull or build it.
    Providing(Image),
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
    /// Those that got the result of an earlier run.
    pub reused: usize,
    pub in_sync: usize,
    /// The ids of tasks and the names of hooks, in the order in which they failed.
    pub failed: Vec<(String, Failure)>,
    /// What the workflow came to in mid-run, if that could not be run.
    pub error: Option<Error>,
    pub not_reached: usize,
    /// The signal that ended the run.
    pub signal: Option<u8>,
    pub elapsed: Duration,
}

impl Failure {
    /// Whether another try could go better.
    pub(crate) fn may_pass(&self) -> bool {
        match self {
            Self::Cluster(fault) => {
                matches!(&**fault, ClusterFault::Lost(it) if !it.is_cancelled())
            }
            _ => matches!(
                self,
                Self::Command { .. } | Self::Download(_) | Self::MissingOutput { .. }
            ),
        }
    }

    /// How the command has ended, if that is the failure.
    pub fn exit(&self) -> Option<Exit> {
        match self {
            Self::Command { exit, .. } | Self::Hook(exit) => Some(*exit),
            _ => None,
        }
    }

    /// Whether it is none yet: the task's job goes on, for the next flo to take up.
    pub fn is_left(&self) -> bool {
        matches!(self, Self::Cluster(fault) if **fault == ClusterFault::Left)
    }

    pub(crate) fn is_withdrawn(&self) -> bool {
        matches!(self, Self::Cluster(fault) if **fault == ClusterFault::Withdrawn)
    }
}

impl From<flo_state::Error> for Failure {
    fn from(error: flo_state::Error) -> Self {
        if error.is_interrupted() { Self::Interrupted } else { Self::Disk(error) }
    }
}
