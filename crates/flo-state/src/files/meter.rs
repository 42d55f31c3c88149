//! How far long work on files has come, for a display to poll, and whether it should go on.

use std::fmt;
use std::io::{self, Read};
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, OnceLock};

use parking_lot::RwLock;

/// Clones share their counts.
#[derive(Clone, Debug, Default)]
pub struct Meter(Arc<Counts>);

#[derive(Default)]
struct Counts {
    done: AtomicU64,
    total: AtomicU64,
    is_unwanted: OnceLock<Box<dyn Fn() -> bool + Send + Sync>>,
    /// Read-locked by all who insist.
    insisting: RwLock<()>,
}

impl fmt::Debug for Counts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} of {:?}", self.done, self.total)
    }
}

impl Meter {
    /// The bytes done, and the bytes taken on. They are equal while there is no work.
    pub fn read(&self) -> (u64, u64) {
        (self.0.done.load(Relaxed), self.0.total.load(Relaxed))
    }

    /// Hashing fails, as interrupted, while `is_unwanted`. Only the first call counts.
    pub fn give_up_when(&self, is_unwanted: impl Fn() -> bool + Send + Sync + 'static) {
        self.0.is_unwanted.get_or_init(|| Box::new(is_unwanted));
    }

    pub fn is_given_up(&self) -> bool {
        self.0.is_unwanted.get().is_some_and(|is_unwanted| is_unwanted())
    }

    /// No hashing is given up while `work` is being done.
    pub fn insist_on<T>(&self, work: impl FnOnce() -> T) -> T {
        let _insisting = self.0.insisting.read();
        work()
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
    pub(crate) fn may_go_on(&self) -> io::Result<()> {
        let Counts { is_unwanted, insisting, .. } = self.counts;
        if is_unwanted.get().is_some_and(|is_unwanted| is_unwanted()) && !insisting.is_locked() {
            return Err(io::ErrorKind::Interrupted.into());
        }
        Ok(())
    }

    pub fn advance(&self, bytes: u64) {
        let left = self.expected.saturating_sub(self.done.fetch_add(bytes, Relaxed));
        self.counts.done.fetch_add(bytes.min(left), Relaxed);
    }

    /// Advances by all that is read from `source`.
    pub fn reader(&self, source: impl Read) -> impl Read {
        Reader { source, progress: self }
    }
}

struct Reader<'a, R> {
    source: R,
    progress: &'a Metered<'a>,
}

impl<R: Read> Read for Reader<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.source.read(buffer).inspect(|&count| self.progress.advance(count as u64))
    }
}

impl Drop for Metered<'_> {
    fn drop(&mut self) {
        self.advance(self.expected);
    }
}
