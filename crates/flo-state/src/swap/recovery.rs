//! Finishes the swaps of a flo that was killed.

use super::pending::{self, Pending};
use super::{Area, Bin, Leftovers, Plan, Role, Salvage, Shelved, Undone, undo};
use crate::{Files, Journal, Meter, Result, Root, Store, Trial};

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

/// The caller holds the lock, and has made sure that none of the old commands lives on.
pub fn recover(root: &Root) -> Result<Vec<Recovered>> {
    let (mut recovered, files) = (Vec::new(), Files::new(Meter::default()));
    let pending = Pending::load(root)?;
    let plans = pending.as_ref().map_or(&[][..], |pending| &pending.0);
    // A restore may have left any `state.csv`, and needs none to be undone.
    let journals = match plans.iter().any(|(plan, _)| plan.task.is_some()) {
        true => vec![Journal::load(root)?, Journal::load_of_trial(root)?],
        false => Vec::new(),
    };
    for (plan, has_commit_row) in plans.iter().rev() {
        if *has_commit_row || journals.iter().any(|journal| is_recorded(journal, plan)) {
            if plan.task.is_some() {
                let store = Store::of(root, Meter::default());
                let _no_result_depends_on_it = Salvage::of(&store, &[]).carry_out(root, plan);
            }
            plan.conclude(root)?;
        } else {
            // Since the kill a person may have put files there, and flo cannot tell which.
            let undone = undo::undo(root, plan, Some(&files), Leftovers::Trash)?;
            recovered.push(Recovered { during: during(plan), undone });
        }
    }
    let strays = Undone { restored: Vec::new(), leftovers: rescue(root, Area::Aside)? };
    if pending.is_some() {
        pending::remove(root)?;
    }
    for (during, undone) in
        [(During::Upkeep, strays), (During::Profile, Trial::recover(root, &files)?)]
    {
        recovered.extend((undone != Undone::default()).then_some(Recovered { during, undone }));
    }
    files.save_cache(root);
    Ok(recovered)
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
    let mut rescued = Vec::new();
    for stray in area.bins(root)? {
        let (trash, size) = (Bin::new_in_trash(), stray.size(root));
        stray.hand_over(root, &trash)?;
        rescued.push(Shelved { path: stray.path(), now_at: trash.path(), size });
    }
    Ok(rescued)
}
