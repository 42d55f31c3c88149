//! What flo should do, computed directly from the rules in the manual.

use std::collections::{BTreeMap, BTreeSet};

use super::request::{Failure, Request};
use super::rule::{RuleIndex, is_store};
use super::task::{Files, Task, within};
use super::workflow::Workflow;
use crate::random::workflow::is_within;

#[derive(Clone)]
pub(super) struct Model {
    pub(super) workflow: Workflow,
    pub(super) files: Files,
    /// By the tasks' ids. `None` after a failure.
    records: BTreeMap<String, Option<Record>>,
    /// How often each task has succeeded.
    successes: BTreeMap<String, u32>,
    /// For each file, since it was last created.
    histories: BTreeMap<String, Vec<Writing>>,
}

/// A task's id, and what it left.
type Writing = (String, Files);

/// All that bears on a task, apart from the files that can be updated.
#[derive(Clone, PartialEq)]
struct Record {
    command: (u32, u32),
    inputs: Vec<(String, Files)>,
    follows: Vec<(String, Option<u32>)>,
    outputs: Files,
}

/// What a run comes to if no command fails, and it never looks ahead. That can only save work.
#[derive(Debug, Default)]
pub(super) struct Prediction {
    pub(super) needed: BTreeSet<String>,
    /// Whether a file holds the update of an item that has gone. `status` then counts on the rerun
    /// of its chain, although the item may come back first.
    pub(super) has_stray_update: bool,
    /// The rules with an updater whose chain must start again, but is not chosen.
    pub(super) stranded: BTreeSet<RuleIndex>,
}

impl Model {
    pub(super) fn new(workflow: Workflow) -> Self {
        let (files, records, successes, histories) = Default::default();
        Self { workflow, files, records, successes, histories }
    }

    pub(super) fn tasks(&self) -> Vec<Task> {
        self.workflow.tasks(&self.files)
    }

    /// `None` if the selection leaves out a task that has yet to make an input.
    pub(super) fn predict(&self, request: &Request) -> Option<Prediction> {
        let (mut model, mut prediction) = (self.clone(), Prediction::default());
        let chosen = request.selection.rules(&self.workflow);
        let tasks = self.tasks();
        prediction.has_stray_update =
            self.histories.iter().any(|(path, all)| self.applied(path, &tasks).len() < all.len());
        let mut restarts = Vec::new();
        loop {
            let tasks = model.tasks();
            let must_run = |task: &&Task| {
                chosen.contains(&task.rule)
                    && self.workflow.needed_for(task.rule).is_disjoint(&prediction.stranded)
                    && (request.force && !prediction.needed.contains(&task.id)
                        || restarts.contains(&task.id)
                        || !model.is_in_sync(task, &tasks))
            };
            let Some(task) = tasks.iter().find(must_run) else { return Some(prediction) };
            if !task
                .inputs
                .iter()
                .chain(&task.updates)
                .all(|it| !within(&model.files, it).is_empty())
            {
                return None;
            }
            let unready = model.unready_chains(task, &tasks);
            if unready.is_empty() {
                restarts.retain(|id| *id != task.id);
                prediction.needed.insert(task.id.clone());
                model.attempt(task, None);
            } else if unready.iter().flatten().all(|member| chosen.contains(&member.rule)) {
                restarts.extend(unready.iter().map(|members| members[0].id.clone()));
            } else {
                prediction.stranded.insert(task.rule);
            }
        }
    }

    /// A failed task gets its own outputs back, but its updates stay.
    pub(super) fn attempt(&mut self, task: &Task, failure: Option<Failure>) {
        let mut files = self.files.clone();
        self.workflow.execute(task, &mut files);
        if let Some(failure) = failure {
            for path in &task.updates {
                if failure == Failure::Late {
                    self.files.extend(within(&files, path));
                }
                if is_store(path) {
                    self.histories.get_mut(path).unwrap().push(("a failure".into(), Files::new()));
                }
            }
            self.records.insert(task.id.clone(), None);
            return;
        }
        self.files = files;
        for path in self.updatable(task) {
            self.histories.insert(path.clone(), Vec::new());
        }
        for path in self.updatable(task).iter().chain(&task.updates) {
            let history = self.histories.get_mut(path).unwrap();
            history.push((task.id.clone(), within(&self.files, path)));
        }
        *self.successes.entry(task.id.clone()).or_default() += 1;
        self.records.insert(task.id.clone(), Some(self.observe(task)));
    }

