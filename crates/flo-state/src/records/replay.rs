//! Reads the lines of `state.csv` back into records, past any damage.

use bytes::Bytes;

use super::{Records, row};

/// Lines of the file that could not be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Damage {
    pub first_line: usize,
    pub lines: usize,
}

/// `lines` are slices of `file`, and the first has the number `first_line`.
pub(super) fn replay(
    file: &Bytes,
    lines: &[&[u8]],
    first_line: usize,
) -> (Records, Option<Damage>) {
    let (mut records, mut damage) = (Records::with_capacity(lines.len()), None);
    for (number, line) in (first_line..).zip(lines).filter(|(_, line)| !line.is_empty()) {
        if records.apply(file.slice_ref(line)).is_none() {
            damage.get_or_insert(Damage { first_line: number, lines: 0 }).lines += 1;
            // An older record of the task must not stand in for the lost one.
            row::start_in_place_of(line).and_then(|start| records.apply(start.into()));
        }
    }
    (records, damage)
}
