//! Puts new outputs and a new record in the place of a task's old ones, whoever makes them.
//!
//! The order of the writes is what makes a kill harmless. The `start` row comes before anything
//! that cannot be undone, and the `done` row is the one step at which the new outputs replace the
//! old.

use std::path::Path;
use std::time::Duration;

use flo_spec::TaskId;
use flo_state::{
    AttemptId, Bystanders, Entry, Leftovers, Output, Record, Result, Salvage, Site, Swap, Undone,
};

use super::outputs::WatchedOutputs;
use crate::disposal::Purpose;
use crate::profile::TrialRun;
use crate::{Event, Listener, Notice, Past, Project, Writer};

/// What it takes to change outputs without running a command.
#[derive(Clone, Copy)]
pub struct Keepers<'a> {
    pub writer: &'a Writer,
    pub past: &'a dyn Past,
    pub listener: &'a dyn Listener,
}

pub(super) struct Replacement<'a> {
    keepers: Keepers<'a>,
    pub(super) project: &'a Project,
    pub(super) task: TaskId,
    /// A record with this commits it.
    id: AttemptId,
    pub(super) entry: Option<&'a Entry>,
    /// If the new outputs are for that alone.
    trial: Option<&'a TrialRun>,
    /// While the old outputs are away.
    swap: Option<Swap<'a>>,
}

impl<'a> Replacement<'a> {
    pub(super) fn new(
        keepers: Keepers<'a>,
        project: &'a Project,
        task: TaskId,
        id: AttemptId,
        entry: Option<&'a Entry>,
    ) -> Self {
        let trial = project.trial.as_deref().filter(|_| project.is_tried(task));
        Self { keepers, project, task, id, entry, trial, swap: None }
    }

