//! Runs the commands of one attempt: `before`, the task's own, `check` and `after`.

use std::borrow::Cow;
use std::cell::Cell;
use std::ffi::{OsStr, OsString};
use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use flo_exec::{Ended, Exit, Job};
use flo_spec::{Key, Script, Settings, TaskId};
use flo_state::{AttemptId, Record};

use super::Run;
use super::board::Turn;
use crate::harvest::{Harvest, ValuesFile};
use crate::{Event, Failure, Notice, Project};

pub(super) struct Commands<'a> {
    pub(super) run: &'a Run<'a>,
    pub(super) project: &'a Project,
    pub(super) task: TaskId,
    script: &'a Script<'a>,
    settings: &'a Settings,
    values_file: ValuesFile,
    environment: Vec<(Cow<'a, str>, OsString)>,
    start: Instant,
    peak_memory: Cell<Option<u64>>,
}

impl<'a> Commands<'a> {
    pub(super) fn new(
        run: &'a Run<'a>,
        turn: &'a Turn,
        script: &'a Script<'a>,
        attempt: AttemptId,
    ) -> Self {
        let Turn { project, task, grant, .. } = turn;
        let (settings, values_file) = (&*script.settings, ValuesFile::new(&project.root, attempt));
        let mut environment = vec![
            ("FLO_TASK", project.workflow[*task].id.clone().into()),
            ("FLO_RUN_ID", attempt.to_string().into()),
            ("FLO_VALUES", values_file.path().into()),
            ("FLO_CPUS", settings.resources.cpus.to_string().into()),
        ];
        if !grant.gpus.is_empty() {
            environment.push(("CUDA_VISIBLE_DEVICES", grant.gpus.join(",").into()));
        }
        let mut environment: Vec<_> =
            environment.into_iter().map(|(name, value)| (Cow::from(name), value)).collect();
        let params = settings.tuning.params.iter().filter(|param| param.is_own);
        environment.extend(params.filter_map(|param| {
            // One without a value must not get that of an outer flo, unchecked and unrecorded.
            let blank = || std::env::var_os(param.variable()).map(|_| "");
            Some((param.variable().into(), param.value.as_deref().or_else(blank)?.into()))
        }));
        environment.extend(settings.env.iter().map(|(name, value)| (name.into(), value.into())));
        Self {
            run,
            project,
            task: *task,
            script,
            settings,
            values_file,
            environment,
            start: Instant::now(),
            peak_memory: Cell::new(None),
        }
    }

    /// `verify` comes between the task's own commands and the check. Only those give values.
    pub(super) fn run_all(
        &mut self,
        harvest: &mut Harvest<'_>,
        verify: impl FnOnce() -> Result<(), Failure>,
    ) -> Result<Duration, Failure> {
        let settings = self.settings;
        let result = (self.run_each(Key::Before, &settings.before, None))
            .and_then(|()| {
                settings.download.iter().try_for_each(|download| self.download(download))
            })
            .and_then(|()| self.run_each(Key::Command, &self.script.commands, Some(harvest)));
        harvest.add_written(self.values_file.take());
        let result = result
            .and_then(|()| if settings.check.is_empty() { Ok(()) } else { verify() })
            .and_then(|()| self.run_each(Key::Check, &settings.check, None));

        let status = self.run.services.status(result.is_ok());
        self.environment.push(("FLO_STATUS".into(), status.into()));
        // What has been computed is not thrown away for a failure in tidying up.
        if let Err(failure) = self.run_each(Key::After, &settings.after, None) {
            self.run.notice(self.project, Notice::AfterFailed { task: self.task, failure });
        }
        result.map(|()| self.start.elapsed())
    }

    /// For a task of which only the check has changed. If that fails, the outputs stay.
    pub(super) fn check_again(self) -> Result<Duration, Failure> {
        let Self { project, task, .. } = self;
        self.run_each(Key::Check, &self.settings.check, None)?;
        if let Some(record) = project.entry(task).and_then(|entry| entry.last_success) {
            let record = Record { check: project.check(task), ..record };
            project.journal.finish(&project.root, project.key(task), &record)?;
        }
        Ok(self.start.elapsed())
    }

    pub(super) fn peak_memory(&self) -> Option<u64> {
        self.peak_memory.get()
    }

    pub(super) fn deadline(&self) -> Option<Instant> {
        self.settings.timeout.map(|timeout| self.start + timeout)
    }

    fn run_each(
        &self,
        key: Key,
        commands: &[String],
        mut harvest: Option<&mut Harvest<'_>>,
    ) -> Result<(), Failure> {
        let Self { run, project, task, .. } = *self;
        for (place, command) in commands.iter().enumerate() {
            run.tell(project, Event::CommandStarted { task, command });
            let own = self.environment.iter().map(|(name, value)| (&**name, &**value));
            let environment: Vec<(&str, &OsStr)> =
                run.services.environment(project).into_iter().chain(own).collect();
            let is_cleanup = key == Key::After;
            let job = Job {
                command,
                interpreter: &self.settings.shell.call_for(command),
                directory: project.root.path(),
                is_alone: run.options.jobs.get() == 1,
                environment: &environment,
                deadline: if is_cleanup {
                    self.settings.timeout.map(|it| Instant::now() + it)
                } else {
                    self.deadline()
                },
                is_cleanup,
            };
            let ended = run.services.executor.execute(&job, &mut |bytes| {
                run.tell(project, Event::Output { task, bytes });
                harvest.as_mut().map_or(ControlFlow::Continue(()), |harvest| harvest.push(bytes))
            });
            harvest.iter_mut().for_each(|harvest| harvest.end_command());
            let Ended { exit, peak_memory } = ended.map_err(Failure::NotStarted)?;
            self.peak_memory.set(self.peak_memory().max(peak_memory));
            match exit {
                Exit::SUCCESS => {}
                Exit::Interrupted(_) => return Err(Failure::Interrupted),
                exit => return Err(Failure::Command { field: key.at(place), exit }),
            }
        }
        Ok(())
    }
}
