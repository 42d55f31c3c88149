//! From names on the command line to tasks.

use std::path::{Path, PathBuf};

use flo_graph::{Selection, TaskSet};
use flo_spec::{ProjectPath, Role, TaskId};

use crate::{Error, Project, Result, Use};

/// The tasks that a command is about, as the user spelled them.
#[derive(Clone, Debug, Default)]
pub struct Request {
    pub targets: Vec<String>,
    pub start_at: Vec<String>,
    pub only: Vec<String>,
    pub skip: Vec<String>,
    /// The absolute path of the user's directory, which names may be relative to.
    pub directory: PathBuf,
}

#[derive(Debug)]
pub struct Choice {
    pub tasks: TaskSet,
    pub uses: Vec<Use>,
    /// The names of no task yet, each with the expansions that may bring one.
    pub(crate) awaited: Vec<(String, Vec<TaskId>)>,
    pub(crate) request: Request,
}

impl Choice {
    pub(crate) fn of(tasks: TaskSet) -> Self {
        Self { tasks, uses: Vec::new(), awaited: Vec::new(), request: Request::default() }
    }

    /// Fails for a name that only an expansion could bring which `may_change` nothing.
    pub(crate) fn check(
        &self,
        project: &Project,
        may_change: impl Fn(TaskId) -> bool,
    ) -> Result<()> {
        let mut vain =
            self.awaited.iter().filter(|(_, tasks)| !tasks.iter().any(|&it| may_change(it)));
        vain.next().map_or(Ok(()), |(name, _)| Err(project.unknown(name, &self.request.directory)))
    }
}

impl Project {
    pub fn select(&self, mut request: Request) -> Result<Choice> {
        self.add_idle_assignments(&mut request)?;
        let (current, mut awaited) = (&*request.directory, Vec::new());
        let mut tasks = |name: &String| {
            let tasks = self.find_tasks(name, current);
            if !tasks.is_empty() {
                return Ok(tasks);
            }
            awaited.push((name.clone(), self.expansions_for(name, current)?));
            self.expansions_for(name, current)
        };
        let targets = request.targets.iter().map(&mut tasks).collect::<Result<_>>()?;
        let only = request.only.iter().map(&mut tasks).collect::<Result<Vec<_>>>()?.concat();
        let starts = request
            .start_at
            .iter()
            .map(|it| self.readers_of(it, current).map_or_else(|| tasks(it), Ok));
        let starts = starts.collect::<Result<_>>()?;
        let skip = request.skip.iter().map(|name| match self.find_tasks(name, current) {
            tasks if tasks.is_empty() => self.expansions_for(name, current).map(|_| tasks),
            tasks => Ok(tasks),
        });
        let skip = skip.collect::<Result<Vec<_>>>()?.concat();
        let mut selection = Selection { targets, starts, only, skip, given: Vec::new() };
        selection.given = self.given_tasks(&selection);
        let tasks = selection.apply(&self.graph).map_err(|pair| Error::Disconnected {
            target: request.targets[pair.target].clone(),
            start: request.start_at[pair.start].clone(),
        })?;
        Ok(Choice { uses: self.uses(&selection, &tasks)?, tasks, awaited, request })
    }

    /// The task that a request is about: the last that does work, or if it names none, the last in
    /// which it sets anything.
    pub fn main_task(&self, choice: &Choice) -> Option<TaskId> {
        let Request { targets, only, .. } = &choice.request;
        let tasks = self.graph.order().iter().copied();
        let mut tasks =
            tasks.filter(|&it| choice.tasks.contains(it) && self.workflow[it].does_work());
        let is_tuned = |&task: &TaskId| !self.workflow.settings(task).tuning.heeded.is_empty();
        let tuned = tasks.clone().rfind(is_tuned).filter(|_| targets.is_empty() && only.is_empty());
        tuned.or_else(|| tasks.next_back())
    }

    /// The task with this id or output, or else all with this name.
    pub fn tasks_named(&self, name: &str, current: &Path) -> Result<Vec<TaskId>> {
        Some(self.find_tasks(name, current))
            .filter(|it| !it.is_empty())
            .ok_or_else(|| self.unknown(name, current))
    }

