//! Tells a task that writes among its own inputs from a person who edits during a run.
//!
//! The system does not say who has written a file. But a task does it in every run, and a person
//! also does it between runs.

use std::path::{Path, PathBuf};

use foldhash::{HashMap, HashSet};

use super::snapshot::{Change, Kind};

/// What changes during this many runs in a row is taken for their echo.
const STREAK: u32 = 5;
/// The same for what is not known to be read at all.
const STREAK_OF_NAMED: u32 = 2;
/// The same for what has also changed between runs.
const STREAK_OF_EDITED: u32 = 20;

#[derive(Default)]
pub(super) struct Echoes {
    streaks: HashMap<PathBuf, u32>,
    edited: HashSet<PathBuf>,
}

impl Echoes {
    /// For `changes` between runs.
    pub(super) fn note_edits(&mut self, changes: &[Change]) {
        for place in changes.iter().map(place) {
            self.streaks.remove(place);
            self.edited.insert(place.to_owned());
        }
    }

    /// Parts the `changes` during a run into those that call for another, and the echoes.
    pub(super) fn sift(&mut self, changes: Vec<Change>) -> (Vec<Change>, Vec<Change>) {
        let longer = |place: &Path| (place.into(), self.streaks.get(place).map_or(1, |it| it + 1));
        self.streaks = changes.iter().map(place).map(longer).collect();
        changes.into_iter().partition(|change| {
            let limit = match (self.edited.contains(place(change)), change.is_source) {
                (true, _) => STREAK_OF_EDITED,
                (false, true) => STREAK,
                (false, false) => STREAK_OF_NAMED,
            };
            self.streaks[place(change)] < limit
        })
    }
}

/// A task may write a file of a new name each time, so a file that comes or goes counts for its
/// directory.
fn place(change: &Change) -> &Path {
    change.path.parent().filter(|_| change.kind != Kind::Modified).unwrap_or(&change.path)
}
