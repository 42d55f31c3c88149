//! What stands above every view.

use std::collections::BTreeMap;

use flo_spec::TaskId;
use serde::Serialize;

use super::NoQuery;
use crate::refusal::Refusal;
use crate::snapshot::{Snapshot, State};

/// How many tasks have each state.
pub(super) type Tally = BTreeMap<State, usize>;

#[derive(Serialize)]
pub(crate) struct Summary {
    directory: String,
    file: String,
    verdict: String,
    remarks: String,
    tally: Tally,
}

pub(crate) fn summary(snapshot: &Snapshot, _: &NoQuery) -> Result<Summary, Refusal> {
    let root = &snapshot.project().file().location().root;
    Ok(Summary {
        directory: root.file_name().unwrap_or_default().to_string_lossy().into_owned(),
        file: snapshot.name().to_owned(),
        verdict: snapshot.outlook.verdict.clone(),
        remarks: snapshot.outlook.remarks.clone(),
        tally: tally(snapshot, snapshot.tasks()),
    })
}

pub(super) fn tally(snapshot: &Snapshot, tasks: impl Iterator<Item = TaskId>) -> Tally {
    let mut tally = Tally::new();
    tasks.for_each(|task| *tally.entry(snapshot.state(task)).or_default() += 1);
    tally
}