    /// A trial has started the task with this id.
    pub(super) fn lose_side_effect(&mut self, id: &str) {
        let mut rules =
            self.workflow.rules.iter().filter(|it| id.split('[').next() == Some(&it.name));
        if rules.any(|rule| rule.outputs("").is_empty() && rule.updates.is_empty()) {
            self.records.entry(id.to_owned()).and_modify(|record| *record = None);
        }
    }

    /// A creator answers for its file being as the chain has left it so far.
    pub(super) fn is_in_sync(&self, task: &Task, tasks: &[Task]) -> bool {
        let is_intact = |path: &String| self.is_as_left(path, self.applied(path, tasks));
        let is_applied = |path: &String| self.applied(path, tasks).iter().any(|it| it.0 == task.id);
        self.records.get(&task.id) == Some(&Some(self.observe(task)))
            && self.updatable(task).iter().all(is_intact)
            && task.updates.iter().all(is_applied)
    }

    /// The members before `task`, of each chain whose file is not as the last of those left it.
    pub(super) fn unready_chains<'t>(&self, task: &Task, tasks: &'t [Task]) -> Vec<Vec<&'t Task>> {
        let unready = task.updates.iter().filter_map(|path| {
            let before: Vec<_> = members(path, tasks).take_while(|it| it.id != task.id).collect();
            let past = self.applied(path, tasks).get(..before.len());
            let is_ready = past.is_some_and(|past| self.is_as_left(path, past))
                && (!is_store(path) || self.records[&before[0].id].is_some());
            (!is_ready).then_some(before)
        });
        unready.collect()
    }

    /// The files after running every task once on the present sources.
    pub(super) fn built_from_nothing(&self) -> Files {
        let mut files = self.files.clone();
        files.retain(|path, _| !self.is_made(path));
        for &rule in &self.workflow.order {
            for task in self.workflow.tasks(&files).iter().filter(|task| task.rule == rule) {
                self.workflow.execute(task, &mut files);
            }
        }
        files
    }

    pub(super) fn orphans(&self) -> Vec<String> {
        let outputs: Vec<_> = self.tasks().into_iter().flat_map(|task| task.outputs).collect();
        let is_owned = |path: &str| outputs.iter().any(|output| is_within(path, output));
        self.files.keys().filter(|path| self.is_made(path) && !is_owned(path)).cloned().collect()
    }

    pub(super) fn is_made(&self, path: &str) -> bool {
        self.workflow.rules.iter().any(|rule| path.starts_with(&rule.name))
    }

    /// Of a directory no hash tells that, so there `past` must be the whole history.
    fn is_as_left(&self, path: &str, past: &[Writing]) -> bool {
        past.last().is_some_and(|(_, left)| *left == within(&self.files, path))
            && (!is_store(path) || past.len() == self.histories[path].len())
    }

    /// As much of the file's history as agrees with its chain.
    fn applied(&self, path: &str, tasks: &[Task]) -> &[Writing] {
        let history = self.histories.get(path).map_or(&[][..], Vec::as_slice);
        let pairs = history.iter().zip(members(path, tasks));
        &history[..pairs.take_while(|(past, member)| past.0 == member.id).count()]
    }

    fn updatable(&self, task: &Task) -> Vec<String> {
        let files = self.workflow.rules[task.rule].files(task.rule);
        files.map(|file| self.workflow.path(file)).collect()
    }

    fn observe(&self, task: &Task) -> Record {
        let (mut outputs, updatable) = (self.files.clone(), self.updatable(task));
        outputs.retain(|path, _| {
            task.outputs.iter().any(|it| is_within(path, it) && !updatable.contains(it))
        });
        Record {
            command: (self.workflow.rules[task.rule].salt, task.cell),
            inputs: task.inputs.iter().map(|it| (it.clone(), within(&self.files, it))).collect(),
            follows: task
                .follows
                .iter()
                .map(|it| (it.clone(), self.successes.get(it).copied()))
                .collect(),
            outputs,
        }
    }
}

/// The creator of `path`, and then its updaters.
fn members<'t>(path: &str, tasks: &'t [Task]) -> impl Iterator<Item = &'t Task> {
    tasks.iter().filter(move |task| task.outputs.iter().chain(&task.updates).any(|it| it == path))
}
