//! What a run with a profile does beside its tasks, so that the real results can come back.

use std::path::{Path, PathBuf};

use flo_spec::TaskId;
use flo_state::{AttemptId, Claims, Fate, Files, Record, Result, Site, Swap, Trial};
use foldhash::{HashMap, HashSet};
use parking_lot::RwLock;

use super::substitutes::Substitutes;
use crate::{Project, Reason, Writer};

/// All plans of the run share it.
#[derive(Debug)]
pub(crate) struct TrialRun {
    pub(super) substitutes: Substitutes,
    /// For its tasks and its records. The files have moved since it saw them.
    pub(crate) real: Project,
    /// By their keys. It has none unless `real` is what a plain run comes to.
    pub(super) real_tasks: HashMap<String, TaskId>,
    pub(super) claims: RwLock<Claims>,
    /// The keys of the tasks that this run makes for the trial alone.
    tried: RwLock<HashSet<String>>,
}

impl TrialRun {
    pub(super) fn new(substitutes: Substitutes, real: Project, claims: Claims) -> Self {
        let tasks = real.workflow.task_ids().filter(|_| real.file().given().is_empty());
        let real_tasks = tasks.map(|task| (real.key(task).task.to_owned(), task)).collect();
        let (claims, tried) = (claims.into(), RwLock::default());
        Self { substitutes, real, real_tasks, claims, tried }
    }

    /// Settles whom a task is about to run for.
    pub(crate) fn assign(&self, project: &Project, task: TaskId, reasons: &[Reason]) {
        if !self.is_real_work(project, task, reasons) {
            self.add(project, task);
        }
    }

    /// The task runs for the trial alone.
    pub(crate) fn add(&self, project: &Project, task: TaskId) {
        self.tried.write().insert(project.key(task).task.to_owned());
    }

    /// Whether no real result is left at an output.
    pub(crate) fn has_output(&self, path: &str) -> bool {
        self.claims.read().has_output(Path::new(path))
    }

    /// Whether the task has succeeded in the trial, and has nothing to set aside.
    pub(crate) fn has_taken_over(&self, project: &Project, task: TaskId) -> bool {
        let mut outputs = project.workflow[task].outputs.iter();
        let has_task = self.claims.read().has_task(project.key(task));
        has_task && outputs.all(|&output| self.has_output(project.path(output)))
    }

    /// Writes down what an attempt is about to do that no swap can take back.
    pub(crate) fn announce(&self, project: &Project, task: TaskId) -> Result<()> {
        let Project { root, workflow, .. } = project;
        if self.real_record(project, task).is_some_and(|record| record.is_of_side_effect()) {
            self.real.journal.start_in_trial(root, project.key(task))?;
        }

        let path = |&output| Path::new(project.path(output));
        let is_missing = |it: &&Path| *it != "" && matches!(root.lstat(it), Ok(None));
        let outputs = workflow[task].outputs.iter().map(path);
        let mut made: Vec<_> =
            outputs.clone().flat_map(|it| it.ancestors().skip(1).take_while(is_missing)).collect();
        made.sort_unstable();
        let kept = outputs.filter(|_| project.keeps_outputs(task));
        let updated =
            project.graph.chains_of(task).filter(|it| it.1 > 0).map(|it| path(&it.0.output));
        Trial::note(root, &made, &kept.chain(updated).collect::<Vec<_>>())
    }

    /// For a swap that has come to stand.
    pub(crate) fn claim(&self, project: &Project, task: TaskId, swap: &Swap<'_>) {
        self.claims.write().add(Some(project.key(task)), swap.sites());
    }

    /// The outputs of real instances that have no item in the trial. A command that reads their
    /// directory must not find them.
    pub(crate) fn real_orphans(&self, project: &Project) -> Vec<String> {
        let mut orphans = project.orphans();
        orphans.retain(|&path| {
            self.real.workflow.orphans.binary_search_by(|it| it.as_str().cmp(path)).is_err()
                && !self.has_output(path)
                && project.workflow.paths.find(&project.normalise(path)).is_none()
        });
        let is_orphan =
            |it: &Path| it.to_str().is_some_and(|it| orphans.binary_search(&it).is_ok());
        let outermost =
            orphans.iter().filter(|it| !Path::new(it).ancestors().skip(1).any(is_orphan));
        outermost.map(|&path| path.to_owned()).collect()
    }

    pub(crate) fn set_aside(
        &self,
        writer: &Writer,
        orphans: &[String],
        files: &Files,
    ) -> Result<()> {
        let (root, mut sites) = (writer.root(), Vec::new());
        for path in orphans {
            sites.extend(root.lstat(path)?.map(|lstat| Site::whole(path, &lstat, Fate::Reserve)));
        }
        if sites.is_empty() {
            return Ok(());
        }
        let swap = writer.swaps().begin_in_trial(root, AttemptId::fresh(), None, sites, files)?;
        self.claims.write().add(None, swap.sites());
        swap.commit()
    }

    /// Unless the real task must run again in any case.
    fn real_record(&self, project: &Project, task: TaskId) -> Option<Record> {
        let (key, real) = (project.key(task), &self.real);
        let entry = match self.real_tasks.get(key.task) {
            Some(&task) => real.entry(task)?,
            None => real.journal.records().find(key, || project.definition(task))?.entry(),
        };
        entry.last_success.filter(|_| !entry.unfinished)
    }
}

impl Project {
    /// Whether this run makes the task for a trial alone, and not as a real result.
    pub fn is_tried(&self, task: TaskId) -> bool {
        self.trial.as_ref().is_some_and(|trial| trial.tried.read().contains(self.key(task).task))
    }

    /// For a later plan of a run with a profile. Returns whether there were any.
    pub fn set_real_orphans_aside(&self, writer: &Writer) -> Result<bool> {
        let Some(trial) = &self.trial else { return Ok(false) };
        let orphans = trial.real_orphans(self);
        trial.set_aside(writer, &orphans, &self.files).map(|()| !orphans.is_empty())
    }

    /// Whether the profile has substitutes for all that the task makes, which then never runs.
    pub(crate) fn is_replaced(&self, task: TaskId) -> bool {
        self.trial.as_ref().is_some_and(|trial| trial.substitutes.replace(self, task))
    }

    /// For a file in `.flo/` that tells of the task's run. A trial leaves the real one alone.
    pub fn place_to_write(&self, task: TaskId, path: PathBuf) -> PathBuf {
        if self.is_tried(task) { Trial::own(&path) } else { path }
    }

    /// For the latest such file.
    pub fn place_to_read(&self, path: PathBuf) -> PathBuf {
        let own = Trial::own(&path);
        if self.trial.is_some() && matches!(self.root.stat(&own), Ok(Some(_))) { own } else { path }
    }
}
