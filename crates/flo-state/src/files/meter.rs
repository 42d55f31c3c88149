//! How far long work on files has come, for a display to poll.

use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

/// Clones share their counts.
#[derive(Clone, Debug, Default)]
pub struct Meter(Arc<Counts>);

#[derive(Debug, Default)]
struct Counts {
    done: AtomicU64,
    total: AtomicU64,
}

impl Meter {
    /// The bytes done, and the bytes taken on. They are equal while there is no work.
    pub fn read(&self) -> (u64, u64) {
        (self.0.done.load(Relaxed), self.0.total.load(Relaxed))
    }

    pub fn begin(&self, bytes: u64) -> Metered<'_> {
        self.0.total.fetch_add(bytes, Relaxed);
        Metered { counts: &self.0, expected: bytes, done: AtomicU64::new(0) }
    }
}

/// One piece of work. However it ends, it counts as done once it is dropped.
#[derive(Debug)]
pub struct Metered<'a> {
    counts: &'a Counts,
    expected: u64,
    done: AtomicU64,
}

impl Metered<'_> {
    pub fn advance(&self, bytes: u64) {
        let left = self.expected.saturating_sub(self.done.fetch_add(bytes, Relaxed));
        self.counts.done.fetch_add(bytes.min(left), Relaxed);
    }
}

impl Drop for Metered<'_> {
    fn drop(&mut self) {
        self.advance(self.expected);
    }
}
