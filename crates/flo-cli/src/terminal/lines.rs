//! Cuts a command's output into labelled lines, so that no line mixes two tasks.

/// A longer line is broken here, so that memory stays bounded.
const LONGEST_LINE: usize = 1 << 20;

#[derive(Debug)]
pub(super) struct LabelledLines {
    label: String,
    unfinished: Vec<u8>,
}

impl LabelledLines {
    pub(super) fn new(label: String) -> Self {
        Self { label, unfinished: Vec::new() }
    }

    /// Passes on the lines that `bytes` completes, in batches of bounded size.
    pub(super) fn push(&mut self, bytes: &[u8], mut emit: impl FnMut(&[u8])) {
        let mut batch = Vec::new();
        let mut rest = bytes;
        while !rest.is_empty() {
            let piece;
            (piece, rest) =
                rest.split_at(memchr::memchr(b'\n', rest).map_or(rest.len(), |at| at + 1));
            self.unfinished.extend(piece);
            if piece.ends_with(b"\n") || self.unfinished.len() >= LONGEST_LINE {
                self.end_line(&mut batch);
            }
            if batch.len() >= LONGEST_LINE {
                emit(&std::mem::take(&mut batch));
            }
        }
        if !batch.is_empty() {
            emit(&batch);
        }
    }

    /// Passes on a last line that has no end.
    pub(super) fn finish(&mut self, emit: impl FnMut(&[u8])) {
        if !self.unfinished.is_empty() {
            self.push(b"\n", emit);
        }
    }

    /// flo's own lines about the task.
    pub(super) fn label(&self, text: &str) -> String {
        let lines: Vec<_> = text.split('\n').map(|line| format!("{}{line}", self.label)).collect();
        lines.join("\n")
    }

    fn end_line(&mut self, batch: &mut Vec<u8>) {
        let line = self.unfinished.strip_suffix(b"\n").unwrap_or(&self.unfinished);
        // A carriage return would overwrite the label, so each state of a progress bar gets its own.
        let (line, mut start) = (line.strip_suffix(b"\r").unwrap_or(line), 0);
        for end in memchr::memchr_iter(b'\r', line).chain([line.len()]) {
            batch.extend(self.label.as_bytes());
            batch.extend(&line[std::mem::replace(&mut start, end + 1)..end]);
            batch.push(b'\r');
        }
        batch.pop();
        batch.push(b'\n');
        self.unfinished.clear();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labelled(pieces: &[&[u8]]) -> String {
        let (mut lines, mut out) = (LabelledLines::new("[a] ".into()), Vec::new());
        pieces.iter().for_each(|piece| lines.push(piece, |batch| out.extend(batch)));
        lines.finish(|batch| out.extend(batch));
        String::from_utf8(out).unwrap()
    }

    #[test]
    fn pieces_become_whole_lines() {
        assert_eq!(labelled(&[b"on", b"e\n\ntw", b"o"]), "[a] one\n[a] \n[a] two\n");
    }

    #[test]
    fn a_progress_bar_keeps_its_label() {
        assert_eq!(labelled(&[b"1%\r2%\r\n"]), "[a] 1%\r[a] 2%\n");
    }

    #[test]
    fn an_endless_line_is_broken() {
        let piece = vec![b'x'; LONGEST_LINE / 2];
        assert_eq!(labelled(&[&piece[..]; 5]).lines().count(), 3);
    }
}
