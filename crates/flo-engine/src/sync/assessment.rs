//! The state of each chosen task, before anything has run.

use flo_graph::TaskSet;
use flo_spec::{Role, TaskId};
use flo_state::Stored;
use rayon::prelude::*;
use tracing::debug;

use super::precedents::Precedents;
use super::survey::Survey;
use super::{Reason, Sight, decide};
use crate::{Choice, Error, Failure, MissingInput, Project, Result, Stranded, Supplier};

#[derive(Debug)]
pub struct Assessment {
    choice: Choice,
    /// The chosen tasks, in the fixed order.
    pub(super) order: Vec<TaskId>,
    /// For each task of the workflow.
    pub(super) reasons: Vec<Vec<Reason>>,
    /// The tasks, chosen or not, that need one that will or may run.
    pub(super) behind_pending: TaskSet,
    /// The tasks that may yet change what a pattern or a table comes to.
    pub(super) unsettled: TaskSet,
    pub(super) stranded: Vec<Stranded>,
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
    pub fn assess(&self, choice: Choice, is_forced: bool) -> Result<Assessment> {
        self.check_params(&choice.tasks)?;
        let order: Vec<_> =
            self.graph.order().iter().copied().filter(|&t| choice.tasks.contains(t)).collect();
        let decisions = self.decide_all(&order, is_forced);
        self.files.save_cache(&self.root);

        let mut reasons = decisions?;
        let is_chosen = |task| choice.tasks.contains(task);
        let members = self.graph.chains().iter().flat_map(|chain| &chain.members);
        for &task in members.filter(|&&it| is_chosen(it) && self.follows_gap(it, is_chosen)) {
            self.add_lost_updates(task, &mut reasons[task.index()]);
        }
        let mut assessment = Assessment::new(choice, order, reasons, is_forced);
        assessment.look_ahead(self)?;
        assessment.choice.check(self, |expansion| assessment.is_pending(expansion))?;
        let faulty =
            assessment.pending().filter(|&task| assessment.reasons(task).contains(&Reason::Faulty));
        if let Some(fault) = { faulty }.find_map(|task| self.workflow[task].links.fault.clone()) {
            return Err(Error::Workflow(fault));
        }
        debug!(chosen = assessment.order.len(), pending = assessment.pending().count(), "assessed");
        Ok(assessment)
    }

    /// By the tasks' ids.
    fn decide_all(&self, tasks: &[TaskId], is_forced: bool) -> flo_state::Result<Vec<Vec<Reason>>> {
        const BATCH: usize = 64;
        let (records, precedents) = (self.journal.records(), Precedents::load(self));
        let unless_covered = |scratch: &mut Vec<u8>, &task: &TaskId| {
            let stored = records.find(self.key(task), || self.definition(task));
            let stored = stored.filter(|_| self.workflow[task].does_work());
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
            let entry = stored.map(|stored| self.with_updates(task, stored.entry()));
            decide(sight, task, entry.as_ref(), &self.findings(task, None), is_forced)
        };
        let decisions: flo_state::Result<Vec<_>> =
            open.par_iter().with_min_len(BATCH).map(decide).collect();

        let mut reasons = vec![Vec::new(); self.workflow.tasks.len()];
        for ((task, _), decision) in open.iter().zip(decisions?) {
            reasons[task.index()] = decision;
        }
        recorded.retain(|(task, _)| reasons[task.index()].is_empty());
        let idle = open
            .iter()
            .filter(|(task, _)| reasons[task.index()].is_empty() && self.only_looks(*task));
        let by_precedent =
            tasks.len() - open.len() + precedents.add(self, &recorded) + idle.count();
        if by_precedent == self.workflow.tasks.len() && self.journal.is_as_stored() {
            self.seal
                .iter()
                .for_each(|seal| seal.set(&self.root, &self.workflow, &self.first_look));
        }
        Ok(reasons)
    }

