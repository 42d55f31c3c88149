//! Asks the user for a yes or a no.

use std::io::{self, IsTerminal};

use rustix::event::{PollFd, PollFlags, Timespec, poll};

use super::screen::Stream;
use super::{Terminal, Volume};

/// A script's pipe may stay open and silent for ever.
const PATIENCE: Timespec = Timespec { tv_sec: 3, tv_nsec: 0 };

impl Terminal {
    /// `None` if there is nobody to answer.
    pub(crate) fn confirm(&self, question: &str) -> Option<bool> {
        self.screen.lock().write(
            Stream::Out,
            Volume::Quiet,
            format!("{question} [y/N] ").as_bytes(),
        );
        let (stdin, mut answer) = (io::stdin(), String::new());
        let is_typed = stdin.is_terminal();
        if !is_typed && poll(&mut [PollFd::new(&stdin, PollFlags::IN)], Some(&PATIENCE)) == Ok(0) {
            return None;
        }
        stdin.read_line(&mut answer).ok().filter(|&length| length > 0)?;
        // The terminal has echoed the line's end.
        self.screen.lock().is_mid_line = !is_typed;
        Some(matches!(&*answer.trim().to_lowercase(), "y" | "yes"))
    }
}
