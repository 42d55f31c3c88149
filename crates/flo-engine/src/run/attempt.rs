//! One try at a task: clear its outputs, run its commands, and record what they read and made.

use std::time::Duration;

use flo_spec::TaskId;
use flo_state::{AttemptId, Bin, Entry, Leftovers, Record, Result, Undone};

use super::Run;
use super::board::Turn;
use super::commands::Executed;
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
    replacement: Replacement<'a>,
}

impl<'a> Attempt<'a> {
    pub(super) fn new(run: &'a Run<'a>, turn: &'a Turn, entry: Option<&'a Entry>) -> Self {
        let (project, task) = (&*turn.project, turn.task);
        let beginning = run.services.past.beginning(project.key(task));
        let id = beginning.id.unwrap_or_else(AttemptId::fresh);
        let replacement = Replacement::new(run.services.keepers(), project, task, id, entry);
        Self { run, turn, project, task, id, resumes: beginning.resumes, replacement }
    }

    pub(super) fn make(
        &mut self,
        findings: &[Finding],
        reinstated: Option<&Reinstated>,
    ) -> Result<Duration, Failure> {
        let Self { run, project, task, id, .. } = *self;
        let script = project.script(task).map_err(Failure::Unrendered)?;
        let outputs = self.start()?;
        let last_success = self.replacement.last_success();
        let inputs = WatchedInputs::before(run, project, task, last_success)?;
        let bases = WatchedUpdates::bases(project, task);
        let updated = WatchedUpdates::before(project, task, &bases)?;
        self.bring_back_partial_outputs()?;

        let known_as = reinstated.and_then(Reinstated::attempt).unwrap_or(id);
        let mut record = project.blank_record(task, known_as);
        record.inputs = inputs.declared().chain(recorded_facts(findings)).collect();
        let fingerprint = project.fingerprint(task, &record);
        let runs_read: Vec<_> =
            findings.iter().flat_map(|it| &it.runs).flat_map(|it| it.ids()).collect();
        let account =
            Account { task, id, fingerprint, commands: &script.commands, runs_read: &runs_read };
        run.tell(project, Event::AttemptStarted { account, record: &record });

        let mut harvest = Harvest::new(&script.settings.capture);
        harvest.keep_series(Series::new(&project.root, known_as));
        let job = run.job(self.turn, &script, id);
        let Executed { result, duration, peak_memory } =
            run.execute_job(self.turn, &job, Some(&mut harvest));
        harvest.add_written(ValuesFile::new(&project.root, id).take());
        let (mut series, (values, shortfalls)) = (harvest.take_series(), harvest.finish());
        record.values = values;

        let result = result.and_then(|()| {
            for shortfall in shortfalls {
                run.notice(project, Notice::Shortfall { task, shortfall });
            }
            // A signal must not cost the work that is done by now.
            project.files.meter().insist_on(|| {
                let mut outputs = outputs.after(id)?;
                record.inputs = inputs.after();
                record.inputs.extend(recorded_facts(findings));
                record.updates = updated.after(id, &mut outputs)?;
                record.outputs = outputs;
                Ok::<_, Failure>(())
            })?;
            reinstated.inspect(|it| it.keep_markers(&mut record));
            Ok(self.replacement.record(&record)?)
        });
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

    /// Brings the old outputs back, if the attempt has failed after it moved them.
    pub(super) fn undo_unless_done(self) -> Option<Result<Undone>> {
        self.replacement.undo(Leftovers::Partial(self.project.key(self.task).task))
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
