//! The last bytes that a command has printed, in case it fails. They cost one copy until then, and
//! are there also when the disk has no room for a log.

use std::collections::VecDeque;

use super::plain::Plain;
use super::tail::Tail;

const KEPT: usize = 16 << 10;

#[derive(Default)]
pub(super) struct Recent {
    bytes: VecDeque<u8>,
    is_cut: bool,
}

impl Recent {
    pub(super) fn push(&mut self, bytes: &[u8]) {
        let excess = (self.bytes.len() + bytes.len()).saturating_sub(KEPT);
        let old = excess.min(self.bytes.len());
        self.bytes.drain(..old);
        self.bytes.extend(&bytes[excess - old..]);
        self.is_cut |= excess > 0;
    }

    /// Up to `most`, without colour.
    pub(super) fn into_lines(self, most: usize) -> Vec<String> {
        let bytes = Vec::from(self.bytes);
        let mut bytes = bytes.trim_ascii_end();
        if let Some(end) = memchr::memchr(b'\n', bytes).filter(|_| self.is_cut) {
            bytes = &bytes[end + 1..];
        }
        let mut tail = Tail::default();
        tail.push(&Plain::default().of(bytes));
        let mut lines: Vec<_> = tail.to_string().lines().map(str::to_owned).collect();
        lines.split_off(lines.len().saturating_sub(most))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn whole_lines_are_left_however_the_output_arrives() {
        let line = |number| format!("{number:999}");
        let text: String = (1..=100).map(|number| line(number) + "\n").collect();
        for piece in [7, KEPT, 10 * KEPT] {
            let mut recent = Recent::default();
            text.as_bytes().chunks(piece).for_each(|piece| recent.push(piece));
            assert_eq!(recent.into_lines(100), Vec::from_iter((85..=100).map(line)));
        }
    }
}