    /// Now, or once the tasks before an expansion have run.
    pub(crate) fn may_name_task(&self, name: &str, current: &Path) -> bool {
        !self.find_tasks(name, current).is_empty() || self.expansions_for(name, current).is_ok()
    }

    fn unknown(&self, name: &str, current: &Path) -> Error {
        let readings = self.readings(name, current);
        let owner = readings.iter().find_map(|path| self.owner(path));
        if owner.is_none() && readings.iter().any(|path| self.is_declared_input(path)) {
            return Error::SourceForTask { name: name.to_owned() };
        }
        let names =
            || self.workflow.settings.iter().filter_map(|settings| settings.name.as_deref());
        let ids = || names().chain(self.workflow.tasks.iter().map(|task| &*task.id));
        let closest = flo_spec::closest(name, ids())
            .or_else(|| flo_spec::closest(readings[0].as_str(), ids()))
            .or_else(|| ids().find(|id| Path::new(id).ends_with(name) && !name.is_empty()))
            .or_else(|| Some(&self.workflow[owner?.task].id));
        Error::UnknownId { name: name.to_owned(), closest: closest.map(str::to_owned) }
    }

    pub(crate) fn find_tasks(&self, name: &str, current: &Path) -> Vec<TaskId> {
        let creator = |path: &ProjectPath| {
            let path = self.workflow.paths.find(path).filter(|&path| self.graph.is_output(path))?;
            Some(self.graph.owner(path)?.task)
        };
        let by_id = creator(&self.normalise(name)).filter(|&task| self.workflow[task].id == name);
        match by_id.or_else(|| self.readings(name, current).iter().find_map(creator)) {
            Some(task) => vec![task],
            None => self.workflow.tasks_named(name).collect(),
        }
    }

    /// Those that wait for some task, and may then bring an instance that goes by `name`.
    fn expansions_for(&self, name: &str, current: &Path) -> Result<Vec<TaskId>> {
        let readings = self.readings(name, current);
        let may_bring = |&task: &TaskId| {
            let Role::Expansion { outputs, .. } = &self.workflow[task].links.role else {
                return false;
            };
            let family = self.workflow.settings(task).name.as_ref();
            let is_instance =
                family.and_then(|it| name.strip_prefix(it)).is_some_and(|it| it.starts_with('['));
            let is_output =
                outputs.iter().any(|it| readings.iter().any(|path| it.covers(path.as_str())));
            self.needs_a_task(task) && (is_instance || is_output)
        };
        let tasks: Vec<_> = self.workflow.task_ids().filter(may_bring).collect();
        if tasks.is_empty() { Err(self.unknown(name, current)) } else { Ok(tasks) }
    }

    /// The tasks that read a source, unless `name` is that of a task.
    fn readers_of(&self, name: &str, current: &Path) -> Option<Vec<TaskId>> {
        self.find_tasks(name, current).is_empty().then_some(())?;
        let readers =
            |source| self.workflow.task_ids().filter(|&it| self.reads(it, &source)).collect();
        self.readings(name, current).into_iter().map(readers).find(|it: &Vec<_>| !it.is_empty())
    }

    /// Whether `source` is, holds or lies in an input of the task.
    fn reads(&self, task: TaskId, source: &ProjectPath) -> bool {
        let paths = &self.workflow.paths;
        let (exact, nearest) = (paths.find(source), paths.nearest(source));
        let exists = || matches!(self.root.stat(source.as_str()), Ok(Some(_)));
        let is_declared = self.workflow[task].inputs.iter().any(|&input| {
            exact.is_some_and(|source| paths.is_within(input, source))
                || nearest.is_some_and(|source| paths.is_within(source, input) && exists())
        });
        let record = || self.entry(task)?.last_success;
        is_declared
            || record().is_some_and(|r| r.forgotten_inputs().any(|i| *i.name == *source.as_str()))
    }

    fn is_declared_input(&self, path: &ProjectPath) -> bool {
        self.workflow.paths.find(path).is_some_and(|path| self.is_input(path))
    }

    /// What `name` means in the user's directory, and what at the root.
    fn readings(&self, name: &str, current: &Path) -> [ProjectPath; 2] {
        [self.normalise(&current.join(name).to_string_lossy()), self.normalise(name)]
    }
}
