//! Gathers drafts into a workflow.

use std::path::{Path, PathBuf};

use foldhash::{HashMap, HashSet};

use super::draft::Body;
use super::plain::{Draft, Stage};
use super::unused::UnusedKeys;
use crate::error::Fault;
use crate::limits::{self, Limit};
use crate::path::{relative_to, without_dots};
use crate::{Origin, PathId, PathTable, ProjectPath, Settings, Task, Workflow};

pub(super) struct Assembly<'a> {
    pub(super) root: &'a Path,
    /// Until it is linked, a late task has only its origin.
    pub(super) workflow: Workflow,
    /// The places of the late tasks.
    pub(super) late: Vec<usize>,
    pub(super) named: Vec<(String, Origin)>,
    pub(super) unused_keys: UnusedKeys,
    settings: HashMap<Settings, u32>,
    /// The paths that tasks name outside the root.
    outside: HashSet<PathId>,
}

impl<'a> Assembly<'a> {
    pub(super) fn new(root: &'a Path) -> Self {
        let (workflow, late, named, unused_keys, settings, outside) = Default::default();
        Self { root, workflow, late, named, unused_keys, settings, outside }
    }

    pub(super) fn add(&mut self, Draft { origin, stage }: Draft) -> Result<(), Fault> {
        if self.workflow.tasks.len() == limits::TASKS {
            return Err(Limit::Tasks.into());
        }
        let mut task = Task { origin, ..Task::default() };
        let name = match stage {
            Stage::Late { name } => {
                self.late.push(self.workflow.tasks.len());
                name
            }
            Stage::Rendered(plain) => {
                let name = plain.body.settings.as_ref().and_then(|it| it.name.clone());
                task.id = plain.id;
                task.outputs = self.intern_all(&plain.outputs)?;
                task.inputs = self.intern_all(&plain.inputs)?;
                self.give_body(&mut task, plain.body);
                plain.unused_keys.into_iter().for_each(|key| self.unused_keys.add(key, origin));
                name
            }
        };
        self.named.extend(name.map(|name| (name, origin)));
        self.workflow.tasks.push(task);
        Ok(())
    }

    pub(super) fn give_body(&mut self, task: &mut Task, body: Body) {
        task.commands = body.commands;
        task.settings = body.settings.map(|settings| self.intern_settings(*settings));
        if let Some(unit) = body.defining {
            let settings = unit.settings.map(|settings| self.intern_settings(*settings));
            task.links.defining = Some((unit.commands, settings));
        }
    }

    pub(super) fn intern(&mut self, path: &ProjectPath) -> Result<PathId, Limit> {
        let id = self.workflow.paths.intern(path);
        if self.workflow.paths.len() > limits::PATHS {
            return Err(Limit::Paths);
        }
        if !path.is_in_project() {
            self.outside.insert(id);
        }
        Ok(id)
    }

    pub(super) fn intern_spelling(&mut self, spelling: &str) -> Result<PathId, Limit> {
        self.intern(&ProjectPath::new(self.root, spelling))
    }

    pub(super) fn finish(mut self) -> Workflow {
        self.unify_outside_paths();
        let mut settings = Vec::from_iter(self.settings);
        settings.sort_unstable_by_key(|&(_, place)| place);
        Workflow { settings: settings.into_iter().map(|(it, _)| it).collect(), ..self.workflow }
    }

    fn intern_all(&mut self, paths: &[ProjectPath]) -> Result<Vec<PathId>, Limit> {
        let mut ids = Vec::with_capacity(paths.len());
        for path in paths {
            ids.push(self.intern(path)?);
        }
        Ok(ids)
    }

    fn intern_settings(&mut self, settings: Settings) -> u32 {
        let next = self.settings.len() as u32;
        *self.settings.entry(settings).or_insert(next)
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
            let updates = (!task.links.is_empty()).then(|| &mut task.links.updates);
            for id in
                task.outputs.iter_mut().chain(&mut task.inputs).chain(updates.into_iter().flatten())
            {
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
