//! The runs upstream of a run.

use std::collections::hash_map::Entry;
use std::collections::{BTreeMap, VecDeque};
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
        self.of_all(std::slice::from_ref(run))
    }

    fn of_all(&mut self, runs: &[Run]) -> Result<Vec<Rc<Run>>> {
        let (mut ids, mut ancestors) = (VecDeque::new(), Vec::new());
        let mut seen: HashSet<_> = runs.iter().map(|run| run.id).collect();
        ids.extend(runs.iter().flat_map(|run| &run.upstream).filter(|&&id| seen.insert(id)));
        while let Some(id) = ids.pop_front() {
            let Some(ancestor) = self.get(id)? else { continue };
            ids.extend(ancestor.upstream.iter().filter(|&&id| seen.insert(id)));
            ancestors.push(ancestor);
        }
        Ok(ancestors)
    }
}

impl History {
    /// The runs, and those upstream whose params it takes to make their results again. No one
    /// setting stands for a task that has fed them with several.
    pub fn with_settings_upstream(&self, runs: Vec<Run>) -> Result<Vec<Run>> {
        let ancestors = Ancestry::new(self).of_all(&runs)?;
        let mut by_task = BTreeMap::<_, Vec<&Run>>::new();
        ancestors.iter().for_each(|run| by_task.entry(&*run.task).or_default().push(run));
        runs.iter().for_each(|run| _ = by_task.remove(&*run.task));
        let agreed = by_task.values().filter(|all| all.iter().all(|it| it.params == all[0].params));
        Ok(agreed.map(|all| all[0].clone()).chain(runs).collect())
    }
}
