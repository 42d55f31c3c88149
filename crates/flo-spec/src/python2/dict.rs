//! The order in which Python 2 lists a `dict`: that of the slots of its hash table.

use super::Source;

const FEWEST_SLOTS: usize = 8;

/// Takes the entries as written, each with the hash of its key.
pub(super) fn order<T>(written: Vec<(u64, T)>, source: Source) -> Vec<T> {
    // PyYAML fills one dict, and updates an empty one from that, which makes room in advance.
    let count = written.len();
    let room = if is_crowded(count, FEWEST_SLOTS) { 2 * count } else { 0 };
    let mut table = Table::filled(written).resized(room);
    if source == Source::Copied {
        table = Table::filled(table.entries());
    }
    table.entries().map(|(_, entry)| entry).collect()
}

fn is_crowded(entries: usize, slots: usize) -> bool {
    3 * entries >= 2 * slots
}

struct Table<T>(Vec<Option<(u64, T)>>);

impl<T> Table<T> {
    fn with_room_for(entries: usize) -> Self {
        let slots = (entries + 1).next_power_of_two().max(FEWEST_SLOTS);
        Self(std::iter::repeat_with(|| None).take(slots).collect())
    }

    /// As by one assignment after the other.
    fn filled(entries: impl IntoIterator<Item = (u64, T)>) -> Self {
        let mut table = Self::with_room_for(0);
        for (count, entry) in (1..).zip(entries) {
            table.insert(entry);
            if is_crowded(count, table.0.len()) {
                table = table.resized(if count > 50_000 { 2 * count } else { 4 * count });
            }
        }
        table
    }

    fn resized(self, room: usize) -> Self {
        let mut table = Self::with_room_for(room);
        self.entries().for_each(|entry| table.insert(entry));
        table
    }

    fn insert(&mut self, entry: (u64, T)) {
        let mask = self.0.len() as u64 - 1;
        let (mut slot, mut perturbation) = (entry.0 & mask, entry.0);
        while self.0[slot as usize].is_some() {
            slot = (5 * slot + 1).wrapping_add(perturbation) & mask;
            perturbation >>= 5;
        }
        self.0[slot as usize] = Some(entry);
    }

    fn entries(self) -> impl Iterator<Item = (u64, T)> {
        self.0.into_iter().flatten()
    }
}
