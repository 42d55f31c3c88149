//! From a workflow with a profile to a project that can be assessed, and to one that can be run.

use std::path::Path;
use std::sync::Arc;

use flo_spec::{Given, Substitute, WorkflowFile};
use flo_state::{Files, Leftovers, Meter, Root, Shelved, Swap, Trial};

use super::{Scene, TrialRun};
use crate::{Glance, Project, Result, RunFinder, Writer};

/// The project as a run with the profile would find it. Nothing has moved for that.
#[derive(Debug)]
pub struct Preview {
    project: Arc<Project>,
    profile: String,
    trial: Arc<TrialRun>,
    /// The real outputs that the run would set aside before it begins.
    orphans: Vec<String>,
    /// Whether the run would go on with the trial that is there.
    is_resumed: bool,
}

/// The substitutes, in place. If this is dropped, they stay until the next command that writes.
#[derive(Debug)]
#[must_use]
pub struct Stage<'a> {
    preview: &'a Preview,
    writer: &'a Writer,
    swap: Swap<'a>,
}

impl Preview {
    /// Changes nothing on the disk but caches. `file` is given the `profile`.
    pub fn of(
        scene: &Scene,
        file: &Arc<WorkflowFile>,
        profile: &str,
        meter: &Meter,
        finder: Arc<dyn RunFinder>,
    ) -> Result<Self> {
        let open = |file, root| Project::open(Glance::through(root, file, meter.clone())?);
        let real_root = scene.real_root()?;
        let on_real_data = open(Arc::clone(file), real_root.try_clone()?)?;
        let substitutes = on_real_data.substitutes(profile)?;

        let (mut root, claims) = scene.trial_root(on_real_data.name(), profile)?;
        root.imagine_substitutes(&substitutes.pairs);
        let mut project = open(Arc::clone(file), root.try_clone()?)?;
        project.check_substitutes(&substitutes, &on_real_data)?;

        // Without the profile's params the workflow may be at fault.
        let plain = open(file.with_given(Given::default()).into(), real_root).ok();
        let is_resumed = claims.is_some();
        let real = plain.unwrap_or(on_real_data);
        let trial = Arc::new(TrialRun::new(substitutes, real, claims.unwrap_or_default()));
        project.trial = Some(Arc::clone(&trial));

        let orphans = trial.real_orphans(&project);
        if !orphans.is_empty() {
            orphans.iter().for_each(|orphan| root.imagine_gone(Path::new(orphan)));
            let Project { facts, trial, .. } = project;
            project = open(Arc::clone(file), root)?;
            (project.facts, project.trial) = (facts, trial);
        }
        Ok(Self {
            project: project.consulting(finder)?.into(),
            profile: profile.to_owned(),
            trial,
            orphans,
            is_resumed,
        })
    }

    pub fn project(&self) -> &Arc<Project> {
        &self.project
    }

    pub fn profile(&self) -> &str {
        &self.profile
    }

    pub fn substitutes(&self) -> &[Substitute] {
        &self.trial.substitutes.pairs
    }

    /// If not, the trial that is there must end before this one is staged.
    pub fn is_resumed(&self) -> bool {
        self.is_resumed
    }

    /// Whether its assessment is sure to be that of the run. A probe looks at the files itself.
    pub fn is_faithful(&self) -> bool {
        let mut tasks = self.project.workflow.task_ids();
        self.substitutes().is_empty() || !tasks.any(|task| self.project.has_probes(task))
    }

    /// If this fails, the user's data is as it was.
    pub fn stage<'a>(&'a self, writer: &'a Writer) -> Result<Stage<'a>> {
        let (root, real, files) = (writer.root(), &self.trial.real, self.files());
        if !self.is_resumed {
            // What the upgrade has found out cannot be verified once the outputs are aside.
            real.journal.compact(root)?;
            Trial::begin(root, real.name(), self.profile(), &real.journal)?;
        }
        self.trial.set_aside(writer, &self.orphans, &files)?;
        let swap = writer.swaps().substitute(root, self.substitutes(), &files);
        files.save_cache(root);
        Ok(Stage { preview: self, writer, swap: swap? })
    }

    /// For when the substitutes are in place: through a stage, or for the jobs of an earlier flo.
    pub fn open_in_place(&self) -> Result<Project> {
        let Self { project: previewed, trial, .. } = self;
        let root = Root::open(previewed.root.path())?.in_trial();
        let (file, meter) = (Arc::clone(&previewed.file), previewed.files.meter().clone());
        let mut project = Project::open(Glance::through(root, file, meter)?)?;
        project.trial = Some(Arc::clone(trial));
        if self.is_faithful() {
            project.facts = Arc::clone(&previewed.facts);
        }
        project.consulting_as(previewed)
    }

    /// With the caches as the last user has left them.
    fn files(&self) -> Files {
        Files::new(self.project.files.meter().clone())
    }
}

impl Stage<'_> {
    /// Brings the originals back, unless jobs on a cluster go on with the substitutes. A substitute
    /// that something has changed goes to the trash.
    pub fn end(self) -> Result<Vec<Shelved>> {
        if self.writer.has_jobs() {
            return Ok(Vec::new());
        }
        let files = self.preview.files();
        let undone = self.swap.undo(Some(&files), Leftovers::Trash)?;
        files.save_cache(self.writer.root());
        Ok(undone.leftovers)
    }
}
