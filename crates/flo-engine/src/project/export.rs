//! What a copy of the project needs to know of its records.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use flo_spec::TaskId;
use flo_state::{Content, Digest, Journal, MadeLinks, Result};
use foldhash::HashSet;

use super::{Named, Project};
use crate::sync::Sight;

/// The hash of each file in an output, by its name within that. A file's own name is empty.
pub type Hashes = BTreeMap<String, String>;

impl Project {
    /// A `state.csv` for this workflow file alone, in which each task stands as it does now.
    pub fn records_as_file(&self) -> Vec<u8> {
        let tasks = self.workflow.task_ids().filter(|&task| self.workflow[task].does_work());
        Journal::file_of(tasks.map(|task| (self.key(task), self.entry(task))))
    }

    /// The recorded ones, and the files that may turn out to be such when a new command runs.
    pub fn forgotten_inputs(&self, tasks: impl IntoIterator<Item = TaskId>) -> BTreeSet<String> {
        let mut names = BTreeSet::new();
        for task in tasks {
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

    /// Of the outputs that the task has left at its last success, as they are now. One that is
    /// missing is left out.
    pub fn hashes_of_outputs(&self, task: TaskId) -> Result<Vec<(&str, Hashes)>> {
        let entry = self.entry(task).filter(|entry| !entry.unfinished && !self.is_replaced(task));
        let record = entry.and_then(|entry| entry.last_success);
        let chains = self.graph.chains_of(task).filter(|&(_, place)| place > 0);
        let updated = chains.map(|(chain, _)| (chain.members[0], chain.output));
        let mut all = Vec::new();
        for (owner, output) in
            self.workflow[task].outputs.iter().map(|&it| (task, it)).chain(updated)
        {
            let Some(left) = record.as_ref().and_then(|it| it.output(self.path(output))) else {
                continue;
            };
            let now = Sight::fresh(self).output(owner, output, &left.content)?;
            let entries = now.as_tree().and_then(|tree| tree.entries()).unwrap_or_default();
            let files = entries.iter().map(|it| (it.name.to_string_lossy(), &it.content));
            let files = files.chain([("".into(), &now)]);
            let hashes =
                files.filter_map(|(name, content)| Some((name.into_owned(), hash(content)?)));
            all.extend((!now.is_absent()).then(|| (self.path(output), hashes.collect())));
        }
        Ok(all)
    }

    /// The paths of all files that tasks have made, as the records have them.
    pub fn made_files(&self, tasks: impl IntoIterator<Item = TaskId>) -> HashSet<PathBuf> {
        let mut paths = HashSet::default();
        let records = tasks.into_iter().filter_map(|task| self.entry(task)?.last_success);
        for output in records.flat_map(|record| record.outputs) {
            let (path, tree) = (Path::new(&*output.path), output.content.as_tree());
            let entries = tree.and_then(|tree| tree.entries()).unwrap_or_default();
            paths.extend(entries.iter().map(|entry| path.join(&*entry.name)).chain([path.into()]));
        }
        paths
    }

    /// The files that hooks name, and that no task makes.
    pub fn files_of_hooks(&self) -> impl Iterator<Item = String> {
        let commands = self.workflow.hooks.before.iter().chain(&self.workflow.hooks.after);
        let paths =
            commands.flat_map(|it| flo_spec::words_read_by(it)).map(|word| self.normalise(&word));
        let sources = paths.filter(|it| self.owner(it).is_none() && self.has_file(it.as_str()));
        sources.map(|path| path.to_string()).filter(|path| !path.starts_with('/'))
    }

    /// The tasks that update an output of these `tasks` last, and are not among them.
    pub fn last_updaters_beyond(&self, tasks: &[TaskId]) -> Vec<TaskId> {
        let chosen: HashSet<_> = tasks.iter().collect();
        let begun = self.graph.chains().iter().filter(|chain| chosen.contains(&chain.members[0]));
        begun
            .filter_map(|chain| chain.members.last())
            .filter(|it| !chosen.contains(it))
            .copied()
            .collect()
    }

    pub fn made_links(&self) -> MadeLinks {
        self.journal.records().made_links()
    }
}

fn hash(content: &Content) -> Option<String> {
    match content {
        Content::File(digest) | Content::Program(digest) => Some(digest.to_string()),
        Content::Marker(_) => Some(Digest::EMPTY.to_string()),
        Content::Link(digest) => Some(format!("link {digest}")),
        _ => None,
    }
}
