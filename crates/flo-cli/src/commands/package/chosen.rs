//! The tasks that a package is about, and the request that their results were made with.

use std::collections::HashSet;
use std::path::Path;
use std::sync::Arc;

use flo_archive::package::Invocation;
use flo_engine::{Project, Reason};
use flo_runs::History;
use flo_spec::{Image, Substitute, TaskId};

use super::Hitch;
use crate::args::{ContainerArgs, PlanArgs};
use crate::commands::context::{Context, Opened};
use crate::problem::Problem;

/// The tasks of a request, in the project as it sees that.
pub(super) struct Chosen {
    pub(super) project: Arc<Project>,
    pub(super) substitutes: Vec<Substitute>,
    pub(super) tasks: Vec<TaskId>,
    /// Without the assignments.
    plan: PlanArgs,
}

impl Context<'_> {
    /// It asks no tool and no probe.
    pub(super) fn choose(&self, mut plan: PlanArgs) -> Result<Chosen, Problem> {
        let (project, substitutes) = match self.open_for_work(&self.scene()?, &mut plan, false)? {
            Opened::Preview(it) => {
                (self.settle_on(Arc::clone(it.project())), it.substitutes().to_vec())
            }
            Opened::Project(project) => (project, Vec::new()),
            Opened::InSync(_) => (self.open()?, Vec::new()),
        };
        let choice = self.select(project, plan.selection.clone())?;
        let tasks = project.in_order(&choice.tasks).collect();
        Ok(Chosen { project: Arc::clone(project), substitutes, tasks, plan })
    }

    /// What the results were made with: as `typed`, or if that sets nothing, as in the last run.
    pub(super) fn results(&self, mut typed: PlanArgs) -> Result<Chosen, Problem> {
        let mut chosen = self.choose(typed.clone())?;
        // A file that tasks update is only ever there as the last of them has left it.
        while let further @ [_, ..] = &chosen.project.last_updaters_beyond(&chosen.tasks)[..] {
            let ids = further.iter().map(|&task| chosen.project.workflow()[task].id.clone());
            typed.selection.targets.extend(ids);
            chosen = self.afresh().choose(typed.clone())?;
        }
        let (scene, pending) = (self.scene()?, chosen.pending(self)?);
        let trial = scene.trial().map(|trial| trial.profile().to_owned());
        if chosen.project.file().given().is_empty() && (!pending.is_empty() || trial.is_some()) {
            let last = self.as_last_run(&chosen, PlanArgs { profile: trial, ..typed });
            for local in [false, true] {
                let containers = ContainerArgs { local, ..ContainerArgs::default() };
                let context = self.afresh();
                let other = context.choose(PlanArgs { containers, ..last.clone() }).ok();
                if let Some(other) =
                    other.filter(|it| it.pending(self).is_ok_and(|it| it.is_empty()))
                {
                    return Ok(other);
                }
            }
        }
        if pending.is_empty() { Ok(chosen) } else { Err(Hitch::OutOfSync(pending).into()) }
    }

    fn as_last_run(&self, chosen: &Chosen, mut plan: PlanArgs) -> PlanArgs {
        let latest = || {
            let history = History::open(chosen.project.root(), self.terminal.meter()).ok()?;
            let tried = self.afresh().choose(plan.clone()).ok()?;
            let runs = tried
                .tasks
                .iter()
                .filter_map(|&task| history.get(tried.project.last_run(task)?).ok()?);
            runs.max_by_key(|run| run.started)
        };
        if let Some(run) = latest() {
            (plan.earlier.defaults, plan.words) = (run.assignments, run.words);
        }
        plan
    }
}

impl Chosen {
    /// The ids of the tasks whose outputs are not what their inputs would give.
    fn pending(&self, context: &Context<'_>) -> Result<Vec<String>, Problem> {
        let (project, workflow) = (&self.project, self.project.workflow());
        let assessment =
            project.assess(context.select(project, self.plan.selection.clone())?, false)?;
        let is_harmless =
            |reason: &Reason| matches!(reason, Reason::Always | Reason::Upstream { .. });
        let pending =
            assessment.pending().filter(|&it| !assessment.reasons(it).iter().all(is_harmless));
        Ok(pending.map(|task| workflow[task].id.clone()).collect())
    }

    /// Each once, with its id.
    pub(super) fn images(&self) -> Vec<(&Image, String)> {
        let (project, mut seen) = (&self.project, HashSet::new());
        let images = self.tasks.iter().filter_map(|&task| project.image(task));
        images
            .filter(|&it| seen.insert(it))
            .filter_map(|it| Some((it, project.image_id(it, 0)?)))
            .collect()
    }

    pub(super) fn invocation(&self, context: &Context<'_>) -> Result<Invocation, Problem> {
        let (project, mut targets) = (&self.project, Vec::new());
        for name in &self.plan.selection.targets {
            let tasks = project.tasks_named(name, &context.current_directory)?;
            match project.tasks_named(name, project.root().path()) {
                Ok(same) if same == tasks && !name.starts_with('/') => targets.push(name.clone()),
                _ => targets.extend(tasks.iter().map(|&task| project.workflow()[task].id.clone())),
            }
        }
        let mut assignments = project.assignments();
        for assignment in &mut assignments {
            let within = Path::new(&assignment.value).strip_prefix(project.root().path()).ok();
            if let Some(within) = within.and_then(Path::to_str) {
                assignment.value = if within.is_empty() { "." } else { within }.to_owned();
            }
        }
        let PlanArgs { profile, words, containers, .. } = self.plan.clone();
        Ok(Invocation { targets, assignments, profile, words, local: containers.local })
    }
}
