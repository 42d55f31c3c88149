//! Finds the files that a task reads and its `depends` omits.

use std::path::Path;

use flo_spec::{PathId, ProjectPath, TaskId};
use flo_state::{Found, INTERNAL, Kind};
use foldhash::HashSet;

use super::Project;

/// A path in a command that the task does not declare.
pub(crate) enum Named {
    /// No task creates it, and it may not exist.
    Source(String),
    /// It lies in a directory that the task writes to. If it is still there once the old outputs
    /// are aside, it is a source.
    AmongOutputs(String),
    Output {
        path: String,
        owner: TaskId,
    },
}

impl Project {
    pub(crate) fn named_by_commands(&self, task: TaskId) -> Vec<Named> {
        let updated =
            self.graph.chains_of(task).filter(|it| it.1 > 0).map(|(chain, _)| chain.output);
        let declared: HashSet<PathId> =
            self.workflow[task].inputs.iter().copied().chain(updated).collect();
        let mut seen = HashSet::default();
        self.words(task)
            .map(|word| self.locate(&word))
            .filter(|path| !self.is_covered(path, &declared) && !self.ignores(task, path.as_str()))
            .filter(|path| seen.insert(path.clone()))
            .filter_map(|path| self.classify(task, &path))
            .collect()
    }

    /// One that flo cannot look up is no file that a command reads.
    pub(crate) fn has_file(&self, path: &str) -> bool {
        matches!(self.root.stat(path), Ok(Some(stat)) if stat.is_file())
    }

    /// The words of a task's commands that may name a file that it reads.
    pub(crate) fn words(&self, task: TaskId) -> impl Iterator<Item = String> {
        let script = self.script_so_far(task);
        let commands = script.settings.before.iter().chain(&*script.commands);
        let words: Vec<_> = commands.flat_map(|command| flo_spec::words_read_by(command)).collect();
        words.into_iter().filter(|word| !word.is_empty())
    }

    /// An output that a link in the input `directory` leads to, of a task that `task` does not
    /// need. The graph knows only the links on declared paths.
    pub(crate) fn output_behind_link(
        &self,
        task: TaskId,
        directory: PathId,
        found: &[Found],
    ) -> Option<(String, TaskId)> {
        let mut needed = None;
        found.iter().filter(|found| found.is_link).find_map(|found| {
            let link = self.root.join(self.path(directory)).join(&*found.name);
            let dangling = || Some(link.parent()?.join(link.read_link().ok()?));
            let target = self.normalise(link.canonicalize().ok().or_else(dangling)?.to_str()?);
            let owner = self.owner(&target).filter(|owner| self.path(owner.output) != ".")?.task;
            let is_needed = self.graph.upstream(task).any(|other| other == owner)
                || needed.get_or_insert_with(|| self.graph.ancestors(task)).contains(owner);
            (!is_needed).then(|| (target.to_string(), owner))
        })
    }

    /// A shell's `$PWD` may reach the root through a link.
    fn locate(&self, word: &str) -> ProjectPath {
        let path = self.normalise(word);
        if !path.as_str().starts_with('/') {
            return path;
        }
        let absolute = Path::new(path.as_str());
        let is_root = |above: &&Path| above.canonicalize().is_ok_and(|it| it == self.root.path());
        let inside = absolute.ancestors().find(is_root).map(|root| absolute.strip_prefix(root));
        inside.and_then(|name| Some(self.normalise(name.ok()?.to_str()?))).unwrap_or(path)
    }

    /// Whether the hash of one of the `inputs` covers `path`. None reaches past a link inside it.
    fn is_covered(&self, path: &ProjectPath, inputs: &HashSet<PathId>) -> bool {
        let paths = &self.workflow.paths;
        let mut above = paths.nearest(path).into_iter().flat_map(|path| paths.ancestry(path));
        let Some(input) = above.find(|above| inputs.contains(above)) else { return false };
        let between = Path::new(path.as_str()).ancestors().skip(1);
        let is_link = |it| matches!(self.root.lstat(it), Ok(Some(it)) if it.kind == Kind::Link);
        path.as_str() == &paths[input]
            || !between.take_while(|it| *it != Path::new(&paths[input])).any(is_link)
    }

    fn classify(&self, task: TaskId, path: &ProjectPath) -> Option<Named> {
        let (paths, definition) = (&self.workflow.paths, &self.workflow[task]);
        let is_users = path.is_in_project() && !Path::new(path.as_str()).starts_with(INTERNAL);
        let Some(owner) = self.owner(path) else {
            return is_users.then(|| Named::Source(path.to_string()));
        };
        let output = self.path(owner.output);
        if owner.task == task || output == "." {
            let may_be_source = is_users && path.as_str() != output && !self.keeps_outputs(task);
            return may_be_source.then(|| Named::AmongOutputs(path.to_string()));
        }
        // `mkdir -p d` and `cd d` name a directory for the sake of one file in it.
        let holds_own_path = || {
            paths.find(path).is_some_and(|directory| {
                let mut own = definition.inputs.iter().chain(&definition.outputs);
                own.any(|&own| paths.is_within(own, directory))
            })
        };
        let exists = || matches!(self.root.stat(path.as_str()), Ok(Some(_)));
        (!holds_own_path() && (path.as_str() == output || exists()))
            .then(|| Named::Output { path: path.to_string(), owner: owner.task })
    }
}
