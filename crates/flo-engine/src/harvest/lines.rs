//! Makes lines of output that comes in pieces, as a terminal would show them.

use anstream::adapter::strip_bytes;

/// A longer line is passed over: a part of it could give a part of a value.
const LONGEST: usize = 1 << 20;
const ESCAPE: u8 = 0x1b;
const BACKSPACE: u8 = 0x08;

#[derive(Debug, Default)]
pub(super) struct Lines {
    /// The start of a line whose end has not come yet.
    open: Vec<u8>,
    is_too_long: bool,
    /// Whether the line has begun at a carriage return.
    is_redrawn: bool,
}

impl Lines {
    /// A carriage return ends a line too, since a progress bar draws each of its states after one.
    /// `take` is told whether a line has begun so. It may be spared the lines that lie within the
    /// `dull_length` of a text.
    pub(super) fn push(
        &mut self,
        mut bytes: &[u8],
        dull_length: Option<fn(&[u8]) -> usize>,
        mut take: impl FnMut(&[u8], bool),
    ) {
        let is_plain = memchr::memchr2(ESCAPE, BACKSPACE, bytes).is_none();
        while let Some(end) = memchr::memchr2(b'\n', b'\r', bytes) {
            let (line, is_redrawn) = (&bytes[..end], self.is_redrawn);
            let mut take = |line: &[u8]| take(line, is_redrawn);
            if !self.open.is_empty() || self.is_too_long || line.len() > LONGEST {
                self.extend(line);
                take_without_codes(&std::mem::take(self).open, take);
            } else if !is_plain {
                take_without_codes(line, take);
            } else if !line.is_empty() {
                take(line);
            }
            let dull =
                dull_length.filter(|_| is_plain).map(|of| &bytes[end..][..of(&bytes[end..])]);
            let end = end + dull.and_then(|it| memchr::memrchr2(b'\n', b'\r', it)).unwrap_or(0);
            self.is_redrawn = bytes[end] == b'\r';
            bytes = &bytes[end + 1..];
        }
        self.extend(bytes);
    }

    pub(super) fn finish(self, mut take: impl FnMut(&[u8], bool)) {
        take_without_codes(&self.open, |line| take(line, self.is_redrawn));
    }

    fn extend(&mut self, bytes: &[u8]) {
        self.is_too_long |= self.open.len() + bytes.len() > LONGEST;
        if self.is_too_long { self.open = Vec::new() } else { self.open.extend_from_slice(bytes) }
    }
}

/// Some progress bars go back with backspaces.
fn take_without_codes(line: &[u8], mut take: impl FnMut(&[u8])) {
    for part in line.split(|&byte| byte == BACKSPACE).filter(|part| !part.is_empty()) {
        if part.contains(&ESCAPE) {
            // The stripper would take the byte after a stray one for its continuation.
            take(&strip_bytes(String::from_utf8_lossy(part).as_bytes()).into_vec());
        } else {
            take(part);
        }
    }
}
