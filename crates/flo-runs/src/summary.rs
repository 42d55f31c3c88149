//! A run as `flo runs --json` shows it. Fields may be added, and none may change.

use std::collections::BTreeSet;

use chrono::SecondsFormat;
use flo_spec::Values;
use serde::Serialize;

use crate::{Run, RunId, Status, Typed};

#[derive(Debug, Serialize)]
pub struct Summary<'a> {
    id: RunId,
    task: &'a str,
    status: Status,
    params: Typed<'a, Values>,
    values: Typed<'a, Values>,
    started: String,
    seconds: Option<f64>,
    commit: Option<&'a str>,
    label: Option<&'a str>,
    comments: Vec<&'a str>,
    tags: &'a BTreeSet<String>,
    marked: bool,
    task_id: &'a str,
    workflow: &'a str,
    host: &'a str,
    profile: Option<&'a str>,
    sweep: Option<&'a str>,
    exit_code: Option<u8>,
    peak_memory: Option<u64>,
}

impl<'a> Summary<'a> {
    pub fn of(run: &'a Run) -> Self {
        Self {
            id: run.id,
            task: &run.task,
            status: run.status,
            params: Typed(&run.params),
            values: Typed(&run.values),
            started: run.started.to_rfc3339_opts(SecondsFormat::Micros, true),
            seconds: run.seconds,
            commit: run.commit.as_deref(),
            label: run.notes.label.as_deref(),
            comments: run.notes.comments.iter().map(|comment| &*comment.text).collect(),
            tags: &run.notes.tags,
            marked: run.notes.is_marked,
            task_id: &run.task_id,
            workflow: &run.workflow,
            host: &run.host,
            profile: run.profile.as_deref(),
            sweep: run.sweep.as_deref(),
            exit_code: run.exit_code,
            peak_memory: run.peak_memory,
        }
    }
}
