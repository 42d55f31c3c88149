//! The steps that commands share: find the project, lock it, and open it.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use flo_engine::{
    Assessment, Choice, Glance, Preview, Project, Scene, Takeover, Writer, names_task,
};
use flo_exec::Signals;
use flo_runs::Finder;
use flo_runs::remote::Scout;
use flo_spec::{Assignment, Given, Location, Venue, Workflow, WorkflowFile};
use flo_state::{INTERNAL, Lock, PENDING, Root};
use foldhash::HashSet;
use parking_lot::Mutex;

use crate::args::{PlanArgs, SelectionArgs};
use crate::problem::Problem;
use crate::terminal::Terminal;
use crate::words::{self, Subject};

/// What a command has found out so far. It outlives the command, for the words of an error.
///
/// It opens the workflow once, with one [`Given`]. For another there is [`Self::afresh`].
pub(super) struct Context<'a> {
    pub(super) terminal: &'a Terminal,
    pub(super) current_directory: PathBuf,
    pub(super) scout: Arc<Scout>,
    /// Those that the user has been told of.
    pub(super) troubles: Arc<Mutex<HashSet<String>>>,
    /// A run with nothing to do does not watch them.
    pub(super) signals: Arc<OnceLock<Signals>>,
    config: Option<PathBuf>,
    location: OnceLock<Location>,
    writer: OnceLock<Writer>,
    given: OnceLock<Given>,
    file: OnceLock<Arc<WorkflowFile>>,
    /// If it has shown that there is nothing to do.
    glance: OnceLock<Glance>,
    project: OnceLock<Arc<Project>>,
}

