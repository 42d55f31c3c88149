//! Which tasks and paths are a trial's, and no longer as the real runs left them.

use std::collections::BTreeSet;
use std::ops::Bound::{Included, Unbounded};
use std::path::{Path, PathBuf};

use foldhash::HashSet;

use crate::{Site, TaskKey};

#[derive(Debug, Default)]
pub struct Claims {
    tasks: HashSet<String>,
    sites: BTreeSet<PathBuf>,
    /// Where nothing real is left, at any depth.
    vacated: HashSet<PathBuf>,
}

impl Claims {
    /// For a swap of the trial that has come to stand.
    pub fn add(&mut self, task: Option<TaskKey<'_>>, sites: &[Site]) {
        self.tasks.extend(task.map(|key| key.task.to_owned()));
        for site in sites {
            self.sites.insert(site.path().to_owned());
            self.vacated.extend((!site.stays(Path::new(""))).then(|| site.path().to_owned()));
        }
    }

    /// Whether the task has succeeded in the trial.
    pub fn has_task(&self, key: TaskKey<'_>) -> bool {
        self.tasks.contains(key.task)
    }

    /// Whether no real result is left at an output.
    pub fn has_output(&self, path: &Path) -> bool {
        self.sites.contains(path) || path.ancestors().any(|above| self.vacated.contains(above))
    }

    /// Whether `path` is, holds or lies in an output of the trial.
    pub fn touch(&self, path: &Path) -> bool {
        let path = path.strip_prefix(".").unwrap_or(path);
        let mut later = self.sites.range::<Path, _>((Included(path), Unbounded));
        later.next().is_some_and(|site| site.starts_with(path))
            || path.ancestors().any(|above| self.sites.contains(above))
    }
}
