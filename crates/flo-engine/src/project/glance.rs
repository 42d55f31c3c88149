//! As much of a project as it takes to tell that nothing has changed.
//!
//! When every task is in sync by a precedent, that follows from the workflow file, `state.csv` and
//! the stamps of the declared paths. A [`Seal`] notes those, and until one of them changes flo
//! needs no record and no graph.

use std::path::Path;

use flo_spec::{Workflow, WorkflowFile};
use flo_state::{CacheFile, Files, Journal, Meter, Root};
use tracing::debug;

use super::FirstLook;
use super::caches::Caches;
use crate::Result;

#[derive(Debug)]
pub struct Glance<'a> {
    pub(super) file: &'a WorkflowFile,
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

/// It holds for one workflow file and one `state.csv`, and has the hash of a [`FirstLook`].
#[derive(Debug)]
pub(crate) struct Seal(CacheFile);

impl<'a> Glance<'a> {
    /// Changes nothing on the disk but caches. Hashing shows in `meter`.
    pub fn at(file: &'a WorkflowFile, meter: Meter) -> Result<Self> {
        let root = Root::open(&file.location().root)?;
        let (files, caches) = (Files::new(meter), Caches::of(&root, file));
        let records = files.vouching_stamp(&root, Path::new(Journal::PATH));
        let seal = records.and_then(|stamp| caches.for_text("seal", &stamp.to_bytes())).map(Seal);
        let sealed = seal.as_ref().and_then(|seal| seal.0.read(&root));

        let (plan, journal) = rayon::join(
            || caches.workflow(&root, file, |workflow| FirstLook::of(&root, &workflow.paths)),
            || sealed.is_none().then(|| Journal::load(&root)).transpose(),
        );
        let ((workflow, first_look), journal) = (plan?, journal?);
        let is_sealed = sealed.is_some_and(|hash| *hash == first_look.hash());
        debug!(tasks = workflow.tasks.len(), is_sealed, "had a glance");
        Ok(Self { file, root, files, caches, workflow, first_look, journal, seal, is_sealed })
    }

    /// Whether every task is in sync for certain. If not, it takes a `Project` to tell.
    pub fn is_in_sync(&self) -> bool {
        self.is_sealed
    }
}

impl Seal {
    pub(crate) fn set(&self, root: &Root, first_look: &FirstLook) {
        self.0.write(root, &first_look.hash());
    }
}
