//! The one way in which flo replaces or removes a user's file: a rerun, a clean, a restore and a
//! profile.
//!
//! A [`Site`] says what is to happen to everything at one path. [`Swaps::begin`] writes that to
//! `.flo/pending.csv` and then moves the old files into a bin, by renames alone. Whoever began
//! the [`Swap`] puts the new files in place, and commits it or undoes it. If flo is killed first,
//! [`recover`] finishes the job. Each step looks at the disk to see what is left to do, so a second
//! kill does no harm.

mod arrival;
mod bin;
mod force;
mod pending;
mod plan;
mod recovery;
mod salvage;
mod site;
mod substitution;
mod undo;

use std::path::PathBuf;

use parking_lot::Mutex;

pub use arrival::move_into_place;
pub use bin::{Area, Bin, Size};
pub use force::remove;
pub use pending::{PENDING, Pending};
pub(crate) use plan::Plan;
pub use plan::Role;
pub(crate) use recovery::rescue;
pub use recovery::{During, Recovered, recover};
pub use salvage::Salvage;
pub use site::{Fate, Site};
pub(crate) use undo::bring_back;
pub use undo::{Leftovers, Undone};

use self::pending::Log;
use crate::{AttemptId, Digest, Files, Result, Root, TaskKey};

/// The swaps of one process, which holds the lock.
#[derive(Debug, Default)]
pub struct Swaps {
    log: Log,
    /// Those of an earlier process that [`recover`] has spared, in order.
    held: Mutex<Vec<Plan>>,
}

/// One that is dropped stays pending, and the next command that writes undoes it.
#[derive(Debug)]
#[must_use]
pub struct Swap<'a> {
    root: &'a Root,
    log: &'a Log,
    plan: Plan,
    trashed: Vec<Shelved>,
}

/// Files of one site that flo has put away for the user.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Shelved {
    /// What they were called: one file or directory, or the site if they are many.
    pub path: PathBuf,
    pub now_at: PathBuf,
    pub size: Size,
}

impl Swaps {
    /// Clears the sites. If that fails, it leaves them as they were.
    ///
    /// For a `task`, the record with this `attempt` is what commits the swap.
    pub fn begin<'a>(
        &'a self,
        root: &'a Root,
        attempt: AttemptId,
        task: Option<TaskKey<'_>>,
        sites: Vec<Site>,
    ) -> Result<Swap<'a>> {
        self.carry_out(root, Plan::new(Role::Replace, attempt, task, sites))
    }

    /// The same, for new files that stand only until the [`Trial`](crate::Trial) ends.
    pub fn begin_in_trial<'a>(
        &'a self,
        root: &'a Root,
        attempt: AttemptId,
        task: Option<TaskKey<'_>>,
        sites: Vec<Site>,
        files: &Files,
    ) -> Result<Swap<'a>> {
        let swap = self.carry_out(root, Plan::new(Role::Trial, attempt, task, sites))?;
        swap.note_moves(files);
        Ok(swap)
    }

    /// Removes the traces of the swaps, if all have ended.
    pub fn close(&self, root: &Root) {
        self.log.close(root);
    }

    fn carry_out<'a>(&'a self, root: &'a Root, plan: Plan) -> Result<Swap<'a>> {
        self.log.begin(root, &plan)?;
        let mut swap = Swap { root, log: &self.log, plan, trashed: Vec::new() };
        match swap.clear_sites() {
            Ok(()) => Ok(swap),
            Err(error) => swap.undo(None, Leftovers::Trash).and(Err(error)),
        }
    }
}

impl Swap<'_> {
    pub fn sites(&self) -> &[Site] {
        &self.plan.sites
    }

    pub fn trashed(&self) -> &[Shelved] {
        &self.trashed
    }

    /// Lets the new files stand, and destroys the old ones that were to be discarded.
    pub fn commit(self) -> Result<()> {
        self.commit_around(|_| ())
    }

    /// The same, but the store gets them first. Returns the content that it got, or why it did not.
    pub fn commit_keeping(self, salvage: Salvage<'_>) -> Result<Result<Vec<Digest>>> {
        self.commit_around(|swap| salvage.carry_out(swap.root, &swap.plan))
    }

    /// Takes away what has appeared at the sites, and brings back all that was moved. `files` is
    /// told of the moves, so that it does not read those files again.
    pub fn undo(self, files: Option<&Files>, leftovers: Leftovers<'_>) -> Result<Undone> {
        let undone = undo::undo(self.root, &self.plan, files, leftovers)?;
        self.log.end(self.root, &self.plan);
        Ok(undone)
    }

    /// `step` comes when the swap can no longer be undone, and the old files are still there.
    fn commit_around<T>(self, step: impl FnOnce(&Self) -> T) -> Result<T> {
        if self.plan.task.is_none() {
            self.log.commit(self.root, &self.plan)?;
        }
        let result = step(&self);
        self.plan.conclude(self.root)?;
        self.log.end(self.root, &self.plan);
        Ok(result)
    }

    /// So that `status` need not read the real files where they wait.
    fn note_moves(&self, files: &Files) {
        for site in &self.plan.sites {
            for step in site.moves.iter().filter(|step| step.fate.keeps_for_later()) {
                if let Ok(Some(place)) = self.plan.find(self.root, site, step) {
                    files.note_move(self.root, &site.join(&step.name), &step.stamp, &place);
                }
            }
        }
    }

    fn clear_sites(&mut self) -> Result<()> {
        for site in &self.plan.sites {
            let mut trashed = Vec::new();
            for step in &site.moves {
                let now_at = self.plan.put(self.root, site, step)?;
                if step.fate == Fate::Trash {
                    trashed.push(Shelved::new(site.join(&step.name), now_at, self.root));
                }
            }
            self.trashed.extend(Shelved::abridge(trashed, site));
        }
        Ok(())
    }
}

impl Shelved {
    fn new(path: PathBuf, now_at: PathBuf, root: &Root) -> Self {
        Self { path, size: Size::of(root, &now_at), now_at }
    }

    /// One entry for the whole site, if there are more than a person would read.
    fn abridge(mut items: Vec<Self>, site: &Site) -> Vec<Self> {
        const MOST: usize = 10;
        if items.len() <= MOST {
            return items;
        }
        let size = items.iter().map(|item| item.size).sum();
        let Self { path, now_at, .. } = items.swap_remove(0);
        let depth = path.strip_prefix(site.path()).unwrap_or(&path).components().count();
        let now_at = now_at.ancestors().nth(depth).unwrap_or(&now_at).to_owned();
        vec![Self { path: site.path().to_owned(), now_at, size }]
    }
}

#[cfg(test)]
mod tests;
