//! Finishes the swaps of a flo that was killed.

use foldhash::HashSet;

use super::pending::{self, Log, Pending};
use super::{Area, Bin, Fate, Leftovers, Plan, Role, Salvage, Shelved, Swap, Swaps, Undone, undo};
use crate::{AttemptId, Files, Journal, Meter, Result, Root, Store, Trial};

/// A swap that was taken back.
#[derive(Debug, PartialEq, Eq)]
pub struct Recovered {
    pub during: During,
    pub undone: Undone,
}

/// What flo was killed in.
#[derive(Debug, PartialEq, Eq)]
pub enum During {
    /// The one with this key.
    Task(String),
    /// A run with a profile, or the end of its trial.
    Profile,
    /// A clean or a restore.
    Upkeep,
}

/// The caller holds the lock, and has made sure that none of the old commands lives on, except
/// those of the `spared` attempts. Their swaps stay pending, and so do a profile's substitutes, which
/// they may read. The [`Swaps`] hold those.
pub fn recover(root: &Root, spared: &HashSet<AttemptId>) -> Result<(Swaps, Vec<Recovered>)> {
    let (mut recovered, files) = (Vec::new(), Files::new(Meter::default()));
    let pending = Pending::load(root)?;
    let is_pending = pending.is_some();
    let plans = pending.map(|pending| pending.0).unwrap_or_default();
    // A restore may have left any `state.csv`, and needs none to be undone.
    let journals = match plans.iter().any(|(plan, _)| plan.task.is_some()) {
        true => vec![Journal::load(root)?, Journal::load_of_trial(root)?],
        false => Vec::new(),
    };
    let mut held = Vec::new();
    for (plan, has_commit_row) in plans.into_iter().rev() {
        if has_commit_row || journals.iter().any(|journal| is_recorded(journal, &plan)) {
            if plan.task.is_some() {
                let store = Store::of(root, Meter::default());
                let _no_result_depends_on_it = Salvage::of(&store, &[]).carry_out(root, &plan);
            }
            plan.conclude(root)?;
        } else if spared.contains(&plan.attempt)
            || plan.role == Role::Substitute && !spared.is_empty()
        {
            held.push(plan);
        } else {
            recovered.push(take_back(root, &plan, &files)?);
        }
    }
    held.reverse();
    let in_use: HashSet<_> = held.iter().filter_map(|plan| plan.used_bin(Fate::Discard)).collect();
    let strays =
        Undone { restored: Vec::new(), leftovers: rescue_but(root, Area::Aside, &in_use)? };
    if is_pending && held.is_empty() {
        pending::remove(root)?;
    }
    let log = if held.is_empty() { Log::default() } else { Log::with_only(root, &held)? };
    for (during, undone) in
        [(During::Upkeep, strays), (During::Profile, Trial::recover(root, &files)?)]
    {
        recovered.extend((undone != Undone::default()).then_some(Recovered { during, undone }));
    }
    files.save_cache(root);
    Ok((Swaps { log, held: held.into() }, recovered))
}

impl Swaps {
    /// The swap of an attempt that was spared, unless it had none.
    pub fn take_up<'a>(&'a self, root: &'a Root, attempt: AttemptId) -> Option<Swap<'a>> {
        let plan = self.held.lock().extract_if(.., |plan| plan.attempt == attempt).next()?;
        Some(Swap { root, log: &self.log, plan, trashed: Vec::new() })
    }

    /// Takes back those that nobody has taken up. No command of the killed flo may be left.
    pub fn give_up(&self, root: &Root) -> Result<Vec<Recovered>> {
        let (held, files) = (std::mem::take(&mut *self.held.lock()), Files::new(Meter::default()));
        let recovered = held
            .iter()
            .rev()
            .map(|plan| take_back(root, plan, &files).inspect(|_| self.log.end(root, plan)));
        recovered.collect::<Result<_>>().inspect(|_| files.save_cache(root))
    }
}

fn take_back(root: &Root, plan: &Plan, files: &Files) -> Result<Recovered> {
    // Since the kill a person may have put files there, and flo cannot tell which.
    let undone = undo::undo(root, plan, Some(files), Leftovers::Trash)?;
    Ok(Recovered { during: during(plan), undone })
}

fn is_recorded(journal: &Journal, plan: &Plan) -> bool {
    plan.key().is_some_and(|key| journal.records().last_attempt(key) == Some(plan.attempt))
}

fn during(plan: &Plan) -> During {
    match (plan.key(), plan.role) {
        (Some(key), _) => During::Task(key.task.to_owned()),
        (None, Role::Replace) => During::Upkeep,
        (None, Role::Trial | Role::Substitute) => During::Profile,
    }
}

/// Files whose row was lost cannot go back, but they can go to the trash.
pub(crate) fn rescue(root: &Root, area: Area) -> Result<Vec<Shelved>> {
    rescue_but(root, area, &HashSet::default())
}

fn rescue_but(root: &Root, area: Area, in_use: &HashSet<Bin>) -> Result<Vec<Shelved>> {
    let mut rescued = Vec::new();
    for stray in area.bins(root)?.into_iter().filter(|bin| !in_use.contains(bin)) {
        let (trash, size) = (Bin::new_in_trash(), stray.size(root));
        stray.hand_over(root, &trash)?;
        rescued.push(Shelved { path: stray.path(), now_at: trash.path(), size });
    }
    Ok(rescued)
}
