//! What a job on the cluster carries, so that another flo can end its attempt.
//!
//! It is stored with the job, and the version of that covers it.

use std::io;
use std::path::Path;

use flo_exec::{Job, Node, Spool};
use flo_spec::{Capture, Given, TaskId};
use flo_state::{AttemptId, Found, Record, Stat};
use serde::{Deserialize, Serialize};
use serde_json::to_value;

use super::gleaner::Gleaner;
use crate::{Failure, Harvest, Project};

/// What it takes to open the project as a job's flo had it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Origin {
    /// The name of the file.
    pub workflow: String,
    pub given: Given,
}

#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Handover {
    pub(super) origin: Origin,
    pub(super) attempt: AttemptId,
    pub(super) key: String,
    /// Whether it is for a trial alone.
    pub(super) is_tried: bool,
    /// Whether the job only runs a changed check. The record is then that of the last success.
    #[serde(default)]
    pub(super) only_checks: bool,
    /// As text. It has the inputs as they were, and the named files as forgotten ones.
    pub(super) record: String,
    pub(super) runs_read: Vec<AttemptId>,
    pub(super) inputs: Vec<Look>,
    /// The words of its commands that could have been files, and were not.
    pub(super) absent: Vec<String>,
    pub(super) outputs: Vec<Look>,
    pub(super) updates: Vec<Look>,
}

/// The stamps at a path, from before the first command.
#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Look {
    pub(super) path: String,
    pub(super) stat: Option<Stat>,
    pub(super) found: Vec<Found>,
}

/// The memo of a job's request.
#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Memo {
    pub(super) handover: Handover,
    /// If a pattern may stop a command. Only the flo on the node reads it, which is of one version
    /// with the writer.
    pub(super) capture: serde_json::Value,
}

impl Origin {
    pub(super) fn of(project: &Project) -> Self {
        Self { workflow: project.name().to_owned(), given: project.file().given().clone() }
    }
}

impl Handover {
    /// With nothing of the files.
    pub(super) fn of(project: &Project, task: TaskId, attempt: AttemptId, record: &Record) -> Self {
        let (key, (runs_read, inputs, absent, outputs, updates)) =
            (project.key(task), Default::default());
        Self {
            origin: Origin::of(project),
            attempt,
            key: key.task.to_owned(),
            is_tried: project.is_tried(task),
            only_checks: false,
            record: record.to_text(key),
            runs_read,
            inputs,
            absent,
            outputs,
            updates,
        }
    }
}

impl Memo {
    pub(super) fn of(job: &Job) -> serde_json::Result<Self> {
        Self::deserialize(job.request.as_ref().map_or(&serde_json::Value::Null, |it| &it.memo))
    }

    /// Only a job for the cluster gets one.
    pub(super) fn attach(
        handover: impl FnOnce() -> Handover,
        capture: &Capture,
        job: &mut Job,
    ) -> Result<(), Failure> {
        let Some(request) = &mut job.request else { return Ok(()) };
        let stopping = Some(capture).filter(|it| it.rules.iter().any(|rule| rule.stops));
        let memo =
            to_value(stopping).and_then(|capture| to_value(Self { handover: handover(), capture }));
        request.memo = memo.map_err(|error| Failure::NotStarted(error.to_string()))?;
        Ok(())
    }
}

/// All that flo does on a node. Tells whether the job has succeeded.
pub fn serve_job(spool: &Path, id: &str) -> io::Result<bool> {
    let Some(node) = Node::claim(&Spool::at(spool.into()), id)? else { return Ok(true) };
    let capture: Option<Capture> = serde_json::from_value(Memo::of(node.job())?.capture)?;
    let mut harvest = capture.as_ref().map(Harvest::new);
    node.serve(&mut Gleaner::new(node.job(), harvest.as_mut()))
}
