//! The caller's view of a download: its progress, and the say over whether it goes on.

use std::cell::Cell;
use std::io::{self, Read};
use std::path::Path;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use flo_state::Meter;

use crate::error::{Error, Result};

/// The longest that anything blocks before the watcher is asked again.
pub(crate) const TICK: Duration = Duration::from_millis(50);
pub(crate) const BUFFER_SIZE: usize = 64 << 10;

/// Is only called on the thread that called [`download`](crate::download).
pub trait Watcher {
    /// Polled often, also while connecting, while the server is silent and between retries. Once
    /// it is true, the download ends with [`Error::Stopped`].
    fn must_stop(&self) -> bool;

    /// A transfer failed and is about to be tried again.
    fn retrying(&self, cause: &Error, wait: Duration);

    /// Something that is no directory already stands at this absolute path, where the download
    /// must write, or a directory stands where a file must go. On `Ok` it has been moved away.
    fn make_way(&self, path: &Path) -> io::Result<()>;
}

pub(crate) struct Watch<'a> {
    watcher: &'a dyn Watcher,
    pub(crate) meter: &'a Meter,
    has_stopped: Cell<bool>,
}

impl<'a> Watch<'a> {
    pub(crate) fn new(watcher: &'a dyn Watcher, meter: &'a Meter) -> Self {
        Self { watcher, meter, has_stopped: Cell::new(false) }
    }

    pub(crate) fn has_stopped(&self) -> bool {
        self.has_stopped.get()
    }

    pub(crate) fn go_on(&self) -> Result<()> {
        self.has_stopped.set(self.has_stopped() || self.watcher.must_stop());
        if self.has_stopped() { Err(Error::Stopped) } else { Ok(()) }
    }

    pub(crate) fn wait_to_retry(&self, cause: &Error, wait: Duration) -> Result<()> {
        self.go_on()?;
        self.watcher.retrying(cause, wait);
        let start = Instant::now();
        while let Some(left) = wait.checked_sub(start.elapsed()) {
            thread::sleep(left.min(TICK));
            self.go_on()?;
        }
        Ok(())
    }

    /// For `work` that cannot be interrupted. After a stop, its thread is left to end by itself.
    pub(crate) fn wait_for<T: Send + 'static>(
        &self,
        work: impl FnOnce() -> io::Result<T> + Send + 'static,
    ) -> io::Result<T> {
        let (sender, receiver) = mpsc::channel();
        thread::Builder::new().spawn(move || drop(sender.send(work())))?;
        loop {
            match receiver.recv_timeout(TICK) {
                Ok(outcome) => return outcome,
                Err(RecvTimeoutError::Timeout) => self.go_on().map_err(io::Error::other)?,
                Err(lost) => return Err(io::Error::other(lost)),
            }
        }
    }

    /// Has whatever stands at `path` moved away.
    pub(crate) fn clear(&self, path: &Path) -> Result<()> {
        match path.symlink_metadata() {
            Ok(_) => self.watcher.make_way(path),
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(()),
            Err(error) => Err(error),
        }
        .map_err(Error::disk(path))
    }

    /// Hands all of `source` to `sink`. Unlike [`io::copy`], it tells whose fault an error is.
    pub(crate) fn pour(
        &self,
        mut source: impl Read,
        unreadable: impl Fn(io::Error) -> Error,
        mut sink: impl FnMut(&[u8]) -> Result<()>,
    ) -> Result<()> {
        let mut buffer = vec![0; BUFFER_SIZE];
        loop {
            self.go_on()?;
            match source.read(&mut buffer) {
                Ok(0) => return Ok(()),
                Ok(count) => sink(&buffer[..count])?,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(unreadable(error)),
            }
        }
    }
}