pub(super) enum Opened<'a> {
    InSync(&'a Glance),
    Project(&'a Arc<Project>),
    /// With a profile.
    Preview(Preview),
}

/// The work that `run` does and `status` describes.
pub(super) struct Plan {
    pub(super) assessment: Assessment,
    pub(super) jobs: NonZeroUsize,
    pub(super) executor: Option<Venue>,
}

impl<'a> Context<'a> {
    pub(super) fn new(terminal: &'a Terminal, config: Option<PathBuf>) -> Result<Self, Problem> {
        let current_directory = std::env::current_dir().map_err(Problem::NoCurrentDirectory)?;
        let (scout, troubles, signals, location, writer, given, file, glance, project) =
            Default::default();
        Ok(Self {
            terminal,
            current_directory,
            scout,
            troubles,
            signals,
            config,
            location,
            writer,
            given,
            file,
            glance,
            project,
        })
    }

    pub(super) fn at(terminal: &'a Terminal, location: Location) -> Result<Self, Problem> {
        Ok(Self { location: location.into(), ..Self::new(terminal, None)? })
    }

    /// For a further request of this command, which opens the workflow anew.
    pub(super) fn afresh(&self) -> Self {
        Self {
            terminal: self.terminal,
            current_directory: self.current_directory.clone(),
            scout: Arc::clone(&self.scout),
            troubles: Arc::clone(&self.troubles),
            signals: Arc::clone(&self.signals),
            config: self.config.clone(),
            location: self.location.clone(),
            writer: OnceLock::new(),
            given: OnceLock::new(),
            file: OnceLock::new(),
            glance: OnceLock::new(),
            project: OnceLock::new(),
        }
    }

    /// For a command that starts over, as another process would, in the same project.
    pub(super) fn anew(&self, terminal: &'a Terminal) -> Self {
        Self { terminal, scout: Arc::default(), troubles: Arc::default(), ..self.afresh() }
    }

    pub(super) fn location(&self) -> Result<&Location, Problem> {
        if let Some(location) = self.location.get() {
            return Ok(location);
        }
        let location = Location::find(&self.current_directory, self.config.as_deref())?;
        Ok(self.location.get_or_init(|| location))
    }

    pub(super) fn config(&self) -> Option<&Path> {
        self.config.as_deref()
    }

    /// For a command that needs `.flo/` alone, and so works without a workflow file.
    pub(super) fn root_of_internals(&self) -> Result<Root, Problem> {
        self.root_with(INTERNAL)
    }

    /// For a command that needs the workflow file. A restore that was killed may have it aside.
    pub(super) fn root(&self) -> Result<Root, Problem> {
        self.root_with(PENDING)
    }

    /// Waits until this process alone may write, which it then may until it ends. Then it has
    /// the real results before it.
    pub(super) fn writer(&self, root: Root, command: &str) -> Result<&Writer, Problem> {
        let lock = self.lock(&root, command)?;
        let writer = self.take_over(root, lock)?;
        self.collect_jobs(writer)?;
        self.end_trial(writer)?;
        Ok(writer)
    }

    pub(super) fn end_trial(&self, writer: &Writer) -> Result<(), Problem> {
        let ended = writer.end_trial(self.terminal.meter())?;
        ended.iter().flat_map(words::profiles::ended).for_each(|it| self.terminal.complain(&it));
        Ok(())
    }

    pub(super) fn scene(&self) -> Result<Scene, Problem> {
        Ok(Scene::of(&self.location()?.root)?)
    }

    pub(super) fn lock(&self, root: &Root, command: &str) -> Result<Lock, Problem> {
        Ok(Lock::acquire(root, command, |holder| self.terminal.complain(&words::waiting(holder)))?)
    }

    pub(super) fn take_over(&self, root: Root, lock: Lock) -> Result<&Writer, Problem> {
        let writer = Writer::take_over(root, lock, |step| self.tell_of_takeover(step))?;
        Ok(self.writer.get_or_init(|| writer))
    }

    pub(super) fn tell_of_takeover(&self, step: Takeover<'_>) {
        words::takeover(step).iter().for_each(|note| self.terminal.complain(note));
    }

    /// For another workflow file.
    pub(super) fn within(&self, config: PathBuf) -> Self {
        Self { config: Some(config), location: OnceLock::new(), ..self.afresh() }
    }

    pub(super) fn with_given(self, given: Given) -> Self {
        Self { given: given.into(), ..self }
    }

    /// What the command line changes in the workflow.
    pub(super) fn given(&self) -> Given {
        self.given.get().cloned().unwrap_or_default()
    }

    /// With the profile that it is given, if any.
    pub(super) fn preview_as_given(&self) -> Result<Option<Preview>, Problem> {
        let preview = |profile: String| self.preview(&self.scene()?, self.file()?, &profile);
        self.given().profile.map(preview).transpose()
    }

    pub(super) fn open(&self) -> Result<&Arc<Project>, Problem> {
        self.open_after(self.glance()?)
    }

    /// With the profile of the trial that is in place, if the workflow still has that.
    pub(super) fn open_as_last_run(&self) -> Result<&Arc<Project>, Problem> {
        let (scene, file) = (self.scene()?, self.file()?);
        let preview = scene.trial().and_then(|trial| {
            let profile =
                Some(trial.profile()).filter(|it| trial.is_of(&file.location().name, it))?;
            let given = Given { profile: Some(profile.to_owned()), ..Given::default() };
            self.preview(&scene, &file.with_given(given).into(), profile).ok()
        });
        preview.map_or_else(|| self.open(), |it| Ok(self.settle_on(Arc::clone(it.project()))))
    }

    /// `may_glance` tells whether a glance that shows nothing to do may be all.
    pub(super) fn open_for_work(
        &self,
        scene: &Scene,
        arguments: &mut PlanArgs,
        may_glance: bool,
    ) -> Result<Opened<'_>, Problem> {
        let is_plain = may_glance && arguments.is_plain();
        self.give_for(arguments)?;
        let (file, meter) = (self.file()?, self.terminal.meter());
        if let Some(profile) = &arguments.profile {
            let preview = self.preview(scene, file, profile)?;
            self.warn(preview.project().workflow());
            return Ok(Opened::Preview(preview));
        }
        let glance = Glance::through(scene.real_root()?, Arc::clone(file), meter)?;
        self.warn(glance.workflow());
        if is_plain && glance.is_in_sync() {
            return Ok(Opened::InSync(self.glance.get_or_init(|| glance)));
        }
        self.open_after(glance).map(Opened::Project)
    }

    /// The project that a run with these `arguments` would have, also if all is in sync.
    pub(super) fn open_in_full(&self, arguments: &mut PlanArgs) -> Result<Arc<Project>, Problem> {
        Ok(match self.open_for_work(&self.scene()?, arguments, false)? {
            Opened::Project(project) => project.clone(),
            Opened::Preview(preview) => preview.project().clone(),
            Opened::InSync(_) => self.open()?.clone(),
        })
    }

    /// Has the workflow opened with all that the `arguments` set.
    pub(super) fn give_for(&self, arguments: &mut PlanArgs) -> Result<(), Problem> {
        let (profile, words) = (arguments.profile.clone(), arguments.words.clone());
        let named = if words.is_empty() { Vec::new() } else { arguments.selection.named() };
        let (defaults, runs) =
            (arguments.earlier.defaults.clone(), arguments.earlier.chosen.clone());
        let images = arguments.containers.images();
        let given = Given { profile, defaults, runs, words, named, images, ..Given::default() };
        self.give(&mut arguments.selection.targets, given)
    }

    /// Has the workflow opened with `given`, and with the assignments that it takes from `targets`.
    pub(super) fn give(&self, targets: &mut Vec<String>, mut given: Given) -> Result<(), Problem> {
        let (location, directory) = (self.location()?, &self.current_directory);
        let has_assignment = targets.iter().any(|word| Assignment::parse(word).is_some());
        let plain = has_assignment.then(|| self.plain_glance()).flatten();
        let is_task = |word: &str| {
            plain.iter().any(|it| names_task(it.workflow(), &location.root, directory, word))
        };
        targets.retain(|word| {
            let assignment = Assignment::parse(word).filter(|_| !is_task(word));
            assignment.map(|it| given.assignments.push(it)).is_none()
        });
        if !given.is_empty() {
            self.given.get_or_init(|| Given { directory: directory.clone(), ..given });
        }
        Ok(())
    }

    /// At the workflow with nothing set. One that cannot be read so may be mended by what is set.
    pub(super) fn plain_glance(&self) -> Option<Glance> {
        let file = WorkflowFile::read(self.location().ok()?.clone()).ok()?;
        Glance::at(file.into(), self.terminal.meter()).ok()
    }

    pub(super) fn glance(&self) -> Result<Glance, Problem> {
        Ok(Glance::at(Arc::clone(self.file()?), self.terminal.meter())?)
    }

    pub(super) fn open_after(&self, glance: Glance) -> Result<&Arc<Project>, Problem> {
        Ok(self.settle_on(Project::open(glance)?.consulting(self.finder()?)?.into()))
    }

    /// Makes it the project that errors speak of.
    pub(super) fn settle_on(&self, project: Arc<Project>) -> &Arc<Project> {
        let project = self.project.get_or_init(|| project);
        if let Some(damage) = project.damage() {
            self.terminal.complain(&words::damage(damage));
        }
        project
    }

    pub(super) fn warn(&self, workflow: &Workflow) {
        workflow.warnings.iter().for_each(|it| self.terminal.complain(&words::warning(it)));
    }

    pub(super) fn select(
        &self,
        project: &Project,
        arguments: SelectionArgs,
    ) -> Result<Choice, Problem> {
        Ok(project.select(arguments.into_request(self.current_directory.clone())?)?)
    }

    pub(super) fn plan(&self, project: &Project, arguments: PlanArgs) -> Result<Plan, Problem> {
        let jobs = arguments.jobs_for(project.workflow());
        let chosen = self.select(project, arguments.selection)?;
        self.tell_of_upgrade(project);
        Ok(Plan {
            assessment: project.assess(chosen, arguments.force)?,
            jobs,
            executor: arguments.executor,
        })
    }

    pub(super) fn tell_of_upgrade(&self, project: &Project) {
        let upgrade = words::upgrade(project.upgrade(), project.workflow());
        upgrade.iter().for_each(|diagnostic| self.terminal.complain(diagnostic));
    }

    /// The last step of a command that may have changed the records.
    pub(super) fn tidy(&self, writer: &Writer, project: &Project) {
        if let Err(error) = writer.tidy(project) {
            self.terminal.complain(&words::unsaved(&error));
        }
    }

    pub(super) fn subject(&self) -> Option<Subject<'_>> {
        Some(Subject {
            file: self.file.get()?,
            workflow: self.project.get().map(|project| project.workflow()),
        })
    }

    pub(super) fn end(self) {
        // The process is about to end, and that frees a big project faster than `drop` does.
        std::mem::forget((self.glance, self.project));
    }

    fn preview(
        &self,
        scene: &Scene,
        file: &Arc<WorkflowFile>,
        profile: &str,
    ) -> Result<Preview, Problem> {
        Ok(Preview::of(scene, file, profile, &self.terminal.meter(), self.finder()?)?)
    }

    fn finder(&self) -> Result<Arc<Finder>, Problem> {
        Ok(Finder::new(self.root()?, self.terminal.meter()).into())
    }

    fn file(&self) -> Result<&Arc<WorkflowFile>, Problem> {
        let file = WorkflowFile::read(self.location()?.clone())?;
        let file = file.with_given(self.given());
        Ok(self.file.get_or_init(|| file.into()))
    }

    /// The directory of the workflow file, or without one the nearest that has `sign`.
    fn root_with(&self, sign: &str) -> Result<Root, Problem> {
        let root = match self.location() {
            Ok(location) => location.root.clone(),
            Err(problem) => self.directory_with(sign).ok_or(problem)?,
        };
        Ok(Root::open(&root)?)
    }

    fn directory_with(&self, sign: &str) -> Option<PathBuf> {
        let has_sign = |directory: &&Path| directory.join(sign).exists();
        let found = match self.config.as_ref().map(|config| self.current_directory.join(config)) {
            Some(config) => config.ancestors().take(2).find(has_sign)?.to_owned(),
            None => self.current_directory.ancestors().find(has_sign)?.to_owned(),
        };
        found.canonicalize().ok()
    }
}
