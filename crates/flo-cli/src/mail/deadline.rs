//! Bounds a whole exchange. A socket's timeouts would leave out the name lookup, and would start
//! afresh with each byte that a slow server sends.

use std::sync::mpsc;
use std::time::{Duration, Instant};
use std::{io, thread};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Deadline {
    start: Instant,
    pub(super) allowed: Duration,
}

impl Deadline {
    pub(super) fn after(allowed: Duration) -> Self {
        Self { start: Instant::now(), allowed }
    }

    /// The result of `work`, or none if that comes too late. It is then left to end with flo.
    pub(super) fn run<T: Send + 'static>(
        self,
        work: impl FnOnce() -> T + Send + 'static,
    ) -> io::Result<Option<T>> {
        let Some(left) = self.allowed.checked_sub(self.start.elapsed()) else { return Ok(None) };
        let (done, result) = mpsc::channel();
        thread::Builder::new().name("mail".into()).spawn(move || done.send(work()))?;
        Ok(result.recv_timeout(left).ok())
    }
}
