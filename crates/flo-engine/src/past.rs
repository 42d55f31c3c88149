//! What a run asks of whoever keeps the earlier ones. It tells of its own through events.

use std::path::{Path, PathBuf};

use flo_state::{AttemptId, Digest, Record, Root, Store, TaskKey};

pub trait Past: Sync {
    /// Where replaced outputs go.
    fn store(&self) -> &Store;

    /// Whether a replaced output is worth a copy of any size.
    fn is_treasured(&self, content: &Digest) -> bool;

    /// How the task's next attempt is to begin.
    fn beginning(&self, task: TaskKey<'_>) -> Beginning;

    /// A result with this fingerprint that `fits`, if all of its outputs can be had.
    fn recall(&self, fingerprint: &Digest, fits: Fits<'_>) -> Option<Earlier>;
}

/// Judges a run by its record and its [by-products](crate::Conclusion::by_products).
pub type Fits<'a> = &'a dyn Fn(&Record, &[String]) -> bool;

#[derive(Clone, Copy, Debug, Default)]
pub struct Beginning {
    /// If it has one already, from its time in the queue.
    pub id: Option<AttemptId>,
    /// The stopped attempt whose partial outputs it starts with.
    pub resumes: Option<AttemptId>,
}

/// The result of an earlier run, with copies of its outputs that are ready to move into place.
#[derive(Debug)]
pub struct Earlier {
    pub run: AttemptId,
    pub record: Record,
    directory: PathBuf,
}

impl Earlier {
    /// Without the copies, which the caller makes.
    pub fn new(root: &Root, run: AttemptId, record: Record) -> Self {
        Self { run, record, directory: root.draft(&format!("outputs-{}", AttemptId::fresh())) }
    }

    /// For the copy of the output at this place in the record.
    pub fn place_of_output(&self, place: usize) -> PathBuf {
        self.directory.join(place.to_string())
    }

    pub fn place_of_series(&self) -> PathBuf {
        self.directory.join("series")
    }

    pub fn directory(&self) -> &Path {
        &self.directory
    }
}

impl Drop for Earlier {
    fn drop(&mut self) {
        let _or_gc_takes_it = flo_state::remove(&self.directory);
    }
}
