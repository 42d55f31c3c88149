//! Remembers what it takes a program to find out, until the world may have changed.

use std::hash::Hash;
use std::sync::Arc;

use foldhash::HashMap;
use parking_lot::Mutex;

use super::Tick;

/// Those who want one key wait for one look-up. Other keys are not held up by it.
#[derive(Debug)]
pub(crate) struct Lookups<K, V>(Mutex<HashMap<K, Slot<V>>>);

/// With the tick at which it was asked for.
type Slot<V> = Arc<Mutex<Option<(Tick, V)>>>;

impl<K, V> Default for Lookups<K, V> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<K: Clone + Eq + Hash, V> Lookups<K, V> {
    /// Calls `look_up` first, unless the value was asked for from the tick `since` on.
    pub(crate) fn with<T>(
        &self,
        key: &K,
        since: Tick,
        look_up: impl FnOnce() -> (Tick, V),
        work: impl FnOnce(&mut V) -> T,
    ) -> T {
        let slot = Arc::clone(self.0.lock().entry(key.clone()).or_default());
        let mut slot = slot.lock();
        slot.take_if(|(asked, _)| *asked < since);
        work(&mut slot.get_or_insert_with(look_up).1)
    }
}
