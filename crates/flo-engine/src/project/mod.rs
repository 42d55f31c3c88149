//! A workflow together with all that is known of its files.

mod caches;
mod definition;
mod export;
mod first_look;
mod footprint;
mod glance;
mod lineage;
mod links;
mod named;
mod orphans;
mod scope;
mod scripts;
mod threads;
mod upgrade;
mod variant;
mod watchlist;

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use flo_graph::{Graph, Owner};
use flo_spec::{
    Ignore, PathId, ProjectPath, Resources, Surroundings, TaskId, Venue, Workflow, WorkflowFile,
};
use flo_state::{
    Damage, Digest, Durations, Entry, Files, Journal, Output, Record, Root, Stored, TaskKey,
};
use foldhash::{HashMap, HashSet};
use parking_lot::Mutex;

pub use export::Hashes;
pub use footprint::{Footprint, Recipe};
pub use glance::Glance;
pub(crate) use named::Named;
pub(crate) use scope::Scope;
pub(crate) use scripts::Rendered;
pub use upgrade::Upgrade;
pub use variant::{Comeback, Verdict};
pub use watchlist::Watchlist;

use self::caches::Caches;
use self::first_look::FirstLook;
use self::glance::Seal;
use self::scripts::Scripts;
use crate::profile::TrialRun;
use crate::sync::{Consultation, Facts};
use crate::{Error, Result};

const TASK_LOGS: &str = ".flo/logs";

/// One plan of the workflow. The later plans of a run share what is in an `Arc`.
#[derive(Debug)]
pub struct Project {
    pub(crate) workflow: Workflow,
    pub(crate) graph: Graph,
    /// From when the plan was made.
    pub(crate) first_look: FirstLook,
    pub(crate) caches: Caches,
    pub(crate) seal: Option<Seal>,
    pub(crate) file: Arc<WorkflowFile>,
    pub(crate) root: Arc<Root>,
    pub(crate) files: Arc<Files>,
    pub(crate) journal: Arc<Journal>,
    pub(crate) facts: Arc<Facts>,
    pub(crate) history: Consultation,
    /// With a profile. Then `journal` has the trial's records.
    pub(crate) trial: Option<Arc<TrialRun>>,
    /// A run with nothing to do never reads them.
    durations: Arc<OnceLock<Mutex<Durations>>>,
    ignores: HashMap<Vec<String>, Ignore>,
    /// For each path, whether some task has it in `depends`.
    is_input: OnceLock<Vec<bool>>,
    /// By their paths, as the latest record of any task has them.
    written_directories: OnceLock<HashMap<Box<str>, Output>>,
    /// By the tasks' ids. Only a sweep asks for them.
    recipes: OnceLock<Vec<Recipe>>,
    scripts: Scripts,
    upgrade: Upgrade,
}

impl Project {
    /// Changes nothing on the disk but caches.
    pub fn open(glance: Glance) -> Result<Self> {
        let Glance { file, root, files, caches, workflow, first_look, journal, seal, .. } = glance;
        let journal = journal.map_or_else(|| Journal::load(&root), Ok)?;
        let (workflow, graph) = with_graph(workflow, &root, &first_look)?;
        let project = Self {
            ignores: ignores(&workflow),
            workflow,
            graph,
            first_look,
            caches,
            seal,
            file,
            root: root.into(),
            files: files.into(),
            journal: journal.into(),
            facts: Arc::default(),
            history: Consultation::default(),
            trial: None,
            durations: Arc::default(),
            is_input: OnceLock::new(),
            written_directories: OnceLock::new(),
            recipes: OnceLock::new(),
            scripts: Scripts::default(),
            upgrade: Upgrade::default(),
        };
        Ok(Self { upgrade: project.upgrade_from_flo_1()?, ..project })
    }

    /// The plan that its patterns and tables come to now, unless they come to this one.
    pub(crate) fn as_it_is_now(&self) -> Result<Option<Self>> {
        let is_stale = !self.workflow.answers.hold_on(&*self.root);
        is_stale.then(|| self.planned_from(Arc::clone(&self.file))).transpose()
    }

