//! The commands around a run that has work to do.

use std::ops::ControlFlow;

use flo_exec::{Exit, Fault, Job, Observer, Phase};

use super::job::commands;
use super::{Ensemble, Run, Services};
use crate::{Event, Failure, Listener, Project};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hook {
    Before,
    After,
}

impl Run<'_> {
    pub(super) fn hook(&self, hook: Hook, status: Option<&str>) -> Result<(), Failure> {
        if self.ensemble.is_some_and(Ensemble::shares_hooks) {
            return Ok(());
        }
        self.services.hook(self.project, hook, status)
    }
}

impl Services<'_> {
    /// `status` is for the hook `after`.
    pub fn hook(&self, project: &Project, hook: Hook, status: Option<&str>) -> Result<(), Failure> {
        let (hooks, listener) = (&project.workflow.hooks, self.listener);
        let (phase, codes) = match hook {
            Hook::Before => (Phase::Setup, &hooks.before),
            // Jobs that go on may need what it would take down.
            Hook::After if self.writer.has_jobs() => return Ok(()),
            Hook::After => (Phase::Cleanup, &hooks.after),
        };
        let mut job = Job { is_alone: true, ..self.blank_job(project) };
        let status = status.map(|status| ("FLO_STATUS", status));
        job.add(phase, commands(codes, &hooks.shell, status.as_slice()));
        let report =
            self.executor.execute(&job, &mut Herald { listener, project, hook, job: &job });
        let failure = match report.failure.or(report.cleanup_failure).map(|it| it.fault) {
            None => return Ok(()),
            Some(Fault::NotStarted(cause)) => Failure::NotStarted(cause),
            Some(Fault::Exit(exit)) if !matches!(exit, Exit::Interrupted(_)) => Failure::Hook(exit),
            Some(_) => Failure::Interrupted,
        };
        listener.on(project, &Event::HookFailed { hook, failure: &failure });
        Err(failure)
    }
}

struct Herald<'a> {
    listener: &'a dyn Listener,
    project: &'a Project,
    hook: Hook,
    job: &'a Job,
}

impl Observer for Herald<'_> {
    fn begin(&mut self, step: usize) {
        let command = self.job.code(step).unwrap_or_default();
        self.listener.on(self.project, &Event::HookStarted { hook: self.hook, command });
    }

    fn output(&mut self, bytes: &[u8]) -> ControlFlow<()> {
        self.listener.on(self.project, &Event::HookOutput(bytes));
        ControlFlow::Continue(())
    }
}

impl Hook {
    /// As it is written in the workflow.
    pub fn name(self) -> &'static str {
        match self {
            Self::Before => "hooks.before",
            Self::After => "hooks.after",
        }
    }
}
