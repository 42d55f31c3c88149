//! A workflow together with all that is known of its files.

mod caches;
mod export;
mod first_look;
mod glance;
mod links;
mod named;
mod scope;
mod upgrade;

use std::path::Path;
use std::sync::OnceLock;
use std::time::Duration;

use flo_graph::{Graph, Owner};
use flo_spec::{Ignore, PathId, ProjectPath, TaskId, Workflow};
use flo_state::{
    Damage, Digest, DigestBuilder, Durations, Entry, Files, Journal, Output, Record, Root, Stored,
    TaskKey,
};
use foldhash::{HashMap, HashSet};
use parking_lot::Mutex;

pub use glance::Glance;
pub(crate) use links::MOST_LINKS;
pub(crate) use named::Named;
pub(crate) use scope::Scope;
pub use upgrade::Upgrade;

use self::caches::Caches;
use self::first_look::FirstLook;
use self::glance::Seal;
use crate::{Error, Result};

#[derive(Debug)]
pub struct Project {
    pub(crate) root: Root,
    pub(crate) workflow: Workflow,
    pub(crate) graph: Graph,
    pub(crate) files: Files,
    pub(crate) journal: Journal,
    /// From when the project was opened.
    pub(crate) first_look: FirstLook,
    pub(crate) caches: Caches,
    pub(crate) seal: Option<Seal>,
    name: String,
    ignores: HashMap<Vec<String>, Ignore>,
    /// A run with nothing to do never reads them.
    durations: OnceLock<Mutex<Durations>>,
    /// For each path, whether some task has it in `depends`.
    is_input: OnceLock<Vec<bool>>,
    /// By their paths, as the latest record of any task has them.
    written_directories: OnceLock<HashMap<Box<str>, Output>>,
    upgrade: Upgrade,
}

impl Project {
    /// Changes nothing on the disk but caches.
    pub fn open(glance: Glance<'_>) -> Result<Self> {
        let Glance { file, root, files, caches, mut workflow, first_look, journal, seal, .. } =
            glance;
        let journal = journal.map_or_else(|| Journal::load(&root), Ok)?;
        let aliases = links::aliases(&root, &mut workflow, &first_look);
        let graph = match Graph::build(&workflow, aliases) {
            Ok(graph) => graph,
            Err(fault) => return Err(Error::Graph(fault, Box::new(workflow))),
        };
        let mut ignores = HashMap::default();
        for task in workflow.tasks.iter().filter(|task| !task.ignore.is_empty()) {
            if !ignores.contains_key(&task.ignore) {
                ignores.insert(task.ignore.clone(), Ignore::new(&task.ignore));
            }
        }
        let (name, durations, is_input) =
            (file.location().name.clone(), OnceLock::new(), OnceLock::new());
        let project = Self {
            root,
            workflow,
            graph,
            files,
            caches,
            seal,
            journal,
            first_look,
            name,
            ignores,
            durations,
            is_input,
            written_directories: OnceLock::new(),
            upgrade: Upgrade::default(),
        };
        Ok(Self { upgrade: project.upgrade_from_flo_1(file, project.files.meter())?, ..project })
    }

    pub fn root(&self) -> &Root {
        &self.root
    }

    pub fn workflow(&self) -> &Workflow {
        &self.workflow
    }

    /// The lines of `state.csv` that could not be read.
    pub fn damage(&self) -> Option<Damage> {
        self.journal.damage()
    }

    /// Empty, unless this is the first contact with the state of flo 1.0.
    pub fn upgrade(&self) -> &Upgrade {
        &self.upgrade
    }

    /// How long the task took at its last success.
    pub fn duration(&self, task: TaskId) -> Option<Duration> {
        self.durations().lock().get(&self.workflow[task].id)
    }

    /// Whether the task has been started or accepted, and not been cleaned since.
    pub fn knows(&self, task: TaskId) -> bool {
        self.entry(task).is_some()
    }

    /// What the task is stored under.
    pub fn key(&self, task: TaskId) -> TaskKey<'_> {
        let task = &self.workflow[task];
        let name = task.outputs.first().map_or(&*task.id, |&output| &self.workflow.paths[output]);
        TaskKey { workflow: &self.name, task: name }
    }

    pub(crate) fn durations(&self) -> &Mutex<Durations> {
        self.durations.get_or_init(|| Durations::load(&self.root).into())
    }

    /// Covers all of a task, apart from its inputs, that can change its result.
    ///
    /// Records hold this. A new setting must leave it as it is for tasks that do not use that.
    pub(crate) fn definition(&self, task: TaskId) -> Digest {
        let task = &self.workflow[task];
        let mut digest = DigestBuilder::default();
        for command in &task.commands {
            digest.field("command").field(command);
        }
        for &output in &task.outputs {
            digest.field("creates").field(&self.workflow.paths[output]);
        }
        digest.finish()
    }

    pub(crate) fn entry(&self, task: TaskId) -> Option<Entry> {
        self.journal.records().find(self.key(task), || self.definition(task)).map(Stored::entry)
    }

    /// What a task with this `record` last wrote at `output`. A directory may be known from another
    /// record, if the task has had another id, or has taken the directory over.
    pub(crate) fn recorded_output<'a>(
        &'a self,
        record: Option<&'a Record>,
        output: PathId,
    ) -> Option<&'a Output> {
        let path = self.path(output);
        let by_path = || {
            let all = self.journal.records().written_directories(&self.name);
            all.into_iter().map(|output| (output.path.clone(), output)).collect()
        };
        let own = record.and_then(|record| record.output(path));
        own.or_else(|| self.written_directories.get_or_init(by_path).get(path))
    }

    /// Each input once, with its first place in `depends`.
    pub(crate) fn distinct_inputs(&self, task: TaskId) -> impl Iterator<Item = (usize, PathId)> {
        // To search this many costs less than to make a set.
        const FEW: usize = 16;
        let inputs = &self.workflow[task].inputs;
        let (few, mut rest) = (&inputs[..inputs.len().min(FEW)], HashSet::default());
        inputs.iter().copied().enumerate().filter(move |&(place, input)| {
            !few[..place.min(FEW)].contains(&input) && (place < FEW || rest.insert(input))
        })
    }

    /// Whether some task has `path` in its `depends`.
    pub(crate) fn is_input(&self, path: PathId) -> bool {
        let is_input = self.is_input.get_or_init(|| {
            let mut is_input = vec![false; self.workflow.paths.len()];
            for input in self.workflow.tasks.iter().flat_map(|task| &task.inputs) {
                is_input[input.index()] = true;
            }
            is_input
        });
        is_input[path.index()]
    }

    pub(crate) fn path(&self, path: PathId) -> &str {
        &self.workflow.paths[path]
    }

    pub(crate) fn normalise(&self, spelling: &str) -> ProjectPath {
        ProjectPath::new(self.root.path(), spelling)
    }

    /// The task that makes a path, which the workflow need not name.
    pub(crate) fn owner(&self, path: &ProjectPath) -> Option<Owner> {
        self.graph.owner(self.workflow.paths.nearest(path)?)
    }

    /// Whether the task's `ignore` covers a path that only its command names.
    pub(crate) fn ignores(&self, task: TaskId, path: &str) -> bool {
        self.ignore(task).is_some_and(|ignore| ignore.matches(Path::new(path)))
    }

    fn ignore(&self, task: TaskId) -> Option<&Ignore> {
        self.ignores.get(&self.workflow[task].ignore)
    }
}
