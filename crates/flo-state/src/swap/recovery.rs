//! Finishes the swaps of a flo that was killed.

use super::pending::{self, PENDING, Plan};
use super::{Area, Bin, Leftovers, Shelved, Undone, undo};
use crate::{Files, Journal, Meter, Result, Root};

/// A swap that was taken back.
#[derive(Debug, PartialEq, Eq)]
pub struct Recovered {
    /// The key of its task. A clean or a restore has none.
    pub task: Option<String>,
    pub undone: Undone,
}

/// The caller holds the lock, and has made sure that none of the old commands lives on.
pub fn recover(root: &Root) -> Result<Vec<Recovered>> {
    let mut recovered = Vec::new();
    let bytes = root.read(PENDING)?;
    let plans = pending::unended(bytes.as_deref().unwrap_or_default())?;
    if !plans.is_empty() {
        // A restore may have left any `state.csv`, and needs none to be undone.
        let journal = plans
            .iter()
            .any(|(plan, _)| plan.task.is_some())
            .then(|| Journal::load(root))
            .transpose()?;
        let files = Files::new(Meter::default());
        for (plan, has_commit_row) in plans.into_iter().rev() {
            if has_commit_row || journal.as_ref().is_some_and(|journal| is_recorded(journal, &plan))
            {
                plan.discard(root)?;
            } else {
                // Since the kill a person may have put files there, and flo cannot tell which.
                let undone = undo::undo(root, &plan, Some(&files), Leftovers::Trash)?;
                recovered.push(Recovered { task: plan.task.map(|(_, task)| task), undone });
            }
        }
        files.save_cache(root);
    }
    recovered.extend(rescue_strays(root)?);
    if bytes.is_some() {
        pending::remove(root)?;
    }
    Ok(recovered)
}

fn is_recorded(journal: &Journal, plan: &Plan) -> bool {
    plan.key().is_some_and(|key| journal.records().last_attempt(key) == Some(plan.attempt))
}

/// Old outputs whose row was lost cannot go back, but they can go to the trash.
fn rescue_strays(root: &Root) -> Result<Option<Recovered>> {
    let mut leftovers = Vec::new();
    for stray in Area::Aside.bins(root)? {
        let (trash, size) = (Bin::new_in_trash(), stray.size(root));
        stray.hand_over(root, &trash)?;
        leftovers.push(Shelved { path: stray.path(), now_at: trash.path(), size });
    }
    Ok((!leftovers.is_empty())
        .then(|| Recovered { task: None, undone: Undone { restored: Vec::new(), leftovers } }))
}
