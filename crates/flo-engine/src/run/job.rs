//! The job of one attempt: `before`, the task's own commands, `check` and `after`.

use std::ffi::OsString;

use flo_exec::{Action, Command, Container, Job, Phase, Request};
use flo_spec::{Fact, Resources, Script, Shell, Venue};
use flo_state::AttemptId;

use super::board::Turn;
use super::{Run, Services};
use crate::harvest::ValuesFile;
use crate::{Failure, ImageFault, Mishap, Project};

const VALUES: &str = "FLO_VALUES";

impl Run<'_> {
    /// The directories of the task's outputs must be there.
    pub(super) fn job(
        &self,
        turn: &Turn,
        script: &Script<'_>,
        attempt: AttemptId,
    ) -> Result<Job, Failure> {
        let (project, settings) = (&*turn.project, &*script.settings);
        let mut job = self.job_without_steps(turn, script, attempt)?;
        job.add(Phase::Setup, commands(&settings.before, &settings.shell, &[]));
        job.add(Phase::Work, settings.download.iter().map(|_| Action::Delegate));
        job.add(Phase::Work, commands(&script.commands, &settings.shell, &[]));
        if !settings.check.is_empty() {
            let outputs = project.workflow[turn.task].outputs.iter();
            job.add(Phase::Check, outputs.map(|&it| Action::Expect(project.path(it).into())));
        }
        job.add(Phase::Check, commands_without_values(&settings.check, &settings.shell));
        job.add(Phase::Cleanup, commands_without_values(&settings.after, &settings.shell));
        Ok(job)
    }

    pub(super) fn job_of_check(
        &self,
        turn: &Turn,
        script: &Script<'_>,
        attempt: AttemptId,
    ) -> Result<Job, Failure> {
        let (mut job, settings) =
            (self.job_without_steps(turn, script, attempt)?, &script.settings);
        job.add(Phase::Check, commands_without_values(&settings.check, &settings.shell));
        Ok(job)
    }

    fn job_without_steps(
        &self,
        turn: &Turn,
        script: &Script<'_>,
        attempt: AttemptId,
    ) -> Result<Job, Failure> {
        let (Turn { project, task, grant, .. }, settings) = (turn, &*script.settings);
        let mut job = self.services.blank_job(project);
        let mut set = |name: &str, value: OsString| job.environment.push((name.into(), value));
        set("FLO_TASK", project.workflow[*task].id.clone().into());
        set("FLO_RUN_ID", attempt.to_string().into());
        set(VALUES, ValuesFile::path(&project.root, attempt).into());
        set("FLO_CPUS", settings.resources.cpus.to_string().into());
        if !grant.gpus.is_empty() {
            set("CUDA_VISIBLE_DEVICES", grant.gpus.join(",").into());
        }
        for param in settings.tuning.params.iter().filter(|param| param.is_own) {
            // One without a value must not get that of an outer flo, unchecked and unrecorded.
            let blank = || std::env::var_os(param.variable()).map(|_| "");
            param.value.as_deref().or_else(blank).inspect(|it| set(&param.variable(), it.into()));
        }
        settings.env.iter().for_each(|(name, value)| set(name, value.into()));
        job.request = self.request(turn);
        job.container = self.container(turn, job.request.is_some())?;
        Ok(Job { timeout: settings.timeout, is_alone: self.options.jobs.get() == 1, ..job })
    }

    fn request(&self, Turn { project, task, .. }: &Turn) -> Option<Request> {
        let (settings, task) = (project.workflow.settings(*task), &project.workflow[*task]);
        let Resources { cpus, memory, gpus, executor, .. } = settings.resources;
        Venue::is_cluster(executor, self.options.executor).then(|| Request {
            id: AttemptId::fresh().to_string(),
            name: task.id.clone(),
            family: format!("{:?}", task.origin),
            cpus,
            memory,
            gpus,
            options: settings.slurm.clone(),
            memo: serde_json::Value::Null,
        })
    }

    fn container(&self, turn: &Turn, is_for_cluster: bool) -> Result<Option<Container>, Failure> {
        let (project, task) = (&*turn.project, turn.task);
        if project.image(task).is_none() {
            return Ok(None);
        }
        let place =
            project.workflow[task].links.facts.iter().position(|it| matches!(it.0, Fact::Image(_)));
        let failure =
            |fault| Failure::Fact { fact: place.unwrap_or_default(), mishap: Mishap::Image(fault) };
        let gone = || failure(ImageFault::Disk("it has gone from the engine".into()));
        let id = turn.image.clone().ok_or_else(gone)?;
        let archive = is_for_cluster.then(|| project.archive_of_image(&id)).transpose();
        Ok(Some(Container { archive: archive.map_err(failure)?, ..project.container(task, id) }))
    }
}

impl Services<'_> {
    /// With what every command gets.
    pub(super) fn blank_job(&self, project: &Project) -> Job {
        let (root, profile) = (project.root.path(), project.file().given().profile.as_deref());
        let environment = [
            self.writer.lock.environment(),
            ("FLO_ROOT", root.as_os_str()),
            ("FLO_PROFILE", profile.unwrap_or_default().as_ref()),
        ];
        let environment = environment.map(|(name, value)| (name.into(), value.into())).into();
        Job { directory: root.into(), environment, ..Job::default() }
    }
}

pub(super) fn commands<'a>(
    codes: &'a [String],
    shell: &'a Shell,
    environment: &'a [(&str, &str)],
) -> impl Iterator<Item = Action> {
    codes.iter().map(|code| {
        Action::Run(Command {
            code: code.clone(),
            interpreter: shell.call_for(code).into_owned(),
            environment: environment.iter().map(|&(name, it)| (name.into(), it.into())).collect(),
        })
    })
}

fn commands_without_values<'a>(
    codes: &'a [String],
    shell: &'a Shell,
) -> impl Iterator<Item = Action> {
    commands(codes, shell, &[(VALUES, "/dev/null")])
}