    /// For commands, which may do what no swap can take back.
    pub(super) fn start(&mut self) -> Result<WatchedOutputs<'a>> {
        let purpose = self.announce()?;
        if purpose == Purpose::Rerun && self.project.keeps_outputs(self.task) {
            return self.start_in_place();
        }
        let sites = self.project.sites(self.task, self.entry, purpose)?;
        self.record_start(self.entry.and_then(|entry| entry.bystanders.as_ref()))?;
        self.clear(sites, purpose)
    }

    /// For files that are ready. If they do not arrive, the task stands as it did before.
    pub(super) fn start_quietly(&mut self, arriving: &[Output]) -> Result<WatchedOutputs<'a>> {
        let purpose = self.announce()?;
        self.clear(self.project.sites_for(self.task, self.entry, purpose, arriving)?, purpose)
    }

    /// Goes on with what an earlier flo has started.
    pub(super) fn inherit(&mut self) {
        self.swap = self.keepers.writer.swaps().take_up(&self.project.root, self.id);
    }

    /// For a job that goes on without this flo. The swap stays pending.
    pub(super) fn leave(&mut self) {
        self.swap = None;
    }

    pub(super) fn make_parent_directories(&self) -> Result<()> {
        let project = self.project;
        let outputs = project.workflow[self.task].outputs.iter();
        let parents = outputs.filter_map(|&output| Path::new(project.path(output)).parent());
        parents
            .filter(|parent| !parent.as_os_str().is_empty())
            .try_for_each(|parent| project.root.create_directory(parent))
    }

    /// From here on the new outputs stand.
    pub(super) fn record(&self, record: &Record) -> Result<()> {
        let key = self.project.key(self.task);
        self.recorders().try_for_each(|it| it.journal.finish(&it.root, key, record))
    }

    /// Moves the old outputs to the store, once `record` has been recorded.
    pub(super) fn commit(&mut self, record: &Record) {
        let Self { project, task, keepers: Keepers { past, listener, .. }, .. } = *self;
        let Some(swap) = self.swap.take() else { return };
        self.trial.inspect(|trial| trial.claim(project, task, &swap));
        let salvage = Salvage {
            store: past.store(),
            old: self.last_success().map_or(&[], |last| &last.outputs),
            new: &record.outputs,
            is_treasured: &|content| past.is_treasured(content),
        };
        match swap.commit_keeping(salvage).flatten() {
            Ok(content) if content.is_empty() => {}
            Ok(content) => listener.on(project, &Event::Displaced { task, content: &content }),
            Err(error) => self.notice(Notice::Unsaved(error)),
        }
    }

    pub(super) fn note_duration(&self, duration: Duration) {
        let id = &self.project.workflow[self.task].id;
        self.recorders()
            .for_each(|it| self.keep(it.durations().lock().set(&it.root, id, duration)));
    }

    /// Brings the old outputs back, if they are still away.
    pub(super) fn undo(self, leftovers: Leftovers<'_>) -> Option<Result<Undone>> {
        Some(self.swap?.undo(Some(&self.project.files), leftovers))
    }

    pub(super) fn last_success(&self) -> Option<&'a Record> {
        self.entry?.last_success.as_ref()
    }

    /// For a write that no result depends on.
    pub(super) fn keep(&self, written: Result<()>) {
        written.unwrap_or_else(|error| self.notice(Notice::Unsaved(error)));
    }

    fn announce(&self) -> Result<Purpose> {
        let Some(trial) = self.trial else { return Ok(Purpose::Rerun) };
        trial.announce(self.project, self.task)?;
        Ok(if trial.has_taken_over(self.project, self.task) {
            Purpose::Rerun
        } else {
            Purpose::Trial
        })
    }

    fn clear(&mut self, sites: Vec<Site>, purpose: Purpose) -> Result<WatchedOutputs<'a>> {
        let (project, key) = (self.project, self.project.key(self.task));
        let (root, swaps) = (&project.root, self.keepers.writer.swaps());
        let swap = match purpose {
            Purpose::Trial => swaps.begin_in_trial(root, self.id, Some(key), sites, &project.files),
            _ => swaps.begin(root, self.id, Some(key), sites),
        }?;
        self.keepers.tell_of_trash(project, self.task, &swap);
        self.swap = Some(swap);
        WatchedOutputs::before(project, self.task, self.entry)
    }

    fn start_in_place(&self) -> Result<WatchedOutputs<'a>> {
        let Self { project, task, entry, .. } = *self;
        // Once the task is unfinished, a person's work can no longer be told from its own.
        let sites = project.sites(task, entry, Purpose::Resume)?;
        if sites.iter().any(Site::has_moves) {
            let swap = self.keepers.writer.swaps().begin(&project.root, self.id, None, sites)?;
            self.keepers.tell_of_trash(project, self.task, &swap);
            swap.commit()?;
        }
        let outputs = WatchedOutputs::before(project, task, entry)?;
        let bystanders = entry.and_then(|entry| entry.bystanders.clone());
        let bystanders = bystanders.unwrap_or_else(|| outputs.bystanders());
        self.record_start(Some(&bystanders))?;
        Ok(outputs)
    }

    fn record_start(&self, bystanders: Option<&Bystanders>) -> Result<()> {
        let key = self.project.key(self.task);
        self.recorders().try_for_each(|it| it.journal.start(&it.root, key, bystanders.cloned()))
    }

    /// What is real work in a trial counts for both.
    fn recorders(&self) -> impl Iterator<Item = &'a Project> + use<'a> {
        let real = self.project.trial.as_ref().filter(|_| self.trial.is_none());
        real.map(|trial| &trial.real).into_iter().chain([self.project])
    }

    fn notice(&self, notice: Notice) {
        self.keepers.listener.on(self.project, &Event::Notice(&notice));
    }
}

impl Keepers<'_> {
    pub(super) fn tell_of_trash(&self, project: &Project, task: TaskId, swap: &Swap<'_>) {
        for shelved in swap.trashed() {
            let notice = Notice::Trashed { task, shelved: shelved.clone() };
            self.listener.on(project, &Event::Notice(&notice));
        }
    }
}

impl std::fmt::Debug for Keepers<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Keepers").field("writer", self.writer).finish_non_exhaustive()
    }
}
