//! One try at a task: clear its outputs, run its commands, and record what they read and made.

use std::thread;
use std::time::{Duration, Instant};

use flo_exec::{ClusterFault, Job, Phase, Slurm};
use flo_spec::TaskId;
use flo_state::{AttemptId, Bin, Digest, Entry, InputKind, Leftovers, Record, Result};

use super::Run;
use super::board::Turn;
use super::commands::Executed;
use super::handover::{Handover, Memo};
use super::inheritance::{Heirloom, Inherited};
use super::inputs::WatchedInputs;
use super::outputs::{WatchedOutputs, WatchedUpdates};
use super::replacement::Replacement;
use crate::harvest::{Harvest, Series, ValuesFile};
use crate::profile::Reinstated;
use crate::sync::{Finding, recorded_facts};
use crate::{Account, Conclusion, Event, Failure, Notice, Project};

pub(super) struct Attempt<'a> {
    run: &'a Run<'a>,
    turn: &'a Turn,
    project: &'a Project,
    task: TaskId,
    id: AttemptId,
    resumes: Option<AttemptId>,
    is_taken_up: bool,
    replacement: Replacement<'a>,
}

/// All that is known when the first command is about to start.
struct Outset<'a> {
    job: Job,
    /// Without outputs and values.
    record: Record,
    runs_read: Vec<AttemptId>,
    inputs: WatchedInputs<'a>,
    outputs: WatchedOutputs<'a>,
    updated: WatchedUpdates<'a>,
}

impl<'a> Attempt<'a> {
    pub(super) fn new(run: &'a Run<'a>, turn: &'a Turn, entry: Option<&'a Entry>) -> Self {
        let (project, task) = (&*turn.project, turn.task);
        let beginning = run.services.past.beginning(project.key(task));
        let id = beginning.id.unwrap_or_else(AttemptId::fresh);
        let replacement = Replacement::new(run.services.keepers(), project, task, id, entry);
        Self {
            run,
            turn,
            project,
            task,
            id,
            resumes: beginning.resumes,
            is_taken_up: false,
            replacement,
        }
    }

    /// The attempt `id`, which an earlier flo has begun.
    pub(super) fn inherit(
        run: &'a Run<'a>,
        turn: &'a Turn,
        entry: Option<&'a Entry>,
        id: AttemptId,
    ) -> Self {
        let (project, task) = (&*turn.project, turn.task);
        let mut replacement = Replacement::new(run.services.keepers(), project, task, id, entry);
        replacement.inherit();
        Self { run, turn, project, task, id, resumes: None, is_taken_up: true, replacement }
    }

    pub(super) fn make(
        &mut self,
        findings: &[Finding],
        reinstated: Option<&Reinstated>,
    ) -> Result<Duration, Failure> {
        let Self { run, project, task, id, .. } = *self;
        let script = project.script(task).map_err(Failure::Unrendered)?;
        let outputs = self.start()?;
        let mut job = run.job(self.turn, &script, id)?;
        let last_success = self.replacement.last_success();
        let inputs = WatchedInputs::before(run, project, task, last_success)?;
        let bases = WatchedUpdates::bases(project, task);
        let updated = WatchedUpdates::before(project, task, &bases)?;
        self.bring_back_partial_outputs()?;

        let known_as = reinstated.and_then(Reinstated::attempt).unwrap_or(id);
        let mut record = project.blank_record(task, known_as);
        record.inputs = inputs.declared().chain(recorded_facts(findings)).collect();
        let runs_read = findings.iter().flat_map(|it| &it.runs).flat_map(|it| it.ids()).collect();
        let handover = || {
            let (mut watched, looks) = inputs.hand_over();
            watched.extend(recorded_facts(findings));
            Handover {
                runs_read: Vec::clone(&runs_read),
                inputs: looks,
                absent: inputs.absent.clone(),
                outputs: outputs.hand_over(),
                updates: updated.hand_over(),
                ..Handover::of(project, task, id, &Record { inputs: watched, ..record.clone() })
            }
        };
        Memo::attach(handover, &script.settings.capture, &mut job)?;
        let outset = Outset { job, record, runs_read, inputs, outputs, updated };
        self.see_through(outset, reinstated)
    }

    pub(super) fn take_up(&mut self, inherited: Inherited) -> Result<Duration, Failure> {
        let Self { run, project, task, .. } = *self;
        let Inherited { heirloom: Heirloom { job, handover }, mut record } = inherited;
        let Handover { runs_read, inputs, absent, outputs, updates, .. } = handover;
        let (entry, last_success) = (self.replacement.entry, self.replacement.last_success());
        let files = record.inputs.iter().filter(|it| it.kind != InputKind::Fact).cloned();
        let inputs =
            WatchedInputs::inherit((run, project, task), last_success, files.zip(inputs), absent);
        let outputs = WatchedOutputs::inherit(project, task, entry, outputs);
        let bases = WatchedUpdates::bases(project, task);
        let updated = WatchedUpdates::inherit(project, task, &bases, updates);
        record.inputs.retain(|input| input.kind != InputKind::Forgotten);
        // Values from other patterns must never pass for those of the old ones.
        if record.capture != project.capture(task) {
            record.definition = Digest::EMPTY;
        }
        self.see_through(Outset { job, record, runs_read, inputs, outputs, updated }, None)
    }

    /// Brings the old outputs back, if the attempt has failed after it moved them.
    pub(super) fn undo_unless_done(self) -> Option<Notice> {
        let undone = self.replacement.undo(Leftovers::Partial(self.project.key(self.task).task))?;
        Some(undone.map_or_else(Notice::NotUndone, Notice::Undone))
    }

