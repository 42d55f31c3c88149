//! The run that `{run: TASK}` stands for.

use std::os::unix::ffi::OsStrExt;
use std::sync::Arc;

use flo_engine::{FoundRuns, Lack, Search};
use flo_spec::Ignore;
use flo_state::{Digest, DigestBuilder, Kind, Record};

use super::selected;
use crate::{FileKind, History, Result, Run, RunFile, RunId, Status};

#[derive(Debug)]
pub(super) struct OneResult {
    history: Arc<History>,
    id: RunId,
    files: Vec<RunFile>,
    is_of_side_effect: bool,
}

impl OneResult {
    pub(super) fn find(history: Arc<History>, search: &Search<'_>) -> Result<Option<Self>> {
        let run = match search.chosen {
            Some(id) => history.get(id)?,
            None => history.last_result(search)?,
        };
        let Some(run) = run else { return Ok(None) };
        let select = search.input.select.as_deref().map(Ignore::new);
        Ok(Some(Self {
            id: run.id,
            files: selected(&run, select.as_ref())?,
            is_of_side_effect: run.record()?.is_some_and(|record| record.is_of_side_effect()),
            history,
        }))
    }

    pub(super) fn is_empty(&self) -> bool {
        self.files.is_empty()
    }
}

impl FoundRuns for OneResult {
    fn ids(&self) -> Vec<RunId> {
        vec![self.id]
    }

    /// By content, so that a rerun with the same outputs spares those who read them.
    fn digest(&self) -> Digest {
        let mut digest = DigestBuilder::default();
        for RunFile { path, kind, digest: content, .. } in &self.files {
            let kind = match kind {
                FileKind::Plain | FileKind::Program => "file",
                FileKind::Link => "link",
                FileKind::Directory => "directory",
            };
            digest.field(path.as_os_str().as_bytes()).field(kind).field(content.as_bytes());
        }
        if self.is_of_side_effect {
            digest.field(self.id.to_string());
        }
        digest.finish()
    }

    fn copy_to(&self, path: &str) -> Result<(), Lack> {
        let copy = || {
            self.history.root().create_directory(path)?;
            self.history.copy_files(self.id, &self.files, &self.history.root().join(path))
        };
        Ok(copy()?)
    }
}

impl History {
    /// The run whose result is in place, as a run of the workflow from nothing would find it. A
    /// checkout, a sweep or the cache may have made that an older one. Without one it is the newest.
    fn last_result(&self, search: &Search<'_>) -> Result<Option<Run>> {
        let in_place = search.record.as_ref().map(|record| self.run_in_place(search, record));
        if let Some(run) = in_place.transpose()?.filter(|run| !run.notes.is_deleted) {
            return Ok(Some(run));
        }
        let (key, name) = (search.task.key, search.task.name);
        // Without an `OR` the index applies, which thousands of instances need.
        let task = if name.is_some() {
            "(task_key = ?2 OR task = ?4)"
        } else {
            "task_key = ?2 AND ?4 IS NULL"
        };
        let condition = format!(
            "status = 'completed' AND NOT deleted AND workflow = ?1 AND {task}
            AND (NOT detail ->> 'is_for_profile' OR detail ->> 'profile' = ?3)"
        );
        let arguments = (key.workflow, key.task, search.profile, name);
        Ok(self.select(&condition, arguments, Some(1))?.pop())
    }

    /// The record is all that there is of a result that was accepted, or is older than the history.
    fn run_in_place(&self, search: &Search<'_>, record: &Record) -> Result<Run> {
        let key = search.task.key;
        let run = self.get(record.attempt)?.unwrap_or_else(|| {
            let is_program = |path: &String| {
                matches!(self.root().stat(path), Ok(Some(it)) if it.kind == Kind::File { executable: true })
            };
            let outputs = record.outputs.iter().map(|output| output.path.to_string());
            let programs = outputs.filter(is_program).collect();
            Run { programs, ..Run::new(record.attempt, key, key.task, key.task, Status::Completed) }
        });
        Ok(Run { record: record.to_text(key), ..run })
    }
}
