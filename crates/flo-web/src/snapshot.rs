//! The state of each task at one moment.

use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use flo_diagram::{Diagram, Subject};
use flo_engine::{Project, Reason};
use flo_runs::{History, Run, Status};
use flo_spec::{Fact, TaskId};
use flo_state::Meter;
use foldhash::{HashMap, HashSet};
use serde::{Deserialize, Serialize};

use crate::refusal::Refusal;
use crate::{Outlook, Source};

pub(crate) struct Snapshot {
    pub(crate) outlook: Outlook,
    pub(crate) source: Arc<dyn Source>,
    set_aside: HashSet<TaskId>,
    /// By the tasks' keys, those that are under way and those that have ended badly.
    runs: HashMap<String, Run>,
    overview: OnceLock<Arc<Diagram>>,
}

/// The most urgent first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum State {
    Running,
    Failed,
    OutOfSync,
    Maybe,
    InSync,
}

impl Snapshot {
    pub(crate) fn new(outlook: Outlook, source: Arc<dyn Source>) -> Self {
        let set_aside = outlook.set_aside.iter().copied().collect();
        let (runs, overview) = Default::default();
        let snapshot = Self { outlook, source, set_aside, runs, overview };
        // The states hold without the history. The views that need it tell what is wrong with it.
        let runs = snapshot.notable_runs().unwrap_or_default().into_iter();
        Self { runs: runs.map(|run| (run.key.clone(), run)).collect(), ..snapshot }
    }

    pub(crate) fn project(&self) -> &Project {
        &self.outlook.project
    }

    /// That of the workflow file.
    pub(crate) fn name(&self) -> &str {
        &self.project().file().location().name
    }

    pub(crate) fn history(&self) -> flo_runs::Result<History> {
        History::open(self.project().root(), Meter::default())
    }

    pub(crate) fn watchlist(&self) -> Vec<PathBuf> {
        let of_tasks = self.project().watchlist(self.outlook.assessment.chosen());
        let of_history = self.history().map(|it| it.watchlist()).unwrap_or_default();
        of_tasks.all().cloned().chain(of_history).collect()
    }

    pub(crate) fn has_lost_a_run(&self) -> bool {
        let running = self.runs.values().filter(|run| run.status == Status::Running).count();
        let now = || self.history()?.running(self.name());
        running > 0 && now().is_ok_and(|now| now.len() < running)
    }

    /// The chosen tasks that `flo status` speaks of, in the fixed order.
    pub(crate) fn tasks(&self) -> impl Iterator<Item = TaskId> {
        self.outlook.assessment.tasks().iter().copied().filter(|&task| self.counts(task))
    }

    pub(crate) fn counts(&self, task: TaskId) -> bool {
        self.outlook.assessment.is_worth_showing(self.project(), task)
    }

    pub(crate) fn find(&self, id: &str) -> Result<TaskId, Refusal> {
        let mut chosen = self.outlook.assessment.tasks().iter().copied();
        chosen.find(|&task| self.id(task) == id).ok_or_else(|| Refusal::NoTask(id.to_owned()))
    }

    pub(crate) fn id(&self, task: TaskId) -> &str {
        &self.project().workflow()[task].id
    }

    /// The run that is under way, or that has ended badly.
    pub(crate) fn run(&self, task: TaskId) -> Option<&Run> {
        let does_work = self.project().workflow()[task].does_work();
        self.runs.get(self.project().key(task).task).filter(|_| does_work)
    }

    pub(crate) fn state(&self, task: TaskId) -> State {
        match (self.run(task), self.outlook.assessment.state(task)) {
            (Some(run), _) if run.status == Status::Running => State::Running,
            (Some(_), _) => State::Failed,
            _ if self.set_aside.contains(&task) => State::OutOfSync,
            (_, flo_engine::State::OutOfSync) => State::OutOfSync,
            (_, flo_engine::State::Maybe) => State::Maybe,
            (_, flo_engine::State::InSync) => State::InSync,
        }
    }

    /// Why it will or may run, beyond what its state says.
    pub(crate) fn reasons(&self, task: TaskId) -> impl Iterator<Item = String> {
        let state = self.state(task);
        let is_news = move |reason: &Option<&Reason>| match state {
            State::Running => false,
            State::Failed => *reason != Some(&Reason::Unfinished),
            _ => true,
        };
        let own = self.outlook.assessment.reasons(task).iter().map(Some);
        let all = self.set_aside.contains(&task).then_some(None).into_iter().chain(own);
        all.filter(is_news).map(|reason| self.source.explain(self.project().workflow(), reason))
    }

    pub(crate) fn has_probes(&self) -> bool {
        let mut facts = self.project().workflow().tasks.iter().flat_map(|task| &task.links.facts);
        facts.any(|(fact, _)| matches!(fact, Fact::Probe(_)))
    }

    /// Of all chosen tasks, or of those `around` the one with this id.
    pub(crate) fn diagram(&self, around: Option<&str>) -> Result<Arc<Diagram>, Refusal> {
        let (project, chosen) = (self.project(), self.outlook.assessment.chosen());
        let subject = || Subject::new(project.workflow(), project.graph(), chosen);
        let draw = |subject| Arc::new(Diagram::of_families(&subject).fitted(&subject));
        Ok(match around {
            Some(id) => draw(subject().around(self.find(id)?)),
            None => Arc::clone(self.overview.get_or_init(|| draw(subject()))),
        })
    }

    /// A later one counts for more.
    fn notable_runs(&self) -> flo_runs::Result<Vec<Run>> {
        let (history, assessment) = (self.history()?, &self.outlook.assessment);
        let unfinished =
            self.tasks().filter(|&it| assessment.reasons(it).contains(&Reason::Unfinished));
        let keys = unfinished.map(|task| self.project().key(task).task).collect();
        Ok([history.failures(self.name(), keys)?, history.running(self.name())?].concat())
    }
}
