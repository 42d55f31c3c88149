//! Inputs that are runs from the history.
//!
//! A task waits for those whose runs it reads, so one command leaves it in sync. Where it cannot,
//! since they are itself or come after it, their runs must never make it run again: a warm start
//! does not count as a change, and a summary does not see them.

use std::sync::Arc;

use flo_spec::{Role, RunInput, TaskId, Wanted};
use flo_state::Content;
use foldhash::HashMap;

use super::{Finding, Mishap};
use crate::{Error, Kin, Lack, Project, Result, RunFinder, Search};

/// What a plan knows of the history.
#[derive(Debug, Default)]
pub(crate) struct Consultation {
    finder: Option<Arc<dyn RunFinder>>,
    /// How many tasks have each name, if any task reads runs.
    namesakes: HashMap<String, usize>,
}

impl Project {
    /// The same as [`consulting`](Self::consulting), with the finder of `other` if it has one.
    pub(crate) fn consulting_as(self, other: &Self) -> Result<Self> {
        match &other.history.finder {
            Some(finder) => self.consulting(Arc::clone(finder)),
            None => Ok(self),
        }
    }

    /// Checks the filters, and puts the tasks that read runs in order. It asks for no run yet.
    pub fn consulting(mut self, finder: Arc<dyn RunFinder>) -> Result<Self> {
        let mut reads = Vec::new();
        for reader in self.workflow.task_ids() {
            for (place, input) in self.workflow[reader].run_inputs() {
                reads.push((reader, self.tasks_behind((reader, place), input, &*finder)?));
            }
        }
        if !reads.is_empty() {
            self.graph.order_readers(&self.workflow, reads);
            let names = self.workflow.task_ids().flat_map(|it| &self.workflow.settings(it).name);
            names.for_each(|it| *self.history.namesakes.entry(it.clone()).or_default() += 1);
        }
        self.history.finder = Some(finder);
        Ok(self)
    }

    /// For the task's fact at this place.
    pub(super) fn find_runs(&self, reader: TaskId, place: usize, input: &RunInput) -> Finding {
        let mut finding = Finding::new(input.name(), Ok(Some(Content::Absent)), Some(place));
        if let Err(lack) = self.ask_history(reader, input, &mut finding) {
            finding.content = Err(Mishap::History(lack));
        }
        finding
    }

    /// Whether the input is a run of the reader itself or of a task after it, and nobody chose it.
    pub(crate) fn is_warm_start(&self, reader: TaskId, input: &RunInput) -> bool {
        input.task().is_some_and(|task| {
            self.graph.following(reader).binary_search(&task).is_ok()
                && self.run_chosen_for(task).is_none()
        })
    }

    /// The task whose run is the input that a reason speaks of.
    pub(super) fn task_behind(&self, reader: TaskId, name: &str) -> Option<TaskId> {
        self.workflow[reader].run_inputs().find(|(_, input)| input.name() == name)?.1.task()
    }

    fn ask_history(
        &self,
        reader: TaskId,
        input: &RunInput,
        finding: &mut Finding,
    ) -> Result<(), Lack> {
        let finder = self.history.finder.as_ref().ok_or(Lack::NoRun)?;
        match input.wanted {
            Wanted::Run { task, is_optional, .. } => {
                finding.is_advisory = self.is_warm_start(reader, input);
                let task = task.filter(|&task| self.workflow[task].does_work());
                let found = task.map(|task| finder.run_of(&self.search(task, input)));
                finding.runs = found.transpose()?.flatten();
                if finding.runs.is_none() && !is_optional {
                    return Err(Lack::NoRun);
                }
            }
            Wanted::Runs(ref filter) => {
                let excluded: Vec<_> =
                    self.graph.following(reader).iter().map(|&task| self.kin(task)).collect();
                let profile = self.file.given().profile.as_deref();
                let found = finder.matching(input, filter, &excluded, profile)?;
                // To lose the history reruns nothing, and replaces no summary with an empty one.
                finding.is_advisory = found.ids().is_empty()
                    && self.last_run(reader).is_some_and(|own| !finder.knows(own));
                finding.runs = Some(found);
            }
        }
        finding.runs.iter().for_each(|it| finding.content = Ok(Some(Content::File(it.digest()))));
        Ok(())
    }

    fn search<'a>(&'a self, task: TaskId, input: &'a RunInput) -> Search<'a> {
        Search {
            input,
            task: self.kin(task),
            chosen: self.run_chosen_for(task),
            record: self.entry(task).and_then(|entry| entry.last_success),
            profile: self.file.given().profile.as_deref(),
        }
    }

    fn kin(&self, task: TaskId) -> Kin<'_> {
        let name = self.workflow.settings(task).name.as_deref();
        let is_alone = |name: &&str| {
            self.workflow[task].item.is_none() && self.history.namesakes.get(*name) == Some(&1)
        };
        Kin { key: self.key(task), name: name.filter(is_alone) }
    }

    /// The tasks of which a new run may change the reader's fact at this place.
    fn tasks_behind(
        &self,
        (reader, place): (TaskId, usize),
        input: &RunInput,
        finder: &dyn RunFinder,
    ) -> Result<Vec<TaskId>> {
        let Wanted::Runs(filter) = &input.wanted else { return Ok(Vec::from_iter(input.task())) };
        let workflow = &self.workflow;
        let sieve = finder.sieve(filter).ok_or_else(|| {
            let (origin, field) = (workflow[reader].origin, workflow[reader].links.facts[place].1);
            let excerpt = self.file.excerpt(workflow, origin, field).map(Box::new);
            Error::BadFilter { filter: filter.clone(), excerpt }
        })?;
        let may_match = |&task: &TaskId| {
            workflow[task].links.role != Role::Group
                && sieve(workflow.settings(task).name.as_ref().unwrap_or(&workflow[task].id))
        };
        Ok(workflow.task_ids().filter(may_match).collect())
    }
}
