//! One try at a task: clear its outputs, run its commands, and record what they read and made.
//!
//! The order of the writes is what makes a kill harmless. The `start` row comes before anything
//! that cannot be undone, and the `done` row is the one step at which the new outputs replace the
//! old.

use std::path::Path;
use std::time::Duration;

use flo_spec::TaskId;
use flo_state::{AttemptId, Bin, Bystanders, Entry, Leftovers, Record, Result, Site, Swap, Undone};

use super::Run;
use super::board::Turn;
use super::commands::Commands;
use super::inputs::WatchedInputs;
use super::outputs::{WatchedOutputs, WatchedUpdates};
use crate::disposal::Purpose;
use crate::harvest::{Harvest, Series};
use crate::profile::{Reinstated, TrialRun};
use crate::sync::{Finding, recorded_facts};
use crate::{Failure, Notice, Project};

pub(super) struct Attempt<'a> {
    run: &'a Run<'a>,
    turn: &'a Turn,
    project: &'a Project,
    task: TaskId,
    id: AttemptId,
    /// If the attempt is for that alone.
    trial: Option<&'a TrialRun>,
    /// While the old outputs are away.
    swap: Option<Swap<'a>>,
}

impl<'a> Attempt<'a> {
    pub(super) fn new(run: &'a Run<'a>, turn: &'a Turn) -> Self {
        Self {
            run,
            turn,
            project: &turn.project,
            task: turn.task,
            id: AttemptId::fresh(),
            trial: turn.project.trial.as_deref().filter(|_| turn.project.is_tried(turn.task)),
            swap: None,
        }
    }

    pub(super) fn make(
        &mut self,
        entry: Option<&Entry>,
        findings: &[Finding],
        reinstated: Option<&Reinstated>,
    ) -> Result<Duration, Failure> {
        let Self { run, project, task, id, .. } = *self;
        let script = project.script(task).map_err(Failure::Unrendered)?;
        let outputs = self.start(entry)?;
        for (directory, files) in outputs.shared_directories() {
            run.notice(
                project,
                Notice::SharedDirectory { task, directory: directory.to_owned(), files },
            );
        }
        if entry.is_some_and(|entry| entry.unfinished) {
            run.keep(Bin::partial(project.key(task).task).discard(&project.root));
        }
        self.make_parent_directories()?;
        let last_success = entry.and_then(|entry| entry.last_success.as_ref());
        let inputs = WatchedInputs::before(run, project, task, last_success)?;
        let bases = WatchedUpdates::bases(project, task);
        let updated = WatchedUpdates::before(project, task, &bases)?;

        let mut harvest = Harvest::new(&script.settings.capture);
        let known_as = reinstated.and_then(Reinstated::attempt).unwrap_or(id);
        harvest.keep_series(Series::new(&project.root, known_as));
        let commands = Commands::new(run, self.turn, &script, id);
        let duration = commands.run_all(&mut harvest, || outputs.check_presence())?;
        let (series, (values, shortfalls)) = (harvest.take_series(), harvest.finish());
        shortfalls
            .into_iter()
            .for_each(|shortfall| run.notice(project, Notice::Shortfall { task, shortfall }));

        // A signal must not cost the work that is done by now.
        let mut record = project.files.meter().insist_on(|| {
            let (mut outputs, mut inputs) = (outputs.after(id)?, inputs.after());
            let updates = updated.after(id, &mut outputs)?;
            inputs.extend(recorded_facts(findings));
            Ok::<_, Failure>(Record {
                inputs,
                outputs,
                updates,
                values,
                ..project.blank_record(task, known_as)
            })
        })?;
        reinstated.inspect(|it| it.keep_markers(&mut record));
        self.finish(&record, duration)?;
        let had_values = last_success.is_some_and(|last| !last.values.is_empty());
        run.keep(series.map_or(Ok(()), |series| series.keep(project, task, had_values)));
        Ok(duration)
    }