    /// Another plan with the same records.
    fn planned_from(&self, file: Arc<WorkflowFile>) -> Result<Self> {
        let disk = &*self.root;
        let past_outputs = &|| glance::past_outputs(&self.journal, self.name());
        let surroundings = Surroundings { disk, past_outputs, included: &self.workflow.included };
        let (workflow, _) = file.parse_with(surroundings, || self.caches.memo(&self.root))?;
        let first_look = FirstLook::of(&self.root, &workflow.paths);
        let (workflow, graph) = with_graph(workflow, &self.root, &first_look)?;
        let project = Self {
            ignores: ignores(&workflow),
            workflow,
            graph,
            first_look,
            caches: self.caches.clone(),
            seal: None,
            file,
            root: Arc::clone(&self.root),
            files: Arc::clone(&self.files),
            journal: Arc::clone(&self.journal),
            facts: Arc::clone(&self.facts),
            history: Consultation::default(),
            trial: self.trial.clone(),
            durations: Arc::clone(&self.durations),
            is_input: OnceLock::new(),
            written_directories: OnceLock::new(),
            recipes: OnceLock::new(),
            scripts: Scripts::default(),
            upgrade: Upgrade::default(),
        };
        project.consulting_as(self)
    }

    pub fn file(&self) -> &WorkflowFile {
        &self.file
    }

    pub fn root(&self) -> &Root {
        &self.root
    }

    pub fn workflow(&self) -> &Workflow {
        &self.workflow
    }

    pub fn graph(&self) -> &Graph {
        &self.graph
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
        self.durations()
            .lock()
            .get(&self.workflow[task].id)
            .filter(|_| self.workflow[task].does_work())
    }

    /// Whether the task has been started or accepted, and not been cleaned since.
    pub fn knows(&self, task: TaskId) -> bool {
        self.entry(task).is_some()
    }

    /// What the task is stored under.
    pub fn key(&self, task: TaskId) -> TaskKey<'_> {
        let task = &self.workflow[task];
        let first_output = || task.outputs.first().map_or(&*task.id, |&output| self.path(output));
        TaskKey {
            workflow: self.name(),
            task: task.links.key.as_deref().unwrap_or_else(first_output),
        }
    }

    /// Where the task's last output is kept.
    pub fn log_path(&self, task: TaskId) -> PathBuf {
        let name = Digest::of(self.key(task).task.as_bytes());
        Path::new(TASK_LOGS).join(format!("{name:.32}.log"))
    }

    /// That of the workflow file.
    pub(crate) fn name(&self) -> &str {
        &self.file.location().name
    }

    pub(crate) fn resources(&self, task: TaskId) -> &Resources {
        static NONE: Resources = Resources {
            cpus: 0,
            memory: 0,
            gpus: 0,
            locks: Vec::new(),
            executor: Some(Venue::Local),
        };
        if self.workflow[task].does_work() {
            &self.workflow.settings(task).resources
        } else {
            &NONE
        }
    }

    /// Whether its old outputs stay in place for a rerun. Updates that are in one must not.
    pub(crate) fn keeps_outputs(&self, task: TaskId) -> bool {
        let settings = self.workflow.settings(task);
        settings.keep
            && settings.download.is_none()
            && self.graph.chains_of(task).all(|(_, place)| place > 0)
    }

    pub(crate) fn durations(&self) -> &Mutex<Durations> {
        self.durations.get_or_init(|| Durations::load(&self.root).into())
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
            let all = self.journal.records().written_directories(self.name());
            all.into_iter().map(|output| (output.path.clone(), output)).collect()
        };
        let own = record.and_then(|record| record.output(path));
        own.or_else(|| self.written_directories.get_or_init(by_path).get(path))
    }

    /// Each input once, with its first place. What the task updates is none.
    pub(crate) fn distinct_inputs(&self, task: TaskId) -> impl Iterator<Item = (usize, PathId)> {
        // To search this many costs less than to make a set.
        const FEW: usize = 16;
        let inputs = &self.workflow[task].inputs;
        let (few, mut rest) = (&inputs[..inputs.len().min(FEW)], HashSet::default());
        inputs.iter().copied().enumerate().filter(move |&(place, input)| {
            !few[..place.min(FEW)].contains(&input)
                && (place < FEW || rest.insert(input))
                && !self.graph.is_updated_by(task, input)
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
        self.ignores.get(&self.workflow.settings(task).ignore)
    }
}

fn with_graph(mut workflow: Workflow, root: &Root, look: &FirstLook) -> Result<(Workflow, Graph)> {
    let aliases = links::aliases(root, &mut workflow, look);
    match Graph::build(&workflow, aliases) {
        Ok(graph) => Ok((workflow, graph)),
        Err(fault) => Err(Error::Graph(fault, Box::new(workflow))),
    }
}

fn ignores(workflow: &Workflow) -> HashMap<Vec<String>, Ignore> {
    let lists: HashSet<_> = workflow.settings.iter().map(|settings| &settings.ignore).collect();
    lists.into_iter().filter(|it| !it.is_empty()).map(|it| (it.clone(), Ignore::new(it))).collect()
}
