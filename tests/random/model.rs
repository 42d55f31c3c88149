//! What flo should do, computed directly from the rules in the manual.

use std::collections::{BTreeMap, BTreeSet};

use super::request::Request;
use super::workflow::{Kind, Task, TaskIndex, Workflow, is_within};

pub(super) type Files = BTreeMap<String, Content>;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Content {
    Number(u32),
    /// An empty file. It differs from run to run of its task, whatever number it stands for.
    Marker {
        number: u32,
        run: u32,
    },
}

/// All that bears on a task. It is in sync if this is as it was after its last success.
#[derive(Clone, PartialEq)]
struct Record {
    salt: u32,
    inputs: Files,
    outputs: Files,
}

pub(super) struct Model {
    pub(super) workflow: Workflow,
    pub(super) files: Files,
    records: BTreeMap<TaskIndex, Record>,
    /// Every success so far.
    past: Vec<(TaskIndex, Record)>,
    /// The numbers that the store is certain to have. It may have more.
    stored: BTreeSet<u32>,
    runs: u32,
}

pub(super) struct Prediction {
    /// In the order of a serial run.
    pub(super) started: Vec<String>,
    /// The tasks that get an earlier result.
    pub(super) reused: Vec<String>,
    pub(super) fails: bool,
}

impl Model {
    pub(super) fn new(workflow: Workflow) -> Self {
        let (files, records, past, stored) = Default::default();
        Self { workflow, files, records, past, stored, runs: 0 }
    }

    /// Where an earlier result may or may not still be there, it goes by what flo has `executed`.
    pub(super) fn run(&mut self, request: &Request, executed: &[String]) -> Prediction {
        self.runs += 1;
        let (mut started, mut reused, stored) = (Vec::new(), Vec::new(), self.stored.clone());
        let mut failed = BTreeSet::new();
        for index in request.selection.tasks(&self.workflow) {
            let blocked = !self.workflow.needed_for(index).is_disjoint(&failed);
            let in_sync = self.records.get(&index) == Some(&self.observe(index));
            if blocked || (in_sync && !request.force) {
                continue;
            }
            let id = self.workflow.tasks[index].id.clone();
            let is_reused = self.earlier_outputs(index).is_some_and(|outputs| {
                let is_there = |(path, content): (_, &Content)| {
                    stored.contains(&content.number()) || self.files.get(path) == Some(content)
                };
                !request.force && (outputs.iter().all(is_there) || !executed.contains(&id))
            });
            if is_reused {
                reused.push(id);
                self.succeed(index);
                continue;
            }
            started.push(id);
            if request.failing.contains(&index) {
                self.records.remove(&index);
                failed.insert(index);
                if !request.keep_going {
                    break;
                }
            } else {
                self.succeed(index);
            }
        }
        Prediction { started, reused, fails: !failed.is_empty() }
    }

    /// The files after running every task once on the present sources.
    pub(super) fn built_from_nothing(&self) -> Files {
        let mut files = self.files.clone();
        files.retain(|path, _| !self.workflow.tasks.iter().any(|task| is_within(path, &task.id)));
        for task in &self.workflow.tasks {
            execute(task, &mut files, 0);
        }
        files
    }

    /// Whether the last run of `task` succeeded, and all that it wrote still exists.
    pub(super) fn has_outputs(&self, task: TaskIndex) -> bool {
        let exists = |path| self.files.contains_key(path);
        self.records.get(&task).is_some_and(|record| record.outputs.keys().all(exists))
    }

    fn succeed(&mut self, index: TaskIndex) {
        let before = self.observe(index).outputs;
        execute(&self.workflow.tasks[index], &mut self.files, self.runs);
        let record = self.observe(index);
        for (path, content) in self.records.get(&index).iter().flat_map(|last| &last.outputs) {
            if let Content::Number(number) = content
                && before.get(path) == Some(content)
                && record.outputs.get(path) != Some(content)
            {
                self.stored.insert(*number);
            }
        }
        self.past.push((index, record.clone()));
        self.records.insert(index, record);
    }

    /// Those of a success with the present command and inputs, if the task may reuse one.
    fn earlier_outputs(&self, index: TaskIndex) -> Option<&Files> {
        let now = self.workflow.is_cached(index).then(|| self.observe(index))?;
        let mut own = self.past.iter().filter(|(task, _)| *task == index).map(|(_, it)| it);
        own.find(|it| (it.salt, &it.inputs) == (now.salt, &now.inputs)).map(|it| &it.outputs)
    }

    fn observe(&self, index: TaskIndex) -> Record {
        let task = &self.workflow.tasks[index];
        Record {
            salt: task.salt,
            inputs: task.depends.iter().flat_map(|input| within(&self.files, input)).collect(),
            outputs: within(&self.files, &task.id).collect(),
        }
    }
}

impl Content {
    pub(super) fn number(self) -> u32 {
        let (Self::Number(number) | Self::Marker { number, .. }) = self;
        number
    }

    pub(super) fn text(self) -> String {
        match self {
            Self::Number(number) => format!("{number}\n"),
            Self::Marker { .. } => String::new(),
        }
    }
}

/// Does to `files` what the task's command does with `mix`.
fn execute(task: &Task, files: &mut Files, run: u32) {
    let inputs = task.depends.iter().flat_map(|input| within(files, input));
    let total = inputs.fold(task.salt, |total, (_, input)| (total * 31 + input.number()) % 9973);
    for (path, modulus) in task.outputs() {
        let number = total % modulus;
        let content = match task.kind {
            Kind::Marker => Content::Marker { number, run },
            Kind::File | Kind::Directory => Content::Number(number),
        };
        files.insert(path, content);
    }
}

fn within(files: &Files, place: &str) -> impl Iterator<Item = (String, Content)> {
    let found = files.iter().filter(move |(path, _)| is_within(path, place));
    found.map(|(path, content)| (path.clone(), *content))
}
