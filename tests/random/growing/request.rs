//! One random `flo run`: its selection, its flags, and the commands that are made to fail.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;

use super::model::Model;
use super::rule::RuleIndex;
use super::workflow::Workflow;
use crate::random::workflow::is_within;

#[derive(Default)]
pub(super) struct Request {
    pub(super) selection: Selection,
    pub(super) force: bool,
    pub(super) keep_going: bool,
    /// `None` is a serial run.
    pub(super) jobs: Option<usize>,
    /// By the tasks' ids.
    pub(super) failing: BTreeMap<String, Failure>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Failure {
    /// Before the command has written anything.
    Early,
    Late,
}

/// By a name, which stands for all the instances.
#[derive(Clone, Copy, Default)]
pub(super) enum Selection {
    #[default]
    All,
    Target(RuleIndex),
    StartAt(RuleIndex),
    Only(RuleIndex),
    Skip(RuleIndex),
}

impl Request {
    pub(super) fn random(rng: &mut Rng, model: &Model) -> Self {
        let tasks = model.tasks();
        let failing = (0..rng.choice([0, 0, 0, 1, 2]).unwrap()).map(|_| {
            let failure = if rng.bool() { Failure::Early } else { Failure::Late };
            (rng.choice(&tasks).unwrap().id.clone(), failure)
        });
        let request = Self {
            failing: failing.collect(),
            selection: Selection::random(rng, &model.workflow),
            force: rng.u8(0..10) == 0,
            keep_going: rng.bool(),
            jobs: rng.bool().then(|| rng.usize(2..=4)),
        };
        if request.selection.has_its_inputs(model) && model.predict(&request).is_some() {
            request
        } else {
            Self { selection: Selection::All, ..request }
        }
    }

    /// The arguments that `run` and `status` share.
    pub(super) fn arguments(&self, workflow: &Workflow) -> String {
        let name = |rule: RuleIndex| &workflow.rules[rule].name;
        let selection = match self.selection {
            Selection::All => String::new(),
            Selection::Target(rule) => name(rule).clone(),
            Selection::StartAt(rule) => format!("--start-at {}", name(rule)),
            Selection::Only(rule) => format!("--only {}", name(rule)),
            Selection::Skip(rule) => format!("--skip {}", name(rule)),
        };
        let force = if self.force { " -f" } else { "" };
        format!("-j {}{force} {selection}", self.jobs.unwrap_or(1))
    }
}

impl Selection {
    fn random(rng: &mut Rng, workflow: &Workflow) -> Self {
        let rule = rng.usize(..workflow.rules.len());
        match rng.u8(0..9) {
            0 | 1 => Self::Target(rule),
            2 => Self::StartAt(rule),
            3 => Self::Only(rule),
            4 => Self::Skip(rule),
            _ => Self::All,
        }
    }

    pub(super) fn rules(self, workflow: &Workflow) -> BTreeSet<RuleIndex> {
        let rules = (0..workflow.rules.len()).filter(|&rule| match self {
            Self::All => true,
            Self::Target(target) => workflow.needed_for(target).contains(&rule),
            Self::StartAt(start) => workflow.needed_for(rule).contains(&start),
            Self::Only(only) => rule == only,
            Self::Skip(skipped) => rule != skipped,
        });
        rules.collect()
    }

    /// Whether the rules that are left out have made what the chosen ones need.
    fn has_its_inputs(self, model: &Model) -> bool {
        let chosen = self.rules(&model.workflow);
        let needed: BTreeSet<_> =
            chosen.iter().flat_map(|&rule| model.workflow.needed_for(rule)).collect();
        let left_out = &needed - &chosen;
        let exists = |output: &String| model.files.keys().any(|path| is_within(path, output));
        let tasks = model.tasks();
        tasks.iter().filter(|it| left_out.contains(&it.rule)).flat_map(|it| &it.outputs).all(exists)
    }
}
