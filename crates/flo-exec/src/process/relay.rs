//! Passes on what a child prints.

use std::io::{self, ErrorKind, PipeReader, Read};
use std::thread;
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::io::ioctl_fionread;
use tracing::debug;

const CHUNK: usize = 64 << 10;

pub(crate) struct Relay<'a> {
    /// Each until all its writers have closed it.
    streams: Vec<Stream<'a>>,
}

/// A pipe, and where its content goes.
pub(crate) struct Stream<'a> {
    pub(crate) pipe: PipeReader,
    pub(crate) output: &'a mut dyn FnMut(&[u8]),
}

impl<'a> Relay<'a> {
    pub(crate) fn new(streams: impl Into<Vec<Stream<'a>>>) -> Self {
        Self { streams: streams.into() }
    }

    pub(crate) fn is_open(&self) -> bool {
        !self.streams.is_empty()
    }

    /// Returns early when the last pipe closes.
    pub(crate) fn pass_on_for(&mut self, time: Duration) {
        let deadline = Instant::now() + time;
        while self.is_open()
            && let Some(left) = deadline.checked_duration_since(Instant::now())
        {
            let mut is_ready = self.ready_within(left).into_iter();
            self.streams
                .retain_mut(|it| is_ready.next() != Some(true) || it.pass_on_chunk().is_some());
        }
    }

    /// Lets up to `time` go by without spinning, even if the pipes are closed already.
    pub(crate) fn wait(&mut self, time: Duration) {
        if self.is_open() { self.pass_on_for(time) } else { thread::sleep(time) }
    }

    /// Passes on what has been printed so far, however long that takes and however much follows.
    pub(crate) fn catch_up(&mut self) {
        self.streams.retain_mut(|stream| stream.catch_up().is_some());
    }

    /// Drops what a daemon prints from now on. A closed pipe would kill it at its next line.
    pub(crate) fn discard_rest(self) {
        for Stream { mut pipe, .. } in self.streams {
            let discard = move || io::copy(&mut pipe, &mut io::sink());
            if let Err(error) = thread::Builder::new().name("discard".into()).spawn(discard) {
                debug!(%error, "closing a daemon's output");
            }
        }
    }

    /// For each stream, whether it can be read.
    fn ready_within(&self, time: Duration) -> Vec<bool> {
        let pipes = self.streams.iter().map(|stream| PollFd::new(&stream.pipe, PollFlags::IN));
        let mut pipes: Vec<_> = pipes.collect();
        // If a signal cuts this short, none is ready.
        let _ = poll(&mut pipes, Some(&Timespec::try_from(time).unwrap_or_default()));
        pipes.iter().map(|pipe| !pipe.revents().is_empty()).collect()
    }
}

impl Stream<'_> {
    /// `None` if the pipe is closed.
    fn catch_up(&mut self) -> Option<()> {
        let mut owed = ioctl_fionread(&self.pipe).unwrap_or(0);
        while owed > 0 {
            owed = owed.saturating_sub(self.pass_on_chunk()? as u64);
        }
        Some(())
    }

    /// The chunk's length, or `None` if the pipe is closed.
    fn pass_on_chunk(&mut self) -> Option<usize> {
        let mut chunk = [0; CHUNK];
        match self.pipe.read(&mut chunk) {
            Ok(length @ 1..) => {
                (self.output)(&chunk[..length]);
                Some(length)
            }
            Err(error) if error.kind() == ErrorKind::Interrupted => Some(0),
            Ok(0) | Err(_) => None,
        }
    }
}
