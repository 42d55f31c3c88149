//! How a sweep has gone.

use flo_engine::Summary;

use super::ledger::Entry;
use super::{Objective, Point};
use crate::RunId;

#[derive(Debug, Default)]
pub struct Report {
    /// In the order of their numbers.
    pub points: Vec<Tried>,
    /// Of the tasks of all points, and of the hooks.
    pub total: Summary,
    pub kept: Option<Kept>,
    /// The names of the values that the points have had, if none was the objective.
    pub other_values: Vec<String>,
}

#[derive(Debug)]
pub struct Tried {
    /// From 1.
    pub number: usize,
    pub point: Point,
    pub fate: Fate,
    /// The run that stands for it in a comparison.
    pub shown: Option<RunId>,
    /// The value of the objective, which need not be a number.
    pub score: Option<String>,
    /// If it has a result.
    pub(super) entry: Option<Entry>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fate {
    Completed,
    /// An earlier go at the sweep has completed it.
    Recalled,
    Failed,
    /// It needs a task that has failed for another point.
    Blocked,
    Interrupted,
}

/// The best point, or without an objective the last, whose outputs were to stay.
#[derive(Debug)]
pub struct Kept {
    /// Among the report's points.
    pub place: usize,
    /// The ids of the tasks whose results could not come back.
    pub left: Vec<(String, Left)>,
}

#[derive(Debug)]
pub enum Left {
    SideEffect,
    InChain,
    /// The history does not have the run.
    Unrecorded,
    Trouble(crate::Error),
    Fault(flo_engine::Error),
}

impl Report {
    pub fn count(&self, fate: Fate) -> usize {
        self.points.iter().filter(|it| it.fate == fate).count()
    }

    /// The best first, and those without a score last. Of equals, the earlier is the better.
    pub fn ranked(&self, objective: Option<&Objective>) -> impl Iterator<Item = &Tried> {
        let mut ranked: Vec<_> = self.points.iter().map(|it| (it.cost(objective), it)).collect();
        ranked.sort_by(|(a, _), (b, _)| match (a, b) {
            (Some(a), Some(b)) => a.total_cmp(b),
            _ => a.is_none().cmp(&b.is_none()),
        });
        ranked.into_iter().map(|(_, tried)| tried)
    }

    pub fn has_succeeded(&self) -> bool {
        self.total.failed.is_empty()
            && self.total.signal.is_none()
            && self.points.iter().all(|it| it.entry.is_some())
    }

    pub(super) fn add(&mut self, summary: Summary) {
        self.total.ran += summary.ran;
        self.total.reused += summary.reused;
        self.total.failed.extend(summary.failed);
    }
}

impl Tried {
    /// Those that it does not share with all other points.
    pub fn runs(&self) -> impl Iterator<Item = RunId> {
        self.entry.iter().flat_map(|entry| entry.runs.values().copied())
    }

    pub fn cost(&self, objective: Option<&Objective>) -> Option<f64> {
        objective?.cost(self.score.as_ref()?)
    }

    pub(super) fn without_result(number: usize, point: Point, fate: Fate) -> Self {
        Self { number, point, fate, shown: None, score: None, entry: None }
    }

    pub(super) fn with_result(number: usize, entry: Entry, fate: Fate) -> Self {
        let (point, shown, score) = (entry.point.clone(), entry.shown, entry.score.clone());
        Self { number, point, fate, shown, score, entry: Some(entry) }
    }
}
