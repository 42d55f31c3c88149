//! Writes to stdout or stderr, whose reader may be slow, stalled or gone.

use std::io::IsTerminal;
use std::os::fd::BorrowedFd;

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::fs::{FileType, fstat};
use rustix::io::{Errno, retry_on_intr, write};
use rustix::pipe::PIPE_BUF;

/// How long a reader may take nothing, once flo has been asked to end.
const PATIENCE: Timespec = Timespec { tv_sec: 1, tv_nsec: 0 };

pub(super) struct Outlet {
    stream: BorrowedFd<'static>,
    has_reader: bool,
    is_given_up: bool,
}

impl Outlet {
    pub(super) fn new(stream: BorrowedFd<'static>) -> Self {
        let kind = fstat(stream).map(|stat| FileType::from_raw_mode(stat.st_mode));
        let has_reader =
            matches!(kind, Ok(FileType::Fifo | FileType::Socket)) || stream.is_terminal();
        Self { stream, has_reader, is_given_up: false }
    }

    /// What cannot be written is dropped: the work goes on, and the log has it all.
    pub(super) fn write(&mut self, mut bytes: &[u8], is_interrupted: impl Fn() -> bool) {
        // A pipe with any room takes this much without blocking.
        let most = if self.has_reader { PIPE_BUF } else { usize::MAX };
        while !bytes.is_empty() && !self.is_given_up {
            if self.has_reader && self.is_stalled() {
                self.is_given_up = is_interrupted();
                continue;
            }
            match write(self.stream, &bytes[..bytes.len().min(most)]) {
                Ok(written @ 1..) => bytes = &bytes[written..],
                Err(Errno::INTR | Errno::AGAIN) => {}
                Ok(0) | Err(_) => return,
            }
        }
    }

    fn is_stalled(&self) -> bool {
        let mut stream = [PollFd::new(&self.stream, PollFlags::OUT)];
        retry_on_intr(|| poll(&mut stream, Some(&PATIENCE))) == Ok(0)
    }
}
