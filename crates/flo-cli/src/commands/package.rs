//! `flo package`

use std::collections::HashSet;
use std::path::PathBuf;
use std::sync::Arc;

use flo_archive::package::{Description, Draft, Invocation, Package, PackedImage};
use flo_engine::{Project, Reason};
use flo_runs::History;
use flo_spec::{Image, Substitute, TaskId};

use super::archive::watch;
use super::context::Opened;
use super::{Context, Outcome};
use crate::args::{ContainerArgs, PlanArgs, SelectionArgs};
use crate::problem::{Problem, SUCCESS};
use crate::words::{archives, packages};

/// For a workflow without containers.
const USUAL_BASE: &str = "debian:stable-slim";

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// Package this task, or those of this name, and all that it needs [default: every task];
    /// or, as NAME=VALUE, give a param that they ran with [default: those of the last run]
    #[arg(value_name = "ID")]
    targets: Vec<String>,

    /// The tar to write
    #[arg(short, long, value_name = "FILE", default_value = "flo-package.tar")]
    output: PathBuf,

    /// Add the downloads that have a `sha256`
    #[arg(long)]
    with_downloads: bool,

    /// Also build an image of this name, which runs the workflow
    #[arg(long, value_name = "NAME", value_parser = image_name)]
    tag: Option<String>,

    /// Build that image on this one [default: the tasks' own, else debian:stable-slim]
    #[arg(long, value_name = "IMAGE", requires = "tag", value_parser = image_name)]
    base: Option<String>,

    /// Package the results of this profile
    #[arg(long, value_name = "PROFILE")]
    profile: Option<String>,

    #[command(flatten)]
    containers: ContainerArgs,

    /// The words that the named tasks ran with
    #[arg(last = true, value_name = "WORD")]
    words: Vec<String>,
}

/// Why there is no package, or no replay.
#[derive(Debug)]
pub(crate) enum Hitch {
    /// With the ids of the tasks.
    OutOfSync(Vec<String>),
    Image(String, flo_engine::ImageFault),
    /// With the names of the images.
    SeveralBases(Vec<String>),
    /// The package would replace this file of the project.
    InTheWay(PathBuf),
    /// Nobody has agreed to run what was unpacked there.
    NotAgreed(PathBuf),
}

/// The tasks of a request, in the project as it sees that.
pub(super) struct Chosen {
    pub(super) project: Arc<Project>,
    pub(super) substitutes: Vec<Substitute>,
    pub(super) tasks: Vec<TaskId>,
    /// Without the assignments.
    plan: PlanArgs,
}

pub(super) fn package(context: &Context<'_>, arguments: Args) -> Outcome {
    let Args { targets, output, with_downloads, tag, base, profile, containers, words } = arguments;
    let (terminal, root) = (context.terminal, context.root()?);
    let lock = context.lock(&root, "package")?;
    context.collect_jobs(context.take_over(root, lock)?)?;
    let selection = SelectionArgs { targets, ..SelectionArgs::default() };
    let chosen = context.results(PlanArgs {
        selection,
        profile,
        containers,
        words,
        ..PlanArgs::default()
    })?;

    let (images, mut sources) = (chosen.images(), Vec::new());
    for (image, _) in &images {
        let files = chosen.project.files_of_image(image);
        sources.extend(files.map_err(|fault| Hitch::Image(image.to_string(), fault))?);
    }
    let base = tag.is_some().then(|| base.map_or_else(|| own_base(&images), Ok)).transpose()?;
    let images = images.into_iter().map(|(image, id)| PackedImage { name: image.to_string(), id });
    let invocation = chosen.invocation(context)?;
    let description =
        Description { invocation, images: images.collect(), ..Description::default() };
    let Chosen { project, substitutes, tasks, .. } = &chosen;
    if project.is_declared(&context.current_directory.join(&output)) {
        return Err(Hitch::InTheWay(output).into());
    }
    let draft = Draft::new(project, tasks, (substitutes, &sources), description, with_downloads)?;
    archives::left_out(&draft.inventory, "packaged")
        .iter()
        .for_each(|note| terminal.complain(note));

    let watch = watch(terminal)?;
    terminal.set_verb("packaged");
    let bytes = draft.write(&output, &watch)?;
    terminal.say(&packages::written(&draft, &output, bytes));
    if let Some((tag, base)) = tag.zip(base) {
        Package::open(&output, watch)?.build_image(&base, &tag)?;
        terminal.say(&packages::built(&tag));
    }
    Ok(SUCCESS)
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
    fn results(&self, typed: PlanArgs) -> Result<Chosen, Problem> {
        let chosen = self.choose(typed.clone())?;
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
    fn images(&self) -> Vec<(&Image, String)> {
        let (project, mut seen) = (&self.project, HashSet::new());
        let images = self.tasks.iter().filter_map(|&task| project.image(task));
        images
            .filter(|&it| seen.insert(it))
            .filter_map(|it| Some((it, project.image_id(it, 0)?)))
            .collect()
    }

    fn invocation(&self, context: &Context<'_>) -> Result<Invocation, Problem> {
        let (project, mut targets) = (&self.project, Vec::new());
        for name in &self.plan.selection.targets {
            let tasks = project.tasks_named(name, &context.current_directory)?;
            match project.tasks_named(name, project.root().path()) {
                Ok(same) if same == tasks && !name.starts_with('/') => targets.push(name.clone()),
                _ => targets.extend(tasks.iter().map(|&task| project.workflow()[task].id.clone())),
            }
        }
        let PlanArgs { profile, words, containers, .. } = self.plan.clone();
        Ok(Invocation {
            targets,
            assignments: project.assignments(),
            profile,
            words,
            local: containers.local,
        })
    }
}

fn own_base(images: &[(&Image, String)]) -> Result<String, Hitch> {
    match images {
        [] => Ok(USUAL_BASE.to_owned()),
        [(_, id), rest @ ..] if rest.iter().all(|(_, other)| other == id) => Ok(id.clone()),
        _ => Err(Hitch::SeveralBases(images.iter().map(|(image, _)| image.to_string()).collect())),
    }
}

fn image_name(text: &str) -> Result<String, &'static str> {
    let is_allowed = |it: char| it.is_ascii_alphanumeric() || "._-/:@".contains(it);
    let is_name =
        text.starts_with(|it: char| it.is_ascii_alphanumeric()) && text.chars().all(is_allowed);
    is_name.then(|| text.to_owned()).ok_or("expected the name of an image, such as study:v1")
}

impl From<Hitch> for Problem {
    fn from(hitch: Hitch) -> Self {
        Self::Package(hitch)
    }
}
