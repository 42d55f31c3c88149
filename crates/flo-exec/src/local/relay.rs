//! Passes on what a job prints.

use std::io::{self, ErrorKind, PipeReader, Read};
use std::thread;
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::io::ioctl_fionread;
use tracing::debug;

const CHUNK: usize = 32 << 10;

pub(super) struct Relay<'a> {
    /// Until all writers have closed it.
    pipe: Option<PipeReader>,
    output: &'a mut dyn FnMut(&[u8]),
}

impl<'a> Relay<'a> {
    pub(super) fn new(pipe: PipeReader, output: &'a mut dyn FnMut(&[u8])) -> Self {
        Self { pipe: Some(pipe), output }
    }

    pub(super) fn is_open(&self) -> bool {
        self.pipe.is_some()
    }

    /// Returns early when the pipe closes.
    pub(super) fn pass_on_for(&mut self, time: Duration) {
        let deadline = Instant::now() + time;
        while let Some(pipe) = &self.pipe
            && let Some(left) = deadline.checked_duration_since(Instant::now())
        {
            if is_ready_within(pipe, left) {
                self.pass_on_chunk();
            }
        }
    }

    /// Passes on what has been printed so far, however long that takes and however much follows.
    pub(super) fn catch_up(&mut self) {
        let mut owed = self.pipe.as_ref().and_then(|pipe| ioctl_fionread(pipe).ok()).unwrap_or(0);
        while owed > 0 && self.is_open() {
            owed = owed.saturating_sub(self.pass_on_chunk() as u64);
        }
    }

    /// Drops what a daemon prints from now on. A closed pipe would kill it at its next line.
    pub(super) fn discard_rest(self) {
        let Some(mut pipe) = self.pipe else { return };
        let discard = move || io::copy(&mut pipe, &mut io::sink());
        if let Err(error) = thread::Builder::new().name("discard".into()).spawn(discard) {
            debug!(%error, "closing a daemon's output");
        }
    }

    fn pass_on_chunk(&mut self) -> usize {
        let Some(pipe) = &mut self.pipe else { return 0 };
        let mut chunk = [0; CHUNK];
        match pipe.read(&mut chunk) {
            Ok(length @ 1..) => {
                (self.output)(&chunk[..length]);
                return length;
            }
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Ok(0) | Err(_) => self.pipe = None,
        }
        0
    }
}

fn is_ready_within(pipe: &PipeReader, time: Duration) -> bool {
    let timeout = Timespec::try_from(time).unwrap_or_default();
    poll(&mut [PollFd::new(pipe, PollFlags::IN)], Some(&timeout)).is_ok_and(|ready| ready > 0)
}
