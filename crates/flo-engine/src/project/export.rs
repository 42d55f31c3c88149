//! What a copy of the project needs to know of its records.

use std::collections::BTreeSet;

use flo_state::{Journal, MadeLinks};

use super::{Named, Project};

impl Project {
    /// A `state.csv` for this workflow file alone, in which each task stands as it does now.
    pub fn records_as_file(&self) -> Vec<u8> {
        let tasks = self.workflow.task_ids().filter(|&task| self.workflow[task].does_work());
        Journal::file_of(tasks.map(|task| (self.key(task), self.entry(task))))
    }

    /// The recorded ones, and the files that may turn out to be such when a new command runs.
    pub fn forgotten_inputs(&self) -> BTreeSet<String> {
        let mut names = BTreeSet::new();
        for task in self.workflow.task_ids() {
            let record = self.entry(task).and_then(|entry| entry.last_success);
            let recorded = record.iter().flat_map(|record| record.forgotten_inputs());
            let recorded = recorded.filter(|input| !self.ignores(task, &input.name));
            names.extend(recorded.map(|input| input.name.to_string()));
            if record.is_none_or(|record| record.definition != self.definition(task)) {
                let named = self.named_by_commands(task).into_iter();
                names.extend(named.filter_map(|named| match named {
                    Named::Source(path) if self.has_file(&path) => Some(path),
                    _ => None,
                }));
            }
        }
        names
    }

    pub fn made_links(&self) -> MadeLinks {
        self.journal.records().made_links()
    }
}
