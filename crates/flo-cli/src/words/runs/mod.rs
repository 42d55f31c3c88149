//! Words for `flo runs`.

mod changes;
mod details;
mod difference;
mod lineage;
mod listing;
mod mistakes;
mod table;
mod verdict;

use chrono::{DateTime, Local, Utc};
use flo_runs::{Run, RunId};
use flo_spec::Values;

pub(crate) use changes::{Deed, cannot_keep, done, more_match, purged, question, still_running};
pub(crate) use details::{Lack, details, files, lacks};
pub(crate) use difference::{Sides, difference, source_difference};
pub(crate) use lineage::{edited_since, lineage};
pub(crate) use listing::{comparison, no_runs, older_runs, overview, spreadsheet};
pub(crate) use mistakes::{mistake, remedy, syntax};
pub(crate) use table::{Table, csv_cell};
pub(crate) use verdict::{damages, verified};

use super::printable;

/// Enough of an id to tell it from the others.
pub(crate) fn short(id: RunId) -> String {
    format!("{id:.8}")
}

/// `3fa1c2d4 train`
pub(crate) fn title(run: &Run) -> String {
    format!("{} {}", short(run.id), printable(&run.task))
}

/// To the minute.
pub(crate) fn local_time(time: DateTime<Utc>) -> String {
    time.with_timezone(&Local).format("%Y-%m-%d %H:%M").to_string()
}

/// `depth=2 lr=0.1`
fn assignments(values: &Values) -> String {
    values.iter().map(|(name, value)| format!("{name}={value}")).collect::<Vec<_>>().join(" ")
}

fn took(run: &Run) -> Option<String> {
    std::time::Duration::try_from_secs_f64(run.seconds?).ok().map(super::duration)
}
