//! Tells `name=value` on the command line from the id of a task, and checks what it has set.

use std::path::Path;

use flo_graph::{Owner, TaskSet};
use flo_spec::{Assignment, ParamType, ProjectPath, Role, TaskId, Tuning, Workflow};
use foldhash::HashSet;

use crate::{Error, Project, Request, Result};

/// Whether `word` is the id, an output or the name of a task, for a user in `directory`.
pub fn names_task(workflow: &Workflow, root: &Path, directory: &Path, word: &str) -> bool {
    let readings =
        [word, &directory.join(word).to_string_lossy()].map(|it| ProjectPath::new(root, it));
    let paths = readings.map(|path| workflow.paths.find(&path));
    let mut outputs = workflow.tasks.iter().flat_map(|task| &task.outputs);
    outputs.any(|&output| paths.contains(&Some(output)))
        || workflow.tasks_named(word).next().is_some()
}

impl Project {
    /// An assignment that sets nothing may be the id of a task that others have brought about.
    pub(crate) fn add_idle_assignments(&self, request: &mut Request) -> Result<()> {
        for assignment in self.idle_assignments() {
            let word = format!("{}={}", assignment.key, assignment.value);
            if !self.may_name_task(&word, &request.directory) {
                return Err(self.unknown_setting(assignment));
            }
            if !request.targets.contains(&word) {
                request.targets.push(word);
            }
        }
        Ok(())
    }

    /// For a command that chooses no tasks by a [`Request`].
    pub fn check_assignments(&self) -> Result<()> {
        self.idle_assignments().next().map_or(Ok(()), |it| Err(self.unknown_setting(it)))
    }

    /// All that is set apart from the profile, as a user in the root would type it.
    pub fn assignments(&self) -> Vec<Assignment> {
        let (given, workflow) = (self.file().given(), &self.workflow);
        let profile = workflow.profiles.iter().find(|it| Some(&it.name) == given.profile.as_ref());
        let stronger = || given.assignments.iter().chain(profile.iter().flat_map(|it| &it.params));
        let counts = |default: &&Assignment| {
            workflow.heeds(&default.key) && !stronger().any(|it| default.sets(&it.key))
        };
        let typed = given.assignments.iter().map(|it| self.as_from_root(it));
        given.defaults.iter().filter(counts).cloned().chain(typed).collect()
    }

    fn as_from_root(&self, assignment: &Assignment) -> Assignment {
        let (given, root) = (self.file().given(), self.root.path());
        let sets_path = |tuning: &Tuning| {
            let mut paths =
                tuning.params.iter().filter(|it| it.kind.is_some_and(ParamType::is_path));
            tuning.heeded.contains(&assignment.key) && paths.any(|it| assignment.sets(&it.name))
        };
        match given.directory != root && self.workflow.tunings().any(sets_path) {
            true => {
                Assignment { value: given.path_from(root, &assignment.value), ..assignment.clone() }
            }
            false => assignment.clone(),
        }
    }

    /// Each assignment must set something in these tasks, and each of their params must fit.
    pub fn check_params(&self, chosen: &TaskSet) -> Result<()> {
        let (given, workflow) = (self.file().given(), &self.workflow);
        if given.is_empty() && workflow.tunings().all(|tuning| tuning.params.is_empty()) {
            return Ok(());
        }
        let tasks = workflow.task_ids().filter(|&it| chosen.contains(it) && self.is_tuned(it));
        let tasks: Vec<_> = tasks.collect();
        let tuning = |&task: &TaskId| &workflow.settings(task).tuning;
        let heeds = |key| {
            let mut tunings = tasks.iter().map(tuning).chain([&workflow.hooks.tuning]);
            tunings.any(|tuning| tuning.heeded.contains(key))
        };
        if let Some(idle) =
            given.assignments.iter().find(|it| workflow.heeds(&it.key) && !heeds(&it.key))
        {
            return Err(Error::IdleSetting { key: idle.key.clone() });
        }
        let takes_words = |task: &TaskId| tuning(task).takes_words && self.has_commands(*task);
        if !given.words.is_empty() && !tasks.iter().any(takes_words) {
            return Err(Error::IdleWords);
        }

        let mut seen = HashSet::default();
        for task in tasks.iter().filter(|&&task| seen.insert(workflow[task].settings)) {
            self.check_tuning(tuning(task), Some(*task))?;
        }
        self.check_tuning(&workflow.hooks.tuning, None)
    }

    fn idle_assignments(&self) -> impl Iterator<Item = &Assignment> {
        self.file().given().assignments.iter().filter(|it| !self.workflow.heeds(&it.key))
    }

    fn unknown_setting(&self, Assignment { key, .. }: &Assignment) -> Error {
        Error::UnknownSetting { key: key.clone(), closest: self.workflow.closest_setting(key) }
    }

    fn check_tuning(&self, tuning: &Tuning, task: Option<TaskId>) -> Result<()> {
        let exists = |path: &str| {
            let path = self.normalise(path);
            let is_needed =
                |owner: Owner| task.is_some_and(|it| self.graph.ancestors(it).contains(owner.task));
            self.owner(&path).is_some_and(is_needed)
                || matches!(self.root.stat(path.as_str()), Ok(Some(_)))
        };
        for param in &tuning.params {
            param.check(exists).map_err(|error| {
                let origin =
                    self.workflow.tasks.get(task.map_or(0, TaskId::index)).map(|it| it.origin);
                let excerpt = origin
                    .and_then(|it| self.file().excerpt_of_param(&self.workflow, it, &param.name));
                Error::BadParam(error.at(excerpt))
            })?;
        }
        Ok(())
    }

    /// The instances speak for themselves, unless more may come.
    fn is_tuned(&self, task: TaskId) -> bool {
        let has_instances =
            matches!(self.workflow[task].links.role, Role::Expansion { has_instances: true, .. });
        !has_instances || self.needs_a_task(task)
    }

    fn has_commands(&self, task: TaskId) -> bool {
        let task = &self.workflow[task];
        !task.commands.is_empty() || matches!(task.links.role, Role::Expansion { .. })
    }
}
