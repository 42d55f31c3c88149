//! From names on the command line to tasks.

use std::path::Path;

use flo_graph::{Selection, TaskSet};
use flo_spec::{ProjectPath, TaskId};

use crate::{Error, Project, Result};

/// The tasks that a command is about, as the user spelled them.
#[derive(Clone, Debug, Default)]
pub struct Request {
    pub targets: Vec<String>,
    pub start_at: Vec<String>,
    pub only: Vec<String>,
    pub skip: Vec<String>,
}

impl Project {
    /// Names may be relative to `current`, the absolute path of the user's directory.
    pub fn select(&self, request: &Request, current: &Path) -> Result<TaskSet> {
        let tasks = |names: &[String]| -> Result<Vec<_>> {
            names.iter().map(|name| self.task_named(name, current)).collect()
        };
        let starts = request.start_at.iter().map(|name| self.start_named(name, current));
        let selection = Selection {
            targets: tasks(&request.targets)?,
            starts: starts.collect::<Result<_>>()?,
            only: tasks(&request.only)?,
            skip: tasks(&request.skip)?,
        };
        selection.apply(&self.graph).map_err(|pair| Error::Disconnected {
            target: request.targets[pair.target].clone(),
            start: request.start_at[pair.start].clone(),
        })
    }

    pub fn task_named(&self, name: &str, current: &Path) -> Result<TaskId> {
        if let Some(task) = self.find_task(name, current) {
            return Ok(task);
        }
        let readings = self.readings(name, current);
        let owner = readings.iter().find_map(|path| self.owner(path));
        if owner.is_none() && readings.iter().any(|path| self.is_declared_input(path)) {
            return Err(Error::SourceForTask { name: name.to_owned() });
        }
        let ids = || self.workflow.tasks.iter().map(|task| &*task.id);
        let closest = flo_spec::closest(name, ids())
            .or_else(|| flo_spec::closest(readings[0].as_str(), ids()))
            .or_else(|| ids().find(|id| Path::new(id).ends_with(name) && !name.is_empty()))
            .or_else(|| Some(&self.workflow[owner?.task].id));
        Err(Error::UnknownId { name: name.to_owned(), closest: closest.map(str::to_owned) })
    }

    fn find_task(&self, name: &str, current: &Path) -> Option<TaskId> {
        let creator = |path: &ProjectPath| {
            let path = self.workflow.paths.find(path).filter(|&path| self.graph.is_output(path))?;
            Some(self.graph.owner(path)?.task)
        };
        let by_id = creator(&self.normalise(name)).filter(|&task| self.workflow[task].id == name);
        by_id.or_else(|| self.readings(name, current).iter().find_map(creator))
    }

    /// A task, or else the tasks that read a source.
    fn start_named(&self, name: &str, current: &Path) -> Result<Vec<TaskId>> {
        if self.find_task(name, current).is_none() {
            for source in self.readings(name, current) {
                let readers: Vec<_> =
                    self.workflow.task_ids().filter(|&t| self.reads(t, &source)).collect();
                if !readers.is_empty() {
                    return Ok(readers);
                }
            }
        }
        self.task_named(name, current).map(|task| vec![task])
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