    /// Whether it does no work, and the first look alone shows that its inputs are there.
    fn only_looks(&self, task: TaskId) -> bool {
        let task = &self.workflow[task];
        let is_seen = |&input| {
            self.first_look.get(input).is_some_and(|stat| stat.kind != flo_state::Kind::Link)
        };
        !task.does_work() && task.inputs.iter().all(is_seen) && task.links.facts.is_empty()
    }

    /// The failure that a reason to run would bring about before any command.
    pub(crate) fn obstacle(
        &self,
        task: TaskId,
        reason: &Reason,
        is_chosen: impl Fn(TaskId) -> bool,
    ) -> Option<Failure> {
        Some(match *reason {
            Reason::InputMissing { input, .. } => {
                Failure::MissingInput(self.missing_input(task, input, is_chosen))
            }
            Reason::InputFailed { fact, ref mishap, .. } => {
                Failure::Fact { fact, mishap: mishap.clone() }
            }
            Reason::Unrendered { .. } => Failure::Unrendered(self.script(task).err()?),
            Reason::Faulty => Failure::Workflow(self.workflow[task].links.fault.clone()?),
            _ => return None,
        })
    }

    pub(crate) fn missing_input(
        &self,
        task: TaskId,
        input: usize,
        is_chosen: impl Fn(TaskId) -> bool,
    ) -> MissingInput {
        let path = self.workflow[task].inputs[input];
        let supplier = match self.graph.owner(path).map(|owner| owner.task) {
            Some(owner) if !is_chosen(owner) => Supplier::Unselected(owner),
            Some(owner) if owner != task => Supplier::Task(owner),
            _ => Supplier::User,
        };
        MissingInput { task, input, supplier }
    }
}

impl Assessment {
    pub(crate) fn of_no_task(project: &Project) -> Self {
        let count = project.workflow.tasks.len();
        Self::new(Choice::of(TaskSet::none(count)), Vec::new(), vec![Vec::new(); count], false)
    }

    fn new(choice: Choice, order: Vec<TaskId>, reasons: Vec<Vec<Reason>>, is_forced: bool) -> Self {
        let [behind_pending, unsettled] = [reasons.len(); 2].map(TaskSet::none);
        Self { choice, order, reasons, behind_pending, unsettled, stranded: Vec::new(), is_forced }
    }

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

    /// A group or an expansion is not, unless it is at fault or stands for instances yet to come.
    pub fn is_worth_showing(&self, project: &Project, task: TaskId) -> bool {
        match project.workflow[task].links.role {
            Role::Work => true,
            Role::Expansion { has_instances: false, .. } => self.is_pending(task),
            _ => self.state(task) == State::OutOfSync,
        }
    }

    /// What would keep pending tasks from starting, as things are now.
    pub fn obstacles(&self, project: &Project) -> impl Iterator<Item = (TaskId, Failure)> {
        self.pending().flat_map(move |task| {
            let obstacle =
                move |reason| project.obstacle(task, reason, |it| self.chosen().contains(it));
            self.reasons(task).iter().filter_map(obstacle).map(move |failure| (task, failure))
        })
    }

    pub(crate) fn stranded(&self) -> &[Stranded] {
        &self.stranded
    }

    pub(crate) fn choice(&self) -> &Choice {
        &self.choice
    }

    pub fn chosen(&self) -> &TaskSet {
        &self.choice.tasks
    }

    pub(crate) fn is_pending(&self, task: TaskId) -> bool {
        !self.reasons(task).is_empty()
    }

    /// Whether the expansion has the items that a run would give it.
    pub(crate) fn knows_items_of(&self, project: &Project, expansion: TaskId) -> bool {
        let unmatched = &project.workflow[expansion].links.unmatched;
        let lacks_file = |it: &Reason| matches!(it, Reason::InputMissing { input, .. } if !unmatched.contains(input));
        !self.unsettled.contains(expansion) && !self.reasons(expansion).iter().any(lacks_file)
    }

    /// Whether it needs a task that will or may run.
    pub fn is_behind_pending(&self, task: TaskId) -> bool {
        self.behind_pending.contains(task)
    }
}
