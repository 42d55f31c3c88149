//! What a run would do now.

use std::io::{self, Write};
use std::sync::Arc;

use flo_engine::{Assessment, Estimate, Project, Scene, State};
use flo_spec::TaskId;

use crate::args::PlanArgs;
use crate::commands::Context;
use crate::commands::context::{Opened, Plan};
use crate::json;
use crate::problem::Problem;
use crate::words::{self, profiles};

pub(super) struct Outlook {
    pub(super) project: Arc<Project>,
    pub(super) assessment: Assessment,
    pub(super) estimate: Estimate,
    /// Whether a run would first end the trial that is in place.
    pub(super) ends_trial: bool,
    /// The tasks that are in sync once it has.
    pub(super) set_aside: Vec<TaskId>,
}

impl Outlook {
    pub(super) fn of(
        context: &Context<'_>,
        scene: &Scene,
        opened: Opened<'_>,
        arguments: PlanArgs,
    ) -> Result<Self, Problem> {
        let has_trial = scene.trial().is_some();
        let (project, ends_trial) = match opened {
            Opened::InSync(_) => (context.open()?, has_trial),
            Opened::Project(project) => (project, has_trial),
            Opened::Preview(preview) => {
                profiles::standing_in(&preview).inspect(|it| context.terminal.complain(it));
                let project = context.settle_on(Arc::clone(preview.project()));
                (project, has_trial && !preview.is_resumed())
            }
        };
        let Plan { assessment, jobs, executor } = context.plan(project, arguments)?;
        let estimate = project.estimate(&assessment, jobs, executor);
        let is_set_aside = |&task: &TaskId| {
            ends_trial
                && assessment.state(task) == State::InSync
                && scene.has_displaced(project, task)
        };
        let set_aside = assessment.tasks().iter().copied().filter(is_set_aside).collect();
        Ok(Self { project: Arc::clone(project), assessment, estimate, ends_trial, set_aside })
    }

    pub(super) fn is_in_sync(&self) -> bool {
        self.assessment.is_in_sync() && self.set_aside.is_empty()
    }

    /// One sentence.
    pub(super) fn verdict(&self) -> String {
        match self.assessment.is_in_sync() && !self.set_aside.is_empty() {
            true => profiles::only_to_put_back(self.set_aside.len()),
            false => words::estimate(&self.estimate, self.project.file().location()),
        }
    }

    pub(super) fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        let Self { project, assessment, set_aside, estimate, .. } = self;
        let status = json::Status::new(project, assessment, set_aside, *estimate);
        serde_json::to_writer(&mut *out, &status)?;
        writeln!(out)
    }
}
