//! Has the database take in a long inbox while the tasks run, so that nobody waits for that at the end.

use std::thread::{self, JoinHandle};

use flo_state::{Meter, Root};

use super::PATIENCE;
use crate::History;

/// In bytes. A batch also grows with the inbox, since each rewrites pages all over the indexes.
const LEAST_BATCH: u64 = 512 << 10;

#[derive(Debug, Default)]
pub(super) struct Courier {
    /// The length of the inbox when it last set out.
    delivered: u64,
    errand: Option<JoinHandle<()>>,
}

impl Courier {
    /// The inbox has this `length` now.
    pub(super) fn heed(&mut self, length: u64, root: &Root) {
        let is_due = length - self.delivered >= LEAST_BATCH.max(length / 10);
        if is_due
            && self.errand.as_ref().is_none_or(JoinHandle::is_finished)
            && let Ok(root) = root.try_clone()
        {
            // To open it is to take all in. The recorder meets any error again, and reports it.
            let deliver = move || drop(History::create_within(&root, Meter::default(), PATIENCE));
            (self.delivered, self.errand) = (length, thread::Builder::new().spawn(deliver).ok());
        }
    }
}

impl Drop for Courier {
    fn drop(&mut self) {
        self.errand.take().map(JoinHandle::join);
    }
}