    fn see_through(
        &mut self,
        outset: Outset<'_>,
        reinstated: Option<&Reinstated>,
    ) -> Result<Duration, Failure> {
        let Self { run, project, task, id, .. } = *self;
        let Outset { job, mut record, runs_read, inputs, outputs, updated } = outset;
        let own = (0..job.steps.len()).filter(|&step| job.steps[step].phase == Phase::Work);
        let commands: Vec<_> = own.filter_map(|step| job.code(step)).map(str::to_owned).collect();
        let fingerprint = project.fingerprint(task, &record);
        let account = Account {
            task,
            id,
            fingerprint,
            commands: &commands,
            runs_read: &runs_read,
            is_taken_up: self.is_taken_up,
        };
        run.tell(project, Event::AttemptStarted { account, record: &record });

        let mut harvest = Harvest::new(&project.workflow.settings(task).capture);
        harvest.keep_series(Series::new(&project.root, record.attempt));
        let Executed { mut result, duration, peak_memory } =
            run.execute_job(self.turn, &job, Some(&mut harvest));
        if result.is_ok() && job.request.is_some() {
            result = self.await_outputs(&outputs);
        }
        let values_file = ValuesFile::new(&project.root, id);
        harvest.add_written(values_file.read());
        let (mut series, (values, shortfalls)) = (harvest.take_series(), harvest.finish());
        record.values = values;

        let result = result.and_then(|()| {
            for shortfall in shortfalls {
                run.notice(project, Notice::Shortfall { task, shortfall });
            }
            // A signal must not cost the work that is done by now.
            project.files.meter().insist_on(|| {
                let mut outputs = outputs.after(id)?;
                record.inputs.retain(|input| input.kind == InputKind::Fact);
                record.inputs.splice(..0, inputs.after());
                record.updates = updated.after(id, &mut outputs)?;
                record.outputs = outputs;
                Ok::<_, Failure>(())
            })?;
            reinstated.inspect(|it| it.keep_markers(&mut record));
            Ok(self.replacement.record(&record)?)
        });
        if result.as_ref().is_err_and(Failure::is_left) {
            self.replacement.leave();
        } else {
            self.replacement.keep(run.services.writer.release(&job));
            values_file.remove();
        }
        let conclusion = Conclusion {
            failure: result.as_ref().err(),
            duration,
            peak_memory,
            by_products: inputs.by_products(&record),
            series: series.as_mut().and_then(Series::so_far),
        };
        run.tell(
            project,
            Event::AttemptEnded { account, record: &record, conclusion: &conclusion },
        );
        result.and_then(|()| self.finish(&record, duration, series))
    }

    /// What a node has written may take a while to show here.
    fn await_outputs(&self, outputs: &WatchedOutputs<'_>) -> Result<(), Failure> {
        let (start, wait, signals) =
            (Instant::now(), Slurm::file_wait(), self.run.services.signals);
        let mut notice = Some(Notice::AwaitingOutputs { task: self.task, wait });
        while !outputs.have_appeared() && start.elapsed() < wait {
            if signals.asks_to_leave() {
                return Err(Failure::Cluster(ClusterFault::Left.into()));
            } else if signals.received().is_some() {
                return Err(Failure::Interrupted);
            }
            let due = notice.take_if(|_| start.elapsed() > Duration::from_secs(1));
            due.into_iter().for_each(|notice| self.run.notice(self.project, notice));
            thread::sleep(Duration::from_millis(200));
        }
        Ok(())
    }

    fn start(&mut self) -> Result<WatchedOutputs<'a>> {
        let Self { run, project, task, .. } = *self;
        let outputs = self.replacement.start()?;
        for (directory, files) in outputs.shared_directories() {
            let directory = directory.to_owned();
            run.notice(project, Notice::SharedDirectory { task, directory, files });
        }
        if self.resumes.is_none() {
            self.drop_partial_outputs();
        }
        self.replacement.make_parent_directories()?;
        Ok(outputs)
    }

    /// They arrive while the outputs are being watched, so they count as written by the task.
    fn bring_back_partial_outputs(&self) -> Result<()> {
        let (Some(stopped), project) = (self.resumes, self.project) else { return Ok(()) };
        let (task, outputs) = (self.task, &project.workflow[self.task].outputs);
        match Bin::left_by(&project.root, project.key(task).task, stopped)? {
            Some(bin) => {
                bin.give_back(&project.root, outputs.iter().map(|&it| project.path(it)))?;
            }
            None if outputs.is_empty() || project.keeps_outputs(task) => {}
            None => self.run.notice(project, Notice::NothingToResume { task, run: stopped }),
        }
        self.drop_partial_outputs();
        Ok(())
    }

    fn drop_partial_outputs(&self) {
        let Self { project, task, replacement, .. } = self;
        replacement.keep(Bin::partial(project.key(*task).task).discard(&project.root));
    }

    fn finish(
        &mut self,
        record: &Record,
        duration: Duration,
        series: Option<Series<'_>>,
    ) -> Result<Duration, Failure> {
        let Self { project, task, replacement, .. } = self;
        replacement.commit(record);
        replacement.note_duration(duration);
        let had_values = replacement.last_success().is_some_and(|last| !last.values.is_empty());
        replacement.keep(series.map_or(Ok(()), |series| series.keep(project, *task, had_values)));
        Ok(duration)
    }
}
