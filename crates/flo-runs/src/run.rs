//! One execution of a task. As JSON this is a stored format: a field may be added if it has a
//! default, and none may change.

use std::collections::BTreeSet;
use std::fmt;

use chrono::{DateTime, Utc};
use flo_spec::{Assignment, ChosenRun, Values};
use flo_state::{AttemptId, Digest, Record, TaskKey};
use serde::{Deserialize, Serialize};

use crate::{Error, Result, StagedRequest};

/// What the task's commands get as `FLO_RUN_ID`, and what its record has.
pub type RunId = AttemptId;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Run {
    pub id: RunId,
    /// The name of the workflow file.
    pub workflow: String,
    /// What `state.csv` has the task under.
    pub key: String,
    /// The task's name, else its id.
    pub task: String,
    pub task_id: String,
    pub status: Status,
    pub started: DateTime<Utc>,
    pub seconds: Option<f64>,
    /// In bytes, of the largest process.
    pub peak_memory: Option<u64>,
    pub exit_code: Option<u8>,
    pub host: String,
    pub commit: Option<String>,
    /// Of what `git diff` showed, which the history has as a blob.
    pub diff: Option<Digest>,
    pub profile: Option<String>,
    /// Whether it ran for the profile alone, so that its result is no real one.
    pub is_for_profile: bool,
    /// The `NAME=VALUE` of the command line, and those that it took from an earlier run.
    pub assignments: Vec<Assignment>,
    /// Those after `--`, if they were for this task.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub words: Vec<String>,
    /// The `--use` of the command line.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub uses: Vec<ChosenRun>,
    /// Each is text, as it was typed.
    pub params: Values,
    pub values: Values,
    pub commands: Vec<String>,
    /// The runs whose outputs or values it read.
    pub upstream: Vec<RunId>,
    /// The declared inputs that no task makes, if they are small enough to have been copied.
    pub sources: Vec<String>,
    /// The outputs that are files with the executable bit.
    pub programs: Vec<String>,
    /// The undeclared files that its commands named and wrote.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub by_products: Vec<String>,
    /// Equal for runs of one definition on the same inputs.
    pub fingerprint: Option<Digest>,
    /// The same for all trials of one sweep, also if that is resumed.
    pub sweep: Option<String>,
    /// The stopped run that it went on with.
    pub restarts: Option<RunId>,
    /// While it is staged.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub request: Option<Box<StagedRequest>>,
    /// What it read and made, in the rows of `state.csv`.
    pub record: String,
    #[serde(default, skip_serializing_if = "Notes::is_empty")]
    pub notes: Notes,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    Staged,
    Running,
    Completed,
    Error,
    Terminated,
}

/// All that may change once a run has finished.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Notes {
    pub label: Option<String>,
    pub tags: BTreeSet<String>,
    pub comments: Vec<Comment>,
    pub is_marked: bool,
    pub is_deleted: bool,
    /// When a person last changed any of these.
    pub edited: Option<DateTime<Utc>>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Comment {
    pub text: String,
    pub time: DateTime<Utc>,
}

impl Run {
    /// One that starts now on this host, of which nothing else is known yet.
    pub fn new(id: RunId, key: TaskKey<'_>, task: &str, task_id: &str, status: Status) -> Self {
        Self {
            id,
            workflow: key.workflow.into(),
            key: key.task.into(),
            task: task.into(),
            task_id: task_id.into(),
            status,
            started: Utc::now(),
            seconds: None,
            peak_memory: None,
            exit_code: None,
            host: flo_state::host(),
            commit: None,
            diff: None,
            profile: None,
            is_for_profile: false,
            assignments: Vec::new(),
            words: Vec::new(),
            uses: Vec::new(),
            params: Values::new(),
            values: Values::new(),
            commands: Vec::new(),
            upstream: Vec::new(),
            sources: Vec::new(),
            programs: Vec::new(),
            by_products: Vec::new(),
            fingerprint: None,
            sweep: None,
            restarts: None,
            request: None,
            record: String::new(),
            notes: Notes::default(),
        }
    }

    pub fn task_key(&self) -> TaskKey<'_> {
        TaskKey { workflow: &self.workflow, task: &self.key }
    }

    /// A staged run has none, and only a completed one has outputs in it.
    pub fn record(&self) -> Result<Option<Record>> {
        if self.record.is_empty() {
            return Ok(None);
        }
        Record::from_text(&self.record).map(Some).ok_or(Error::DamagedRun(self.id))
    }
}

impl Status {
    pub const ALL: [Self; 5] =
        [Self::Staged, Self::Running, Self::Completed, Self::Error, Self::Terminated];

    pub fn name(self) -> &'static str {
        match self {
            Self::Staged => "staged",
            Self::Running => "running",
            Self::Completed => "completed",
            Self::Error => "error",
            Self::Terminated => "terminated",
        }
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|status| status.name().eq_ignore_ascii_case(name))
    }

    pub fn is_finished(self) -> bool {
        !matches!(self, Self::Staged | Self::Running)
    }
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl Notes {
    fn is_empty(&self) -> bool {
        *self == Self::default()
    }
}
