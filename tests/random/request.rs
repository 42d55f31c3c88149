//! One random `flo run`: its selection, its flags, and the commands that are made to fail.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::model::Model;
use super::workflow::{TaskIndex, Workflow};

#[derive(Default)]
pub(super) struct Request {
    pub(super) selection: Selection,
    pub(super) force: bool,
    pub(super) keep_going: bool,
    /// `None` is a serial run.
    pub(super) jobs: Option<usize>,
    pub(super) failing: BTreeSet<TaskIndex>,
}

#[derive(Clone, Copy, Default)]
pub(super) enum Selection {
    #[default]
    All,
    Target(TaskIndex),
    StartAt(TaskIndex),
    Between(TaskIndex, TaskIndex),
    Only(TaskIndex),
    Skip(TaskIndex),
}

impl Request {
    pub(super) fn random(rng: &mut Rng, model: &Model) -> Self {
        let tasks = 0..model.workflow.tasks.len();
        let failures = rng.choice([0, 0, 0, 1, 2]).unwrap();
        let failing: BTreeSet<_> = (0..failures).map(|_| rng.usize(tasks.clone())).collect();
        let jobs = rng.bool().then(|| rng.usize(2..=4));
        // Without `-k`, what a parallel run starts before it notices a failure is a race.
        let keep_going = rng.bool() || (jobs.is_some() && !failing.is_empty());
        let selection = Some(Selection::random(rng, &model.workflow))
            .filter(|selection| selection.has_its_inputs(model))
            .unwrap_or_default();
        Self { selection, force: rng.u8(0..8) == 0, keep_going, jobs, failing }
    }

    /// The arguments that `run` and `status` share.
    pub(super) fn arguments(&self, workflow: &Workflow) -> String {
        let id = |task: TaskIndex| &workflow.tasks[task].id;
        let selection = match self.selection {
            Selection::All => String::new(),
            Selection::Target(task) => id(task).clone(),
            Selection::StartAt(task) => format!("--start-at {}", id(task)),
            Selection::Between(start, end) => format!("--start-at {} {}", id(start), id(end)),
            Selection::Only(task) => format!("--only {}", id(task)),
            Selection::Skip(task) => format!("--skip {}", id(task)),
        };
        let force = if self.force { " -f" } else { "" };
        format!("-j {}{force} {selection}", self.jobs.unwrap_or(1))
    }
}

impl Selection {
    fn random(rng: &mut Rng, workflow: &Workflow) -> Self {
        let task = rng.usize(..workflow.tasks.len());
        match rng.u8(0..9) {
            0 => Self::Target(task),
            1 => Self::StartAt(task),
            2 => Self::Between(rng.choice(workflow.needed_for(task)).unwrap(), task),
            3 => Self::Only(task),
            4 => Self::Skip(task),
            _ => Self::All,
        }
    }

    /// The chosen tasks, in the order of a serial run.
    pub(super) fn tasks(self, workflow: &Workflow) -> Vec<TaskIndex> {
        let needs = |task, other| workflow.needed_for(task).contains(&other);
        let mut tasks = workflow.run_order();
        tasks.retain(|&task| match self {
            Self::All => true,
            Self::Target(target) => needs(target, task),
            Self::StartAt(start) => needs(task, start),
            Self::Between(start, end) => needs(task, start) && needs(end, task),
            Self::Only(only) => task == only,
            Self::Skip(skipped) => task != skipped,
        });
        tasks
    }

    /// Whether the chosen tasks include all that they need.
    pub(super) fn is_complete(self) -> bool {
        matches!(self, Self::All | Self::Target(_))
    }

    /// Whether the tasks that are left out have made what the chosen ones read.
    fn has_its_inputs(self, model: &Model) -> bool {
        let chosen = self.tasks(&model.workflow);
        let mut producers = chosen.iter().flat_map(|&task| model.workflow.producers(task));
        producers.all(|task| chosen.contains(&task) || model.has_outputs(task))
    }
}
