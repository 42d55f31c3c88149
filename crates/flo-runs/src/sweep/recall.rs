//! The points that an earlier go at a sweep has finished, as far as their results are still kept.

use flo_engine::{Ensemble, Project, Verdict};
use flo_graph::TaskSet;
use flo_state::{Digest, Files, Meter, Record};
use foldhash::HashMap;

use super::ledger::Entry;
use super::{Course, Point};
use crate::{History, Result, Whereabouts};

#[derive(Debug, Default)]
pub(super) struct Recalled {
    /// In the order in which they first ended.
    pub(super) all: Vec<Finished>,
    by_point: HashMap<Point, usize>,
}

#[derive(Debug)]
pub(super) struct Finished {
    pub(super) entry: Entry,
    /// Those of the entry's runs, in their order.
    records: Vec<Record>,
}

impl Recalled {
    pub(super) fn of(entries: Vec<Entry>, project: &Project, meter: &Meter) -> Result<Self> {
        let mut recalled = Self::default();
        if entries.is_empty() {
            return Ok(recalled);
        }
        let (history, files) =
            (History::open(project.root(), meter.clone())?, Files::new(meter.clone()));
        for entry in
            entries.into_iter().filter(|it| it.runs.keys().all(|key| project.has_result(key)))
        {
            let Some(records) = records(&entry, &history, &files)? else { continue };
            let next = recalled.all.len();
            let place = *recalled.by_point.entry(entry.point.clone()).or_insert(next);
            recalled.all.push(Finished { entry, records });
            if place < next {
                recalled.all.swap_remove(place);
            }
        }
        Ok(recalled)
    }

    pub(super) fn get(&self, point: &Point) -> Option<&Finished> {
        Some(&self.all[*self.by_point.get(point)?])
    }

    /// That of all their outputs.
    pub(super) fn content(&self) -> Vec<Digest> {
        let outputs = self.all.iter().flat_map(|it| &it.records).flat_map(|it| &it.outputs);
        outputs.flat_map(|output| output.content.files()).collect()
    }
}

impl Course<'_> {
    /// `project` has the point. Even if not all of it holds, the `ensemble` may use its runs.
    pub(super) fn judge(
        &self,
        Finished { entry, records }: &Finished,
        project: Project,
        chosen: &TaskSet,
        ensemble: Option<&Ensemble>,
    ) -> flo_engine::Result<Verdict> {
        let keys = entry.runs.keys().map(String::as_str);
        let records: HashMap<_, _> = keys.zip(records).collect();
        for task in project.in_order(chosen) {
            if let Some((ensemble, record)) = ensemble.zip(records.get(project.key(task).task)) {
                ensemble.offer(project.recipe(task), record.attempt);
            }
        }
        project.judge(chosen, &records, ensemble, !self.has_ended_before)
    }
}

/// `None` if one of the runs is deleted, or has lost an output.
fn records(entry: &Entry, history: &History, files: &Files) -> Result<Option<Vec<Record>>> {
    let mut records = Vec::new();
    for &id in entry.runs.values() {
        let Some(run) = history.get(id)?.filter(|run| !run.notes.is_deleted) else {
            return Ok(None);
        };
        for file in run.outputs()? {
            if history.whereabouts(&file, files)? == Whereabouts::Gone {
                return Ok(None);
            }
        }
        let Some(record) = run.record()? else { return Ok(None) };
        records.push(record);
    }
    Ok(Some(records))
}
