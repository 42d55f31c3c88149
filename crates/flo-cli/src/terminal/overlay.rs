//! Puts the live lines on the terminal, and takes them off.
//!
//! The cursor stays where the next text belongs, and the lines go below it. Erasing from the cursor
//! on then never hits what somebody else has written.

use rustix::process::getpgrp;
use rustix::stdio::stdout;
use rustix::termios::{LocalModes, tcgetattr, tcgetpgrp, tcgetwinsize};

use super::canvas::Line;

const ERASE_BELOW: &str = "\x1b[J";
const ERASE_RIGHT: &str = "\x1b[K";
/// Scrolls if need be, and unlike a line feed keeps the column.
const DOWN: &str = "\x1bD";
/// The system cuts a write at each line feed, and Ctrl-C or Ctrl-Z drops the pieces that are under
/// way. That would leave the cursor among the lines, which could then not be erased.
const NEXT_LINE: &str = "\x1bE";
const SAVE_CURSOR: &str = "\x1b7";
const RESTORE_CURSOR: &str = "\x1b8";

/// The codes that draw some lines, and those that erase them again.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Overlay {
    pub(super) draw: String,
    pub(super) erase: String,
}

impl Overlay {
    pub(super) fn below_cursor(lines: Vec<Line>) -> Self {
        let (rows, columns) = room();
        let lines: String = (lines.into_iter().take(rows.into()))
            .map(|line| format!("{NEXT_LINE}{}{ERASE_RIGHT}", line.render(columns)))
            .collect();
        let height = lines.matches(NEXT_LINE).count();
        if height == 0 {
            return Self::default();
        }
        let make_room = format!("{}\x1b[{height}A", DOWN.repeat(height));
        let draw = format!("{make_room}{SAVE_CURSOR}{lines}{RESTORE_CURSOR}");
        Self { draw, erase: ERASE_BELOW.to_owned() }
    }

    /// For when a signal may end flo on the spot, which would leave the shell's prompt on top of
    /// anything below the cursor.
    pub(super) fn before_cursor(line: Line) -> Self {
        Self { draw: line.render(room().1), erase: format!("\r{ERASE_BELOW}") }
    }
}

/// After `flo run &` or `bg`, the last lines of the terminal are the shell's.
pub(super) fn is_in_background() -> bool {
    tcgetpgrp(stdout()).is_ok_and(|foreground| foreground != getpgrp())
}

/// By a command that asks for a password, or has the whole screen. A redraw would disturb it.
pub(super) fn is_taken_over() -> bool {
    let usual = LocalModes::ICANON | LocalModes::ECHO;
    tcgetattr(stdout()).is_ok_and(|modes| !modes.local_modes.contains(usual))
}

/// The rows and columns that the lines may take.
fn room() -> (u16, u16) {
    let size = tcgetwinsize(stdout()).ok().filter(|size| size.ws_row > 0 && size.ws_col > 0);
    let (rows, columns) = size.map_or((24, 80), |size| (size.ws_row, size.ws_col));
    (rows / 2, (columns - 1).max(1))
}
