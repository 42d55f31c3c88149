//! The commands around a run that has work to do.

use std::ffi::OsStr;
use std::ops::ControlFlow;

use flo_exec::{Exit, Job};

use super::{Ensemble, Run, Services};
use crate::{Event, Failure, Project};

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
        let status = status.map(|status| ("FLO_STATUS", OsStr::new(status)));
        let environment: Vec<_> = self.environment(project).into_iter().chain(status).collect();
        for command in if hook == Hook::Before { &hooks.before } else { &hooks.after } {
            listener.on(project, &Event::HookStarted { hook, command });
            let job = Job {
                command,
                interpreter: &hooks.shell.call_for(command),
                directory: project.root.path(),
                is_alone: true,
                environment: &environment,
                deadline: None,
                is_cleanup: hook == Hook::After,
            };
            let mut output = |bytes: &[u8]| {
                listener.on(project, &Event::HookOutput(bytes));
                ControlFlow::Continue(())
            };
            let failure = match self.executor.execute(&job, &mut output).map(|it| it.exit) {
                Ok(Exit::SUCCESS) => continue,
                Ok(Exit::Interrupted(_)) => Failure::Interrupted,
                Ok(exit) => Failure::Hook(exit),
                Err(error) => Failure::NotStarted(error),
            };
            listener.on(project, &Event::HookFailed { hook, failure: &failure });
            return Err(failure);
        }
        Ok(())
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