    /// Brings the old outputs back, if the attempt has failed after it moved them.
    pub(super) fn undo_unless_done(self) -> Option<Result<Undone>> {
        let project = self.project;
        let leftovers = Leftovers::Partial(project.key(self.task).task);
        Some(self.swap?.undo(Some(&project.files), leftovers))
    }

    fn start<'e>(&mut self, entry: Option<&'e Entry>) -> Result<WatchedOutputs<'e>>
    where
        'a: 'e,
    {
        let Self { project, task, trial, .. } = *self;
        trial.iter().try_for_each(|trial| trial.announce(project, task))?;
        if trial.is_some_and(|trial| !trial.has_taken_over(project, task)) {
            self.start_clean(entry, Purpose::Trial)
        } else if project.keeps_outputs(task) {
            self.start_in_place(entry)
        } else {
            self.start_clean(entry, Purpose::Rerun)
        }
    }

    fn start_clean<'e>(
        &mut self,
        entry: Option<&'e Entry>,
        purpose: Purpose,
    ) -> Result<WatchedOutputs<'e>>
    where
        'a: 'e,
    {
        let (project, key) = (self.project, self.project.key(self.task));
        let (root, swaps) = (&project.root, self.run.services.writer.swaps());
        let sites = project.sites(self.task, entry, purpose)?;
        self.record_start(entry.and_then(|entry| entry.bystanders.as_ref()))?;
        let swap = match purpose {
            Purpose::Trial => swaps.begin_in_trial(root, self.id, Some(key), sites, &project.files),
            _ => swaps.begin(root, self.id, Some(key), sites),
        }?;
        self.run.tell_of_trash(project, self.task, &swap);
        self.swap = Some(swap);
        WatchedOutputs::before(project, self.task, entry)
    }

    fn start_in_place<'e>(&self, entry: Option<&'e Entry>) -> Result<WatchedOutputs<'e>>
    where
        'a: 'e,
    {
        let project = self.project;
        // Once the task is unfinished, a person's work can no longer be told from its own.
        let sites = project.sites(self.task, entry, Purpose::Resume)?;
        if sites.iter().any(Site::has_moves) {
            let swap =
                self.run.services.writer.swaps().begin(&project.root, self.id, None, sites)?;
            self.run.tell_of_trash(project, self.task, &swap);
            swap.commit()?;
        }
        let outputs = WatchedOutputs::before(project, self.task, entry)?;
        let bystanders = entry.and_then(|entry| entry.bystanders.clone());
        let bystanders = bystanders.unwrap_or_else(|| outputs.bystanders());
        self.record_start(Some(&bystanders))?;
        Ok(outputs)
    }

    fn record_start(&self, bystanders: Option<&Bystanders>) -> Result<()> {
        let key = self.project.key(self.task);
        self.recorders().try_for_each(|it| it.journal.start(&it.root, key, bystanders.cloned()))
    }

    fn finish(&mut self, record: &Record, duration: Duration) -> Result<()> {
        let Self { run, project, task, trial, .. } = *self;
        self.recorders()
            .try_for_each(|it| it.journal.finish(&it.root, project.key(task), record))?;
        if let Some(swap) = self.swap.take() {
            trial.inspect(|trial| trial.claim(project, task, &swap));
            run.keep(swap.commit());
        }
        for it in self.recorders() {
            run.keep(it.durations().lock().set(&it.root, &project.workflow[task].id, duration));
        }
        Ok(())
    }

    /// What is real work in a trial counts for both.
    fn recorders(&self) -> impl Iterator<Item = &'a Project> + use<'a> {
        let real = self.project.trial.as_ref().filter(|_| self.trial.is_none());
        real.map(|trial| &trial.real).into_iter().chain([self.project])
    }

    fn make_parent_directories(&self) -> Result<()> {
        let project = self.project;
        let outputs = project.workflow[self.task].outputs.iter();
        let parents = outputs.filter_map(|&output| Path::new(project.path(output)).parent());
        parents
            .filter(|parent| !parent.as_os_str().is_empty())
            .try_for_each(|parent| project.root.create_directory(parent))
    }
}
