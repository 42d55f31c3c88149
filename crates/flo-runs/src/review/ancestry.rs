//! The runs upstream of a run.

use std::collections::VecDeque;
use std::collections::hash_map::Entry;
use std::rc::Rc;

use foldhash::{HashMap, HashSet};

use crate::{History, Result, Run, RunId};

/// Reads each run once, however many it has fed.
pub(super) struct Ancestry<'a> {
    history: &'a History,
    known: HashMap<RunId, Option<Rc<Run>>>,
}

impl<'a> Ancestry<'a> {
    pub(super) fn new(history: &'a History) -> Self {
        Self { history, known: HashMap::default() }
    }

    /// `None` if it has been purged, or the task was accepted and never ran.
    pub(super) fn get(&mut self, id: RunId) -> Result<Option<Rc<Run>>> {
        Ok(match self.known.entry(id) {
            Entry::Occupied(known) => known.get().clone(),
            Entry::Vacant(place) => place.insert(self.history.get(id)?.map(Rc::new)).clone(),
        })
    }

    /// All that have fed `run`, directly or not: the nearest first, and each once.
    pub(super) fn of(&mut self, run: &Run) -> Result<Vec<Rc<Run>>> {
        let (mut ids, mut ancestors) = (VecDeque::new(), Vec::new());
        let mut seen = HashSet::from_iter([run.id]);
        ids.extend(run.upstream.iter().filter(|&&id| seen.insert(id)));
        while let Some(id) = ids.pop_front() {
            let Some(ancestor) = self.get(id)? else { continue };
            ids.extend(ancestor.upstream.iter().filter(|&&id| seen.insert(id)));
            ancestors.push(ancestor);
        }
        Ok(ancestors)
    }
}
