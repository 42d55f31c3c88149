//! The same workflow with other params, and the results that it has had with those.

use std::sync::Arc;

use flo_graph::TaskSet;
use flo_spec::{Given, TaskId};
use flo_state::{AttemptId, Journal, Record, TaskKey};
use foldhash::{HashMap, HashSet};

use super::caches::Caches;
use super::{Project, Scripts};
use crate::sync::{Sight, decide};
use crate::{Earlier, Ensemble, InputChange, Keepers, Reason, Result};

/// Whether results are still what a run would give.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Holds,
    Stale,
    /// It takes a run to tell.
    Open,
}

/// Where an earlier result is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comeback {
    InPlace,
    FromStore,
    /// Its output is that of a chain of `updates`.
    Impossible,
}

impl Project {
    /// It has the same records, so that both can run at once. Probes are asked anew.
    pub fn with_given(&self, given: Given) -> Result<Self> {
        let file = Arc::new(self.file.with_given(given));
        let caches = Caches::of(&self.root, &file);
        let variant = Self { caches, facts: Arc::default(), ..self.planned_from(file)? };
        variant.check_substitutes_again()?;
        Ok(variant)
    }

    /// Whether the task with this key has succeeded, and has not been cleaned since.
    pub fn has_result(&self, task: &str) -> bool {
        self.journal.records().last_success(TaskKey { workflow: self.name(), task }).is_some()
    }

    /// Whether the chosen tasks would be in sync if those with these keys had these `records`, and
    /// the outputs that later runs have replaced. If those `are_of_this_request`, they satisfy `always`.
    pub fn judge(
        mut self,
        chosen: &TaskSet,
        records: &HashMap<&str, &Record>,
        ensemble: Option<&Ensemble>,
        are_of_this_request: bool,
    ) -> Result<Verdict> {
        let tasks: Vec<_> = self.in_order(chosen).collect();
        let recorded = |&task: &TaskId| Some((task, *records.get(self.key(task).task)?));
        let recorded: HashMap<_, _> = tasks.iter().filter_map(recorded).collect();
        if recorded.len() < records.len() {
            return Ok(Verdict::Open);
        }
        let replaced = recorded
            .iter()
            .filter(|&(&task, record)| self.standing_record(task, record.attempt).is_none());
        let replaced: HashSet<_> = replaced.map(|(&task, _)| task).collect();
        if !replaced.is_empty() {
            let journal = Journal::load(&self.root)?;
            replaced.iter().for_each(|task| journal.assume(self.key(*task), recorded[task]));
            (self.journal, self.scripts) = (journal.into(), Scripts::default());
        }

        for task in tasks {
            let (entry, findings) = (self.standing(task), self.findings(task, Some(0)));
            let is_recorded = recorded.contains_key(&task);
            let has_run = is_recorded && are_of_this_request
                || ensemble.is_some_and(|it| it.has_made(&self, task));
            let mut reasons = decide(Sight::fresh(&self), task, entry.as_ref(), &findings, false)?;
            reasons.retain(|reason| match reason {
                Reason::Always => !has_run,
                reason => !self.is_of_outputs(reason, &replaced),
            });
            if !reasons.is_empty() {
                return Ok(if is_recorded { Verdict::Stale } else { Verdict::Open });
            }
        }
        Ok(Verdict::Holds)
    }

    /// What it takes for the task to have the result of `run`.
    pub fn comeback(&self, task: TaskId, run: AttemptId) -> Result<Comeback> {
        Ok(match (self.standing_record(task, run), self.shares_an_output(task)) {
            (Some(_), true) => Comeback::InPlace,
            (None, true) => Comeback::Impossible,
            (Some(record), false) if self.has_in_place(task, &record)? => Comeback::InPlace,
            (_, false) => Comeback::FromStore,
        })
    }

    /// A [checkout](Self::check_out) that belongs to the trial of a profile, if there is one.
    pub fn bring_back(&self, task: TaskId, earlier: &Earlier, keepers: Keepers<'_>) -> Result<()> {
        self.trial.iter().for_each(|trial| trial.assign(self, task, &[]));
        Ok(self.check_out(task, earlier, keepers)?)
    }

    /// Whether it is part of a chain of `updates`.
    pub fn shares_an_output(&self, task: TaskId) -> bool {
        self.graph.chains_of(task).next().is_some()
    }

    /// That of `run`, if the task has not been started since.
    fn standing_record(&self, task: TaskId, run: AttemptId) -> Option<Record> {
        let entry = self.entry(task).filter(|entry| !entry.unfinished)?;
        entry.last_success.filter(|last| last.attempt == run)
    }

    /// Whether the reason is only that the outputs of one of these tasks are others now.
    fn is_of_outputs(&self, reason: &Reason, tasks: &HashSet<TaskId>) -> bool {
        let path = match reason {
            Reason::InputChanged { change: InputChange::InMidRun, .. } => return false,
            Reason::InputChanged { path, .. } | Reason::InputMissing { path, .. } => path,
            Reason::OutputChanged { path } | Reason::OutputMissing { path } => path,
            _ => return false,
        };
        self.owner(&self.normalise(path)).is_some_and(|owner| tasks.contains(&owner.task))
    }
}
