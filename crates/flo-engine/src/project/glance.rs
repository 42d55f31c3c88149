//! As much of a project as it takes to tell that nothing has changed.
//!
//! When every task is in sync by a precedent, that follows from the checked workflow, `state.csv`
//! and the stamps of the declared paths. A [`Seal`] notes those, and until one of them changes flo
//! needs no record and no graph.

use std::path::Path;
use std::sync::{Arc, OnceLock};

use flo_spec::{Surroundings, TaskId, Workflow, WorkflowFile};
use flo_state::{CacheFile, Files, Journal, Meter, Root};
use tracing::debug;

use super::caches::Caches;
use super::threads::join_if;
use super::{FirstLook, orphans};
use crate::Result;

#[derive(Debug)]
pub struct Glance {
    pub(super) file: Arc<WorkflowFile>,
    pub(super) root: Root,
    pub(super) files: Files,
    pub(super) caches: Caches,
    pub(super) workflow: Workflow,
    pub(super) first_look: FirstLook,
    /// Not loaded if it is as it was at the seal.
    pub(super) journal: Option<Journal>,
    /// `None` while the stamp of `state.csv` does not vouch for its content.
    pub(super) seal: Option<Seal>,
    is_sealed: bool,
}

/// It holds for one workflow file and one `state.csv`. It has the hash of the answers that the
/// workflow came from, and that of a [`FirstLook`].
#[derive(Debug)]
pub(crate) struct Seal(CacheFile);

impl Glance {
    /// Changes nothing on the disk but caches. Hashing shows in `meter`.
    pub fn at(file: Arc<WorkflowFile>, meter: Meter) -> Result<Self> {
        Self::through(Root::open(&file.location().root)?, file, meter)
    }

    /// The same, at the files as `root` sees them.
    pub fn through(root: Root, file: Arc<WorkflowFile>, meter: Meter) -> Result<Self> {
        let location = file.location();
        let (files, caches) = (Files::new(meter), Caches::of(&root, &file));
        let records = files.vouching_stamp(&root, Path::new(Journal::PATH));
        let records = records.filter(|_| !root.is_in_trial());
        let seal = records.and_then(|stamp| caches.for_text("seal", &stamp.to_bytes())).map(Seal);
        let sealed = seal.as_ref().and_then(|seal| seal.get(&root));

        let journal = OnceLock::new();
        let load_journal = || journal.get_or_init(|| Journal::load(&root)).as_ref().ok();
        let past_outputs =
            || load_journal().map(|it| past_outputs(it, &location.name)).unwrap_or_default();
        let surroundings = Surroundings { disk: &root, past_outputs: &past_outputs, included: &[] };
        let look = |workflow: &Workflow| FirstLook::of(&root, &workflow.paths);
        let (plan, _) = join_if(
            sealed.is_none(),
            || {
                caches.workflow(
                    &root,
                    &file,
                    surroundings,
                    sealed.map(|(answers, _)| answers),
                    look,
                )
            },
            || sealed.is_none().then(load_journal),
        );
        let ((workflow, first_look), journal) = (plan?, journal.into_inner().transpose()?);
        let is_sealed = sealed.is_some_and(|it| it == (workflow.answers.hash(), first_look.hash()));
        debug!(tasks = workflow.tasks.len(), is_sealed, "had a glance");
        Ok(Self { file, root, files, caches, workflow, first_look, journal, seal, is_sealed })
    }

    /// Whether every task is in sync for certain. If not, it takes a `Project` to tell.
    pub fn is_in_sync(&self) -> bool {
        self.is_sealed
    }

    pub fn workflow(&self) -> &Workflow {
        &self.workflow
    }

    /// Unless all is in sync, a run may bring back the items of some.
    pub fn orphans(&self) -> Vec<&str> {
        orphans::present(&self.root, &self.workflow)
    }

    /// Adds a task for each instance that has left some of the sorted `orphans`. Such a task can only be cleaned.
    pub fn adopt(&mut self, orphans: &[String]) -> Result<Vec<TaskId>> {
        let journal = self.journal.take().map_or_else(|| Journal::load(&self.root), Ok)?;
        let journal = self.journal.insert(journal);
        Ok(orphans::adopt(
            &self.root,
            &mut self.workflow,
            journal,
            &self.file.location().name,
            orphans,
        ))
    }
}

pub(super) fn past_outputs(journal: &Journal, workflow: &str) -> Vec<String> {
    journal.records().instances(workflow).flat_map(|(_, outputs)| outputs).collect()
}

impl Seal {
    pub(crate) fn set(&self, root: &Root, workflow: &Workflow, first_look: &FirstLook) {
        self.0.store(root, &(workflow.answers.hash(), first_look.hash()));
    }

    fn get(&self, root: &Root) -> Option<(u128, u128)> {
        self.0.load(root)
    }
}
