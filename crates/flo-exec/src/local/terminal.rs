//! flo's controlling terminal, whose modes a prompt changes and, if it is killed, leaves changed.

use std::fs::File;
use std::io;

use rustix::fs::{FileType, fstat};
use rustix::termios::{LocalModes, OptionalActions, Termios, tcgetattr, tcgetpgrp, tcsetattr};

use crate::tree::table::own_group;

#[derive(Debug)]
pub(super) struct Terminal(File);

/// The modes from before a job.
pub(super) struct SavedModes<'a> {
    terminal: &'a Terminal,
    /// Only if they were those for typing lines. Others belong to a pager or to the user's shell.
    modes: Option<Termios>,
}

impl Terminal {
    pub(super) fn open() -> Option<Self> {
        File::open("/dev/tty").ok().map(Self)
    }

    pub(super) fn save_modes(&self) -> SavedModes<'_> {
        let for_lines = LocalModes::ICANON | LocalModes::ECHO;
        let modes = tcgetattr(&self.0).ok().filter(|modes| modes.local_modes.contains(for_lines));
        SavedModes { terminal: self, modes }
    }

    fn is_in_foreground(&self) -> bool {
        tcgetpgrp(&self.0).is_ok_and(|foreground| Some(foreground) == own_group())
    }
}

impl SavedModes<'_> {
    pub(super) fn restore(self) {
        let Self { terminal, modes } = self;
        let Ok(mut present) = tcgetattr(&terminal.0) else { return };
        // Unlike a prompt for a password, a pager takes single keys.
        let takes_lines = present.local_modes.contains(LocalModes::ICANON);
        if !terminal.is_in_foreground() || !takes_lines && may_feed_a_pager() {
            return;
        }
        present.local_modes |= LocalModes::ECHO;
        if let Some(modes) = modes.or(takes_lines.then_some(present)) {
            // This fails if the terminal has been closed, and then nobody minds.
            let _ = tcsetattr(&terminal.0, OptionalActions::Now, &modes);
        }
    }
}

fn may_feed_a_pager() -> bool {
    fstat(io::stdout()).is_ok_and(|stat| FileType::from_raw_mode(stat.st_mode) == FileType::Fifo)
}
