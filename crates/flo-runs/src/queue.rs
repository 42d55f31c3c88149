//! The runs that wait for `flo runs start`.

use std::path::PathBuf;

use flo_spec::{Assignment, ChosenRun};
use serde::{Deserialize, Serialize};

use crate::{History, Query, Result, Run, RunId, Shelf, Status};

/// The `flo run` that a staged run stands for. It is stored as part of a [`Run`].
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct StagedRequest {
    /// Where the user stood, relative to the root if it is in there.
    pub directory: PathBuf,
    /// With the assignments.
    pub targets: Vec<String>,
    pub start_at: Vec<String>,
    pub only: Vec<String>,
    pub skip: Vec<String>,
    pub force: bool,
    /// A number, or `auto`.
    pub jobs: Option<String>,
    pub keep_going: bool,
    pub profile: Option<String>,
    pub words: Vec<String>,
    pub defaults: Vec<Assignment>,
    pub uses: Vec<ChosenRun>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub executor: Option<flo_spec::Venue>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub local: bool,
}

impl Query {
    /// The same among the runs that wait, unless it rules those out.
    pub fn in_queue(self) -> Option<Self> {
        let may_wait = self.statuses.is_empty() || self.statuses.contains(&Status::Staged);
        (may_wait && self.shelf == Shelf::Present)
            .then(|| Self { statuses: vec![Status::Staged], ..self })
    }
}

impl History {
    /// Of the runs in this workflow that pass `is_wanted`, the one that has waited longest. The
    /// `query` is one [in the queue](Query::in_queue).
    pub fn next_staged(
        &self,
        query: &Query,
        workflow: &str,
        is_wanted: impl Fn(RunId) -> bool,
    ) -> Result<Option<Run>> {
        let ids = self.list_ids(query, None)?;
        for id in ids.into_iter().rev().filter(|&id| is_wanted(id)) {
            if let Some(run) = self.get(id)?.filter(|run| run.workflow == workflow) {
                return Ok(Some(run));
            }
        }
        Ok(None)
    }

    /// Takes a run off the queue if its request has ended without starting its task, and tells
    /// whether that is so. After a failure it stays as an error. Otherwise nothing has run to record.
    pub fn unstage(&self, staged: &Run, failure: Option<u8>) -> Result<bool> {
        self.catch_up()?;
        if self.get(staged.id)?.is_none_or(|run| run.status != Status::Staged) {
            return Ok(false);
        }
        if failure.is_some() {
            let failed =
                Run { status: Status::Error, exit_code: failure, request: None, ..staged.clone() };
            self.insert([failed])?;
        } else {
            let delete = "DELETE FROM runs WHERE id = ? AND status = 'staged'";
            self.write(|transaction| transaction.execute(delete, [staged.id.to_string()]))?;
        }
        Ok(true)
    }
}
