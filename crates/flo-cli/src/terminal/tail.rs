//! The end of the log, kept in bounded memory as it is written. So it is there when the disk is
//! full or the log was never opened, and cannot be another run's.

use std::collections::VecDeque;
use std::fmt;

const LINES: usize = 100;
const LONGEST_LINE: usize = 2000;

#[derive(Debug, Default)]
pub(super) struct Tail {
    lines: VecDeque<Line>,
    unfinished: Line,
}

#[derive(Debug, Default)]
struct Line {
    start: Vec<u8>,
    is_cut: bool,
    /// After a carriage return: of a progress bar, only the last state is worth keeping.
    is_rewound: bool,
}

impl Tail {
    pub(super) fn push(&mut self, bytes: &[u8]) {
        let mut rest = bytes;
        if let Some(end) = memchr::memrchr_iter(b'\n', bytes).nth(LINES) {
            (rest, self.unfinished) = (&bytes[end + 1..], Line::default());
        }
        while let Some(end) = memchr::memchr(b'\n', rest) {
            self.unfinished.push(&rest[..end]);
            if self.lines.len() == LINES {
                self.lines.pop_front();
            }
            self.lines.push_back(std::mem::take(&mut self.unfinished));
            rest = &rest[end + 1..];
        }
        self.unfinished.push(rest);
    }
}

impl Line {
    fn push(&mut self, bytes: &[u8]) {
        for (place, state) in bytes.split(|&byte| byte == b'\r').enumerate() {
            self.is_rewound |= place > 0;
            if self.is_rewound && !state.is_empty() {
                *self = Self::default();
            }
            let room = LONGEST_LINE - self.start.len();
            self.start.extend(state.iter().take(room));
            self.is_cut |= state.len() > room;
        }
    }
}

impl fmt::Display for Tail {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let unfinished = Some(&self.unfinished).filter(|line| !line.start.is_empty());
        let lines: Vec<_> = self.lines.iter().chain(unfinished).collect();
        for line in &lines[lines.len().saturating_sub(LINES)..] {
            let text = String::from_utf8_lossy(&line.start);
            // Half a word may be half a password, which could not be masked.
            match (line.is_cut, text.rsplit_once(' ')) {
                (false, _) => writeln!(f, "{text}")?,
                (true, Some((words, _))) => writeln!(f, "{words} [...]")?,
                (true, None) => writeln!(f, "{text} [...]")?,
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn tail(text: &str, piece: usize) -> String {
        let mut tail = Tail::default();
        text.as_bytes().chunks(piece).for_each(|piece| tail.push(piece));
        tail.to_string()
    }

    #[test]
    fn the_last_lines_are_the_same_however_the_text_arrives() {
        let lines = |first| (first..=500).map(|n| format!("é {n}\n")).collect::<String>();
        for piece in [1, 7, 699, 700, 701, 1000, 9000] {
            assert_eq!(tail(&lines(1), piece), lines(401));
            assert_eq!(tail(lines(1).trim_end(), piece), lines(401));
        }
    }

    #[test]
    fn a_progress_bar_leaves_its_last_state() {
        for piece in [1, 100] {
            assert_eq!(tail("1%\r50%\r100%\r\ndone\r\n", piece), "100%\ndone\n");
        }
    }

    #[test]
    fn a_long_line_is_cut_after_a_word() {
        let text = format!("some words {}\nnext\n", "x".repeat(10 * LONGEST_LINE));
        assert_eq!(tail(&text, 999), "some words [...]\nnext\n");
    }
}
