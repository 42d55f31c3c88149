//! Runs the commands of one attempt: `before`, the task's own, `check` and `after`.

use std::borrow::Cow;
use std::ffi::{OsStr, OsString};
use std::time::{Duration, Instant};

use flo_exec::{Exit, Job};
use flo_spec::{Key, Settings, TaskId};
use flo_state::{AttemptId, Record};

use super::Run;
use super::board::Turn;
use crate::{Event, Failure, Notice, Project};

pub(super) struct Commands<'a> {
    pub(super) run: &'a Run<'a>,
    pub(super) project: &'a Project,
    pub(super) task: TaskId,
    settings: &'a Settings,
    environment: Vec<(Cow<'a, str>, OsString)>,
    start: Instant,
}

impl<'a> Commands<'a> {
    pub(super) fn new(run: &'a Run<'a>, turn: &'a Turn, attempt: AttemptId) -> Self {
        let Turn { project, task, grant, .. } = turn;
        let settings = project.workflow.settings(*task);
        let mut environment = vec![
            ("FLO_TASK", project.workflow[*task].id.clone().into()),
            ("FLO_RUN_ID", attempt.to_string().into()),
            ("FLO_CPUS", settings.resources.cpus.to_string().into()),
        ];
        if !grant.gpus.is_empty() {
            environment.push(("CUDA_VISIBLE_DEVICES", grant.gpus.join(",").into()));
        }
        let mut environment: Vec<_> =
            environment.into_iter().map(|(name, value)| (Cow::from(name), value)).collect();
        let params = settings.tuning.params.iter().filter(|param| param.is_own);
        environment.extend(
            params.filter_map(|it| Some((it.variable().into(), it.value.as_ref()?.into()))),
        );
        environment.extend(settings.env.iter().map(|(name, value)| (name.into(), value.into())));
        Self { run, project, task: *task, settings, environment, start: Instant::now() }
    }

    /// `verify` comes between the task's own commands and the check.
    pub(super) fn run_all(
        mut self,
        verify: impl FnOnce() -> Result<(), Failure>,
    ) -> Result<Duration, Failure> {
        let settings = self.settings;
        let result = (self.run_each(Key::Before, &settings.before))
            .and_then(|()| {
                settings.download.iter().try_for_each(|download| self.download(download))
            })
            .and_then(|()| self.run_each(Key::Command, &self.project.workflow[self.task].commands))
            .and_then(|()| if settings.check.is_empty() { Ok(()) } else { verify() })
            .and_then(|()| self.run_each(Key::Check, &settings.check));

        let status = self.run.status(result.is_ok());
        self.environment.push(("FLO_STATUS".into(), status.into()));
        // What has been computed is not thrown away for a failure in tidying up.
        if let Err(failure) = self.run_each(Key::After, &settings.after) {
            self.run.notice(self.project, Notice::AfterFailed { task: self.task, failure });
        }
        result.map(|()| self.start.elapsed())
    }

    /// For a task of which only the check has changed. If that fails, the outputs stay.
    pub(super) fn check_again(self) -> Result<Duration, Failure> {
        let Self { project, task, .. } = self;
        self.run_each(Key::Check, &self.settings.check)?;
        if let Some(record) = project.entry(task).and_then(|entry| entry.last_success) {
            let record = Record { check: project.check(task), ..record };
            project.journal.finish(&project.root, project.key(task), &record)?;
        }
        Ok(self.start.elapsed())
    }

    pub(super) fn deadline(&self) -> Option<Instant> {
        self.settings.timeout.map(|timeout| self.start + timeout)
    }

    fn run_each(&self, key: Key, commands: &[String]) -> Result<(), Failure> {
        let Self { run, project, task, .. } = *self;
        for (place, command) in commands.iter().enumerate() {
            run.tell(project, Event::CommandStarted { task, command });
            let own = self.environment.iter().map(|(name, value)| (&**name, &**value));
            let environment: Vec<(&str, &OsStr)> =
                run.environment().into_iter().chain(own).collect();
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
            let mut output = |bytes: &[u8]| run.tell(project, Event::Output { task, bytes });
            match run.services.executor.execute(&job, &mut output).map_err(Failure::NotStarted)? {
                Exit::SUCCESS => {}
                Exit::Interrupted(_) => return Err(Failure::Interrupted),
                exit => return Err(Failure::Command { field: key.at(place), exit }),
            }
        }
        Ok(())
    }
}
