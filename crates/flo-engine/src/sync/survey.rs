//! One look, on all cores, at each file that many tasks are about to ask for.
//!
//! It is only a cache in front of [`Sight`]. What it lacks, such as a file that could not be read,
//! is looked at again by the task that needs it, which then gets the error.

use flo_spec::{PathId, TaskId};
use flo_state::{Content, Stored};
use foldhash::{HashMap, HashSet};
use rayon::prelude::*;

use super::Sight;
use crate::Project;
use crate::project::Scope;

#[derive(Default)]
pub(super) struct Survey<'a> {
    files: HashMap<PathId, Content>,
    directories: HashMap<Scope<'a>, Content>,
    forgotten: HashMap<Box<str>, Content>,
}

impl<'a> Survey<'a> {
    /// Covers the tasks that have a record. For the others no content can make a difference.
    pub(super) fn of(project: &'a Project, tasks: &[(TaskId, Stored<'_>)]) -> Self {
        let nothing_yet = Self::default();
        let sight = Sight::surveyed(project, &nothing_yet);
        let is_directory = |path| sight.stat(path).is_ok_and(|stat| sight.is_directory(path, stat));

        let mut files = Vec::new();
        let mut directories = HashMap::default();
        let mut forgotten = HashSet::default();
        for &(task, stored) in tasks {
            for &input in &project.workflow[task].inputs {
                if is_directory(input) {
                    directories.insert(project.scope(task, input), (task, input));
                } else {
                    files.push(input);
                }
            }
            let outputs = project.workflow[task].outputs.iter().copied();
            files.extend(outputs.filter(|&output| !is_directory(output)));
            let names = stored.forgotten_inputs().into_iter();
            forgotten.extend(names.filter(|name| !project.ignores(task, name)));
        }

        files.sort_unstable();
        files.dedup();
        Self {
            files: each(files, |path| Some((path, sight.file(path, sight.stat(path).ok()?).ok()?))),
            directories: each(directories, |(scope, (task, path))| {
                Some((scope, sight.input(task, path).ok()?))
            }),
            forgotten: each(forgotten, |path| {
                sight.forgotten_input(&path).ok().map(|content| (path, content))
            }),
        }
    }

    pub(super) fn file(&self, path: PathId) -> Option<&Content> {
        self.files.get(&path)
    }

    pub(super) fn input(
        &self,
        project: &'a Project,
        task: TaskId,
        input: PathId,
    ) -> Option<&Content> {
        self.file(input).or_else(|| self.directories.get(&project.scope(task, input)))
    }

    pub(super) fn forgotten_input(&self, path: &str) -> Option<&Content> {
        self.forgotten.get(path)
    }
}

fn each<T: Send, K: Send + Eq + std::hash::Hash>(
    items: impl IntoIterator<Item = T>,
    look: impl Fn(T) -> Option<(K, Content)> + Send + Sync,
) -> HashMap<K, Content> {
    Vec::from_iter(items).into_par_iter().filter_map(look).collect()
}
