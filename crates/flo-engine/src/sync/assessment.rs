//! The state of each chosen task, before anything has run.

use flo_graph::TaskSet;
use flo_spec::TaskId;
use flo_state::Stored;
use rayon::prelude::*;
use tracing::debug;

use super::precedents::Precedents;
use super::survey::Survey;
use super::{InputChange, Reason, Sight, decide};
use crate::{MissingInput, Project, Result, Supplier};

#[derive(Debug)]
pub struct Assessment {
    chosen: TaskSet,
    /// The chosen tasks, in the fixed order.
    order: Vec<TaskId>,
    /// For each task of the workflow.
    reasons: Vec<Vec<Reason>>,
    /// The tasks, chosen or not, that need one that will or may run.
    behind_pending: TaskSet,
    pub(crate) is_forced: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum State {
    InSync,
    /// It will run.
    OutOfSync,
    /// That depends on what the tasks before it write.
    Maybe,
}

impl Project {
    /// Changes nothing on the disk but caches.
    pub fn assess(&self, chosen: TaskSet, is_forced: bool) -> Result<Assessment> {
        let order: Vec<_> =
            self.graph.order().iter().copied().filter(|&t| chosen.contains(t)).collect();
        let decisions = self.decide_all(&order, is_forced);
        self.files.save_cache(&self.root);

        let (reasons, behind_pending) = (decisions?, TaskSet::none(self.workflow.tasks.len()));
        let mut assessment = Assessment { chosen, order, reasons, behind_pending, is_forced };
        assessment.look_ahead(self);
        debug!(chosen = assessment.order.len(), pending = assessment.pending().count(), "assessed");
        Ok(assessment)
    }

    /// By the tasks' ids.
    fn decide_all(&self, tasks: &[TaskId], is_forced: bool) -> flo_state::Result<Vec<Vec<Reason>>> {
        const BATCH: usize = 64;
        let (records, precedents) = (self.journal.records(), Precedents::load(self));
        let unless_covered = |scratch: &mut Vec<u8>, &task: &TaskId| {
            let stored = records.find(self.key(task), || self.definition(task));
            let is_covered = |stored| precedents.cover(self, task, stored, scratch);
            (is_forced || !stored.is_some_and(is_covered)).then_some((task, stored))
        };
        let open: Vec<(TaskId, Option<Stored<'_>>)> = (tasks.par_iter().with_min_len(BATCH))
            .map_init(Vec::new, unless_covered)
            .flatten_iter()
            .collect();
        debug!(by_precedent = tasks.len() - open.len(), "found tasks in sync");

        let mut recorded: Vec<_> =
            open.iter().filter_map(|&(task, stored)| Some((task, stored?))).collect();
        recorded.retain(|(_, stored)| stored.has_success());
        let survey = Survey::of(self, &recorded);
        let sight = Sight::surveyed(self, &survey);
        let decide = |&(task, stored): &(TaskId, Option<Stored<'_>>)| {
            decide(sight, task, stored.map(Stored::entry).as_ref(), is_forced)
        };
        let decisions: flo_state::Result<Vec<_>> =
            open.par_iter().with_min_len(BATCH).map(decide).collect();

        let mut reasons = vec![Vec::new(); self.workflow.tasks.len()];
        for ((task, _), decision) in open.iter().zip(decisions?) {
            reasons[task.index()] = decision;
        }
        recorded.retain(|(task, _)| reasons[task.index()].is_empty());
        let by_precedent = tasks.len() - open.len() + precedents.add(self, &recorded);
        if by_precedent == self.workflow.tasks.len() && self.journal.is_as_stored() {
            self.seal.iter().for_each(|seal| seal.set(&self.root, &self.first_look));
        }
        Ok(reasons)
    }

    pub(crate) fn missing_input(
        &self,
        task: TaskId,
        input: usize,
        chosen: &TaskSet,
    ) -> MissingInput {
        let path = self.workflow[task].inputs[input];
        let supplier = match self.graph.owner(path).map(|owner| owner.task) {
            Some(owner) if !chosen.contains(owner) => Supplier::Unselected(owner),
            Some(owner) if owner != task => Supplier::Task(owner),
            _ => Supplier::User,
        };
        MissingInput { task, input, supplier }
    }
}

impl Assessment {
    /// The chosen tasks, in the fixed order.
    pub fn tasks(&self) -> &[TaskId] {
        &self.order
    }

    /// The tasks that will or may run, in the fixed order.
    pub fn pending(&self) -> impl Iterator<Item = TaskId> {
        self.order.iter().copied().filter(|&task| self.is_pending(task))
    }

    pub fn is_in_sync(&self) -> bool {
        self.pending().next().is_none()
    }

    pub fn reasons(&self, task: TaskId) -> &[Reason] {
        &self.reasons[task.index()]
    }

    pub fn state(&self, task: TaskId) -> State {
        match self.reasons(task).first() {
            None => State::InSync,
            Some(Reason::Upstream { .. }) => State::Maybe,
            Some(_) => State::OutOfSync,
        }
    }

    pub(crate) fn chosen(&self) -> &TaskSet {
        &self.chosen
    }

    pub(crate) fn is_pending(&self, task: TaskId) -> bool {
        !self.reasons(task).is_empty()
    }

    pub(crate) fn is_behind_pending(&self, task: TaskId) -> bool {
        self.behind_pending.contains(task)
    }

    /// Works out what the pending tasks mean for those after them.
    fn look_ahead(&mut self, project: &Project) {
        if self.is_in_sync() {
            return;
        }
        // For each task: itself if it is pending, else a pending task that it needs.
        let mut causes: Vec<Option<TaskId>> = vec![None; self.reasons.len()];
        for &task in project.graph.order() {
            let mut upstream: Vec<_> =
                project.graph.upstream(task).filter_map(|t| causes[t.index()]).collect();
            upstream.sort_unstable();
            upstream.dedup();
            causes[task.index()] = upstream.first().copied();

            if !upstream.is_empty() {
                self.behind_pending.insert(task);
            }
            if !upstream.is_empty() && self.chosen.contains(task) {
                let mut reasons = std::mem::take(&mut self.reasons[task.index()]);
                reasons.retain(|reason| !self.is_about_to_be_rewritten(project, reason, &causes));
                if reasons.is_empty() {
                    reasons.extend(upstream.into_iter().map(|task| Reason::Upstream { task }));
                }
                self.reasons[task.index()] = reasons;
            }
            if self.is_pending(task) {
                causes[task.index()] = Some(task);
            }
        }
    }

    /// What an input holds now says nothing if an earlier task is going to write it anew.
    fn is_about_to_be_rewritten(
        &self,
        project: &Project,
        reason: &Reason,
        causes: &[Option<TaskId>],
    ) -> bool {
        let path = match reason {
            Reason::InputChanged { change: InputChange::InMidRun, .. } => return false,
            Reason::InputChanged { path, .. } | Reason::InputMissing { path, .. } => path,
            _ => return false,
        };
        let owner = project.owner(&project.normalise(path));
        owner.is_some_and(|owner| causes[owner.task.index()] == Some(owner.task))
    }
}
