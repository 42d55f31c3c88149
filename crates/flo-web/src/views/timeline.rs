//! The current or last `flo run`, in time.

use chrono::{DateTime, Utc};
use flo_runs::{Run, Status};
use foldhash::HashSet;
use serde::Serialize;

use super::NoQuery;
use crate::refusal::Refusal;
use crate::snapshot::Snapshot;

#[derive(Serialize)]
pub(crate) struct Timeline {
    started: Option<DateTime<Utc>>,
    /// In the order of their starts.
    bars: Vec<Bar>,
}

#[derive(Serialize)]
struct Bar {
    task: String,
    name: String,
    /// They tell the trials of a sweep apart.
    params: Vec<String>,
    status: Status,
    /// In seconds from the first.
    start: f64,
    /// Nobody knows when a run ended if its flo was killed.
    seconds: Option<f64>,
    is_in_chain: bool,
}

pub(crate) fn timeline(snapshot: &Snapshot, _: &NoQuery) -> Result<Timeline, Refusal> {
    let timeline = snapshot.history()?.timeline(snapshot.name())?;
    let chain = timeline.longest_chain(|run| seconds_so_far(run).unwrap_or(0.0));
    let chain: HashSet<_> = chain.into_iter().collect();
    let started = timeline.runs.first().map(|first| first.started);
    let bar = |run: Run| Bar {
        start: started.map_or(0.0, |started| (run.started - started).as_seconds_f64()),
        seconds: seconds_so_far(&run),
        is_in_chain: chain.contains(&run.id),
        params: run.params.iter().map(|(name, value)| format!("{name}={value}")).collect(),
        status: run.status,
        task: run.task_id,
        name: run.task,
    };
    Ok(Timeline { started, bars: timeline.runs.into_iter().map(bar).collect() })
}

/// By the server's clock, which need not be the browser's.
pub(super) fn seconds_so_far(run: &Run) -> Option<f64> {
    let is_running = run.status == Status::Running;
    is_running.then(|| (Utc::now() - run.started).as_seconds_f64().max(0.0)).or(run.seconds)
}
