//! Warns of keys that do nothing, which are mostly misspelt settings.

use super::library::Library;
use crate::problem::Problem;
use crate::{Error, Key, Origin, closest};

/// More warnings than this would hide the run.
const MOST: usize = 5;

/// Each name once, with the first task that has it.
#[derive(Default)]
pub(super) struct UnusedKeys(Vec<(String, Origin, Option<Key>)>);

impl UnusedKeys {
    pub(super) fn add(&mut self, key: String, origin: Origin) {
        if self.0.iter().all(|(other, ..)| *other != key) {
            let meant = closest(&key, Key::ALL.iter().map(|key| key.name())).and_then(Key::named);
            self.0.push((key, origin, meant));
            // What looks like a setting matters more than a leftover variable.
            self.0.sort_by_key(|(.., meant)| meant.is_none());
            self.0.truncate(MOST);
        }
    }

    pub(super) fn warnings(&self, library: &Library<'_>) -> Vec<Error> {
        let nodes = library.fetch(self.0.iter().map(|&(_, origin, _)| origin)).unwrap_or_default();
        let faults = self.0.iter().filter_map(|(key, origin, meant)| {
            let problem = Problem::UnusedKey { key: key.as_str().into(), near_miss: *meant };
            Some(nodes.get(origin)?.entry(key)?.key.fault(problem))
        });
        faults.map(|fault| library.sources.error(fault)).collect()
    }
}
