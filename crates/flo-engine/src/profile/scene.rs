//! What profiles have done to a project's files, and how those would be without that.

use std::path::Path;

use flo_spec::TaskId;
use flo_state::{Claims, Pending, Result, Role, Root, Trial};

use crate::Project;

#[derive(Debug)]
pub struct Scene {
    root: Root,
    pending: Pending,
    trial: Option<Trial>,
    /// With those of the attempts that have not ended.
    displaced: Claims,
}

impl Scene {
    pub fn of(root: &Path) -> Result<Self> {
        let root = Root::open(root)?;
        let (pending, trial) = (Pending::load(&root)?.unwrap_or_default(), Trial::load(&root)?);
        let mut displaced = trial.as_ref().map(Trial::claims).unwrap_or_default();
        pending.add_claims(&mut displaced);
        Ok(Self { root, pending, trial, displaced })
    }

    pub fn trial(&self) -> Option<&Trial> {
        self.trial.as_ref()
    }

    /// The paths at which substitutes stand, since a run with a profile is going on or was killed.
    pub fn substituted(&self) -> Vec<&Path> {
        self.pending.substituted()
    }

    /// Whether a task's result is not the real one, until the trial ends.
    pub fn has_displaced(&self, project: &Project, task: TaskId) -> bool {
        let mut outputs = project.workflow[task].outputs.iter();
        self.trial.is_some()
            && (self.displaced.has_task(project.key(task))
                || outputs.any(|&output| self.displaced.has_output(project.path(output).as_ref())))
    }

    /// It sees the files as a run without a profile would find them.
    pub fn real_root(&self) -> Result<Root> {
        let mut root = self.with_originals()?;
        self.trial.iter().try_for_each(|trial| trial.imagine_ended(&mut root))?;
        self.pending.imagine_undone(Role::Trial, &mut root)?;
        Ok(root)
    }

    /// The same for a run of this workflow file with this profile, with what is its trial's by then.
    pub(super) fn trial_root(
        &self,
        workflow: &str,
        profile: &str,
    ) -> Result<(Root, Option<Claims>)> {
        if let Some(trial) = self.trial.as_ref().filter(|trial| trial.is_of(workflow, profile)) {
            return Ok((self.with_originals()?.in_trial(), Some(trial.claims())));
        }
        let mut root = self.real_root()?;
        Trial::imagine_begun(&mut root);
        Ok((root.in_trial(), None))
    }

    fn with_originals(&self) -> Result<Root> {
        let mut root = self.root.try_clone()?;
        self.pending.imagine_undone(Role::Substitute, &mut root)?;
        Ok(root)
    }
}
