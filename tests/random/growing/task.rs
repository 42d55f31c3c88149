//! The tasks that the rules come to with the files as they are, and what their commands do.

use std::collections::BTreeMap;

use super::rule::{Glob, Input, Items, KEYS, Makes, RuleIndex};
use super::workflow::Workflow;
use crate::random::workflow::is_within;

/// How many sets of rows `deal` can give.
pub(super) const DEALS: u32 = 21;

/// Texts, by their paths.
pub(super) type Files = BTreeMap<String, String>;

#[derive(Clone)]
pub(super) struct Task {
    pub(super) id: String,
    pub(super) rule: RuleIndex,
    /// The value in its row of a table, which stands in the command.
    pub(super) cell: u32,
    pub(super) inputs: Vec<String>,
    /// The ids of the tasks without outputs that it depends on.
    pub(super) follows: Vec<String>,
    pub(super) outputs: Vec<String>,
    pub(super) updates: Vec<String>,
}

impl Workflow {
    /// In the fixed order.
    pub(super) fn tasks(&self, files: &Files) -> Vec<Task> {
        let mut tasks = Vec::new();
        for &rule in &self.order {
            let instances = self.instances(rule, &tasks, files);
            tasks.extend(instances);
        }
        tasks
    }

    /// Does to `files` what the task's command does, after its old outputs have gone.
    pub(super) fn execute(&self, task: &Task, files: &mut Files) {
        let rule = &self.rules[task.rule];
        let read: Vec<_> = task
            .inputs
            .iter()
            .chain(&task.updates)
            .flat_map(|it| within(files, it).into_values())
            .collect();
        let lines = read.iter().flat_map(|text| text.lines());
        let numbers = lines.map(|line| line.parse::<u32>().unwrap());
        let n = numbers.fold(rule.salt + task.cell, |total, number| (total * 31 + number) % 9973);
        for (path, place) in task.outputs.iter().zip(0..) {
            files.retain(|file, _| !is_within(file, path));
            let rows = deal(n % DEALS);
            match rule.makes {
                Makes::Files(_) => {
                    files.insert(path.clone(), format!("{}\n", n % (rule.modulus + place)));
                }
                Makes::Store => {
                    files.insert(format!("{path}/0.n"), format!("{}\n", n % rule.modulus));
                }
                Makes::Table => {
                    let rows = rows.map(|(key, value)| format!("{key},{value}\n"));
                    files.insert(path.clone(), format!("key,value\n{}", rows.collect::<String>()));
                }
                Makes::Parts => files.extend(
                    rows.map(|(key, value)| (format!("{path}/{key}.n"), format!("{value}\n"))),
                ),
            }
        }
        for path in &task.updates {
            let line = format!("{}\n", n % rule.modulus);
            files.entry(rule.target(path)).or_default().push_str(&line);
        }
    }

    fn instances(&self, index: RuleIndex, earlier: &[Task], files: &Files) -> Vec<Task> {
        let rule = &self.rules[index];
        let plain = self.without_item(index, earlier, files);
        let named = |key: &str, id: String| {
            let outputs = rule.outputs(key);
            Task { id: outputs.first().cloned().unwrap_or(id), outputs, ..plain.clone() }
        };
        match rule.foreach {
            None => vec![named("", rule.name.clone())],
            Some(Items::Glob(glob)) => {
                let instances = self.matches(glob, earlier, files).into_iter().map(|path| {
                    let key = path.rsplit('/').next().unwrap().trim_end_matches(".n");
                    let mut task = named(key, format!("{}[{path}]", rule.name));
                    task.inputs.push(path);
                    task
                });
                instances.collect()
            }
            Some(Items::Rows(table)) => {
                let table = files.get(&self.rules[table].outputs("")[0]);
                let rows = table.into_iter().flat_map(|text| text.lines().skip(1));
                let rows = rows.map(|row| row.split_once(',').unwrap());
                rows.map(|(key, cell)| Task {
                    cell: cell.parse().unwrap(),
                    ..named(key, key.into())
                })
                .collect()
            }
        }
    }

    fn without_item(&self, rule: RuleIndex, earlier: &[Task], files: &Files) -> Task {
        let (mut inputs, mut follows) = (Vec::new(), Vec::new());
        for &input in &self.rules[rule].reads {
            match input {
                Input::Source(path) => inputs.push(path.into()),
                Input::File(file) => inputs.push(self.path(file)),
                Input::Glob(glob) => inputs.extend(self.matches(glob, earlier, files)),
                Input::Name(name) => {
                    for task in earlier.iter().filter(|task| task.rule == name) {
                        inputs.extend(task.outputs.clone());
                        follows.extend(task.outputs.is_empty().then(|| task.id.clone()));
                    }
                }
            }
        }
        let updates = self.rules[rule].updates.iter().map(|&file| self.path(file)).collect();
        Task { id: String::new(), rule, cell: 0, inputs, follows, outputs: Vec::new(), updates }
    }

    /// Of a `foreach`, what its tasks create, be it there or not. That leaves out the orphans.
    fn matches(&self, glob: Glob, earlier: &[Task], files: &Files) -> Vec<String> {
        match glob.0.filter(|&rule| self.rules[rule].foreach.is_some()) {
            Some(rule) => earlier
                .iter()
                .filter(|it| it.rule == rule)
                .map(|it| it.outputs[0].clone())
                .collect(),
            None => {
                let directory = self.directory(glob);
                files.keys().filter(|path| is_within(path, &directory)).cloned().collect()
            }
        }
    }
}

/// The file at `path`, or those in it.
pub(super) fn within(files: &Files, path: &str) -> Files {
    let found = files.iter().filter(|(file, _)| is_within(file, path));
    found.map(|(file, text)| (file.clone(), text.clone())).collect()
}

fn deal(number: u32) -> impl Iterator<Item = (&'static str, u32)> {
    let dealt =
        KEYS.into_iter().zip(0..).filter(move |(_, place)| (number % 7 + 1) >> place & 1 == 1);
    dealt.map(move |(key, place)| (key, number / 7 % (place + 1)))
}
