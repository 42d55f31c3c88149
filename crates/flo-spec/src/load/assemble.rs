//! Gathers drafts into a workflow, and settles what depends on all of them.

use std::path::{Path, PathBuf};

use foldhash::HashSet;

use super::settings::{self, Mentions, Switches, TaskSettings};
use super::task::{BYTES_PER_ITEM, Draft};
use crate::error::Fault;
use crate::limits::{self, Budget, Limit};
use crate::path::{relative_to, without_dots};
use crate::yaml::Node;
use crate::{PathId, PathTable, ProjectPath, Task, Workflow};

pub(super) struct Assembly<'a> {
    root: &'a Path,
    workflow: Workflow,
    mentions: Mentions,
    /// What each task sets itself.
    switches: Vec<Switches>,
    /// The paths that tasks name outside the root.
    outside: HashSet<PathId>,
}

impl<'a> Assembly<'a> {
    pub(super) fn new(root: &'a Path) -> Self {
        Self {
            root,
            workflow: Workflow::default(),
            mentions: Mentions::default(),
            switches: Vec::new(),
            outside: HashSet::default(),
        }
    }

    pub(super) fn add(&mut self, draft: Draft) -> Result<(), Fault> {
        if self.workflow.tasks.len() == limits::TASKS {
            return Err(Limit::Tasks.into());
        }
        let task = Task {
            id: draft.id,
            outputs: self.intern(&draft.outputs)?,
            inputs: self.intern(&draft.inputs)?,
            commands: draft.commands,
            ignore: draft.settings.ignore,
            always: draft.settings.switches.always == Some(true),
            keep: draft.settings.switches.keep == Some(true),
            origin: draft.origin,
        };
        self.workflow.tasks.push(task);
        self.switches.push(draft.settings.switches);
        self.mentions.add(draft.mentions);
        Ok(())
    }

    pub(super) fn finish(
        mut self,
        top_level: Option<&Node<'_>>,
        budget: &Budget,
    ) -> Result<Workflow, Fault> {
        if let Some(top_level) = top_level {
            self.workflow.jobs = settings::jobs(top_level, self.mentions)?;
            self.inherit(&TaskSettings::of(top_level, self.mentions)?, budget)?;
        }
        self.unify_outside_paths();
        Ok(self.workflow)
    }

    fn intern(&mut self, paths: &[ProjectPath]) -> Result<Vec<PathId>, Limit> {
        let mut ids = Vec::with_capacity(paths.len());
        for path in paths {
            let id = self.workflow.paths.intern(path);
            if self.workflow.paths.len() > limits::PATHS {
                return Err(Limit::Paths);
            }
            if !path.is_in_project() {
                self.outside.insert(id);
            }
            ids.push(id);
        }
        Ok(ids)
    }

    fn inherit(&mut self, shared: &TaskSettings, budget: &Budget) -> Result<(), Limit> {
        let bytes: usize = shared.ignore.iter().map(|pattern| pattern.len() + BYTES_PER_ITEM).sum();
        budget.rendered_bytes.spend(bytes.saturating_mul(self.workflow.tasks.len()))?;
        for (task, own) in self.workflow.tasks.iter_mut().zip(&self.switches) {
            task.always = own.always.or(shared.switches.always) == Some(true);
            task.keep = own.keep.or(shared.switches.keep) == Some(true);
            task.ignore.splice(0..0, shared.ignore.iter().cloned());
        }
        Ok(())
    }

    /// Gives an absolute path the form with `../`, if it is, holds or lies in a path of that form.
    fn unify_outside_paths(&mut self) {
        let (root, table) = (self.root, &self.workflow.paths);
        let outside = self.outside.iter().map(|&id| Path::new(&table[id]));
        let (absolute, relative): (Vec<_>, Vec<_>) = outside.partition(|path| path.is_absolute());
        let relative: Vec<PathBuf> =
            relative.iter().map(|path| without_dots(&root.join(path))).collect();
        let above: HashSet<&Path> = relative.iter().flat_map(|path| path.ancestors()).collect();
        let holders = absolute.iter().copied().filter(|path| above.contains(path));
        let tops: HashSet<&Path> = holders.chain(relative.iter().map(PathBuf::as_path)).collect();
        let is_below_a_top = |path: &Path| path.ancestors().any(|ancestor| tops.contains(ancestor));
        if !absolute.iter().any(|path| is_below_a_top(path)) {
            return;
        }

        let mut unified = PathTable::default();
        for task in &mut self.workflow.tasks {
            for id in task.outputs.iter_mut().chain(&mut task.inputs) {
                let mut path = PathBuf::from(&table[*id]);
                if path.is_absolute() && is_below_a_top(&path) {
                    path = relative_to(root, &path);
                }
                *id = unified.intern(&ProjectPath::new(root, &path.to_string_lossy()));
            }
        }
        self.workflow.paths = unified;
    }
}
