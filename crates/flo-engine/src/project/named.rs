//! Finds the files that a task's commands name and its `depends` omits.

use std::path::Path;

use flo_spec::{PathId, ProjectPath, TaskId};
use flo_state::INTERNAL;
use foldhash::HashSet;

use super::Project;

/// A path in a command that the task does not declare.
pub(crate) enum Named {
    /// No task creates it, and it may not exist.
    Source(String),
    Output {
        path: String,
        owner: TaskId,
    },
}

impl Project {
    pub(crate) fn named_by_commands(&self, task: TaskId) -> Vec<Named> {
        let (paths, definition) = (&self.workflow.paths, &self.workflow[task]);
        let declared: HashSet<PathId> = definition.inputs.iter().copied().collect();
        let is_declared = |path: &ProjectPath| {
            paths.nearest(path).is_some_and(|p| paths.ancestry(p).any(|p| declared.contains(&p)))
        };
        let mut seen = HashSet::default();
        self.words(task)
            .map(|word| self.normalise(&word))
            .filter(|path| !is_declared(path) && !self.ignores(task, path.as_str()))
            .filter(|path| seen.insert(path.clone()))
            .filter_map(|path| self.classify(task, &path))
            .collect()
    }

    /// The words of a task's commands that may name a file that it reads.
    pub(crate) fn words(&self, task: TaskId) -> impl Iterator<Item = String> {
        let commands = self.workflow[task].commands.iter();
        commands
            .flat_map(|command| flo_spec::words_read_by(command))
            .filter(|word| !word.is_empty())
    }

    fn classify(&self, task: TaskId, path: &ProjectPath) -> Option<Named> {
        let (paths, definition) = (&self.workflow.paths, &self.workflow[task]);
        let Some(owner) = self.owner(path) else {
            let is_users = path.is_in_project() && !Path::new(path.as_str()).starts_with(INTERNAL);
            return is_users.then(|| Named::Source(path.to_string()));
        };
        // `mkdir -p d` and `cd d` name a directory for the sake of one file in it.
        let holds_own_path = || {
            paths.find(path).is_some_and(|directory| {
                let mut own = definition.inputs.iter().chain(&definition.outputs);
                own.any(|&own| paths.is_within(own, directory))
            })
        };
        let output = self.path(owner.output);
        let lies_in_output =
            || output != "." && matches!(self.root.stat(path.as_str()), Ok(Some(_)));
        (owner.task != task && !holds_own_path() && (path.as_str() == output || lies_in_output()))
            .then(|| Named::Output { path: path.to_string(), owner: owner.task })
    }
}
