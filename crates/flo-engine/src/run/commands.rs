//! Has the job of a task executed, tells what it does, and makes sense of how it ends.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use flo_exec::{Action, Exit, Fault, Job, News, Observer, Phase, Report, Setback};
use flo_spec::{Capture, Key, Script, TaskId};
use flo_state::{AttemptId, Record};

use super::Run;
use super::board::Turn;
use super::gleaner::Gleaner;
use super::handover::{Handover, Memo};
use crate::harvest::Harvest;
use crate::{Event, Failure, Notice, Project};

pub(super) struct Commands<'a, 'h> {
    pub(super) run: &'a Run<'a>,
    pub(super) project: &'a Project,
    pub(super) task: TaskId,
    job: &'a Job,
    gleaner: Gleaner<'a, 'h>,
    start: Instant,
    failed_download: Option<Failure>,
}

pub(super) struct Executed {
    pub(super) result: Result<(), Failure>,
    pub(super) duration: Duration,
    pub(super) peak_memory: Option<u64>,
}

impl Run<'_> {
    pub(super) fn execute_job(
        &self,
        Turn { project, task, .. }: &Turn,
        job: &Job,
        harvest: Option<&mut Harvest<'_>>,
    ) -> Executed {
        let (run, task, start) = (self, *task, Instant::now());
        let mut commands = Commands {
            run,
            project,
            task,
            job,
            gleaner: Gleaner::new(job, harvest),
            start,
            failed_download: None,
        };
        let Report { failure, cleanup_failure, duration, peak_memory } =
            self.services.executor.execute(job, &mut commands);
        commands.gleaner.end_command();
        // What has been computed is not thrown away for a failure in tidying up.
        if let Some(failure) = cleanup_failure.map(|it| commands.failure(it)) {
            self.notice(project, Notice::AfterFailed { task, failure });
        }
        let result = failure.map_or(Ok(()), |it| Err(commands.failure(it)));
        Executed { result, duration, peak_memory }
    }

    /// For a task of which only the check has changed. If that fails, the outputs stay.
    pub(super) fn check_again(
        &self,
        turn: &Turn,
        script: &Script<'_>,
        record: &Record,
    ) -> Result<Duration, Failure> {
        let (project, task) = (&*turn.project, turn.task);
        let mut job = self.job_of_check(turn, script, record.attempt)?;
        let record = Record { check: project.check(task), ..record.clone() };
        let handover = || Handover {
            only_checks: true,
            ..Handover::of(project, task, AttemptId::fresh(), &record)
        };
        Memo::attach(handover, &Capture::USUAL, &mut job)?;
        self.see_check_through(turn, &job, &record)
    }

    /// `record` is the task's, with the new check.
    pub(super) fn see_check_through(
        &self,
        turn: &Turn,
        job: &Job,
        record: &Record,
    ) -> Result<Duration, Failure> {
        let (project, task) = (&*turn.project, turn.task);
        let Executed { result, duration, .. } = self.execute_job(turn, job, None);
        if result.is_ok() {
            let last = project.entry(task).and_then(|entry| entry.last_success);
            let checked = last.map(|last| Record { check: record.check, ..last });
            checked
                .iter()
                .try_for_each(|it| project.journal.finish(&project.root, project.key(task), it))?;
        }
        if !result.as_ref().is_err_and(Failure::is_left) {
            self.services.writer.release(job)?;
        }
        result.map(|()| duration)
    }
}

impl Commands<'_, '_> {
    pub(super) fn deadline(&self) -> Option<Instant> {
        self.job.timeout.map(|timeout| self.start + timeout)
    }

    fn failure(&mut self, Setback { step, fault }: Setback) -> Failure {
        let step = &self.job.steps[step];
        let key = match step.phase {
            Phase::Setup => Key::Before,
            Phase::Work => Key::Command,
            Phase::Check => Key::Check,
            Phase::Cleanup => Key::After,
        };
        match (fault, &step.action) {
            (Fault::Exit(Exit::Interrupted(_)), _) => Failure::Interrupted,
            (Fault::Exit(exit), _) => Failure::Command { field: key.at(step.place), exit },
            (Fault::Cluster(fault), _) => Failure::Cluster(fault),
            (Fault::NotStarted(cause), _) => Failure::NotStarted(cause),
            (Fault::Unmet, Action::Expect(_)) => Failure::MissingOutput {
                output: self.project.workflow[self.task].outputs[step.place],
                field: Key::Creates.at(step.place),
            },
            (Fault::Unmet, _) => self.failed_download.take().unwrap_or(Failure::Interrupted),
        }
    }
}

impl Observer for Commands<'_, '_> {
    fn begin(&mut self, step: usize) {
        self.gleaner.begin(step);
        if let Some(command) = self.job.code(step) {
            self.run.tell(self.project, Event::CommandStarted { task: self.task, command });
        }
    }

    fn output(&mut self, bytes: &[u8]) -> ControlFlow<()> {
        self.run.tell(self.project, Event::Output { task: self.task, bytes });
        self.gleaner.output(bytes)
    }

    fn hear(&mut self, news: News) {
        self.run.tell(self.project, Event::Heard { task: self.task, news: &news });
    }

    fn perform(&mut self) -> bool {
        let download = self.project.workflow.settings(self.task).download.as_ref();
        self.failed_download = download.and_then(|download| self.download(download).err());
        self.failed_download.is_none()
    }
}
