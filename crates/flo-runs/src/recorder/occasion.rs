//! What the user has said about the runs of one request.

use std::collections::BTreeSet;

use flo_engine::Beginning;
use flo_state::{Bin, Digest};

use crate::{History, Pin, Result, Run, RunId};

#[derive(Clone, Debug, Default)]
pub struct Occasion {
    pub label: Option<String>,
    pub tags: BTreeSet<String>,
    /// The id of the sweep that they are part of. Then `pin` covers their outputs too.
    pub sweep: Option<String>,
    /// For the outputs that they displace.
    pub pin: Option<Pin>,
    pub subject: Option<Subject>,
}

/// A task whose run goes on from an earlier one.
#[derive(Clone, Debug)]
pub struct Subject {
    pub(super) key: String,
    pub(super) id: Option<RunId>,
    /// With the fingerprint that it had.
    pub(super) resumes: Option<(RunId, Option<Digest>)>,
}

impl Subject {
    /// The task's run is to have the id of `staged`.
    pub fn staged(staged: &Run) -> Self {
        Self { key: staged.key.clone(), id: Some(staged.id), resumes: None }
    }

    /// The task is to start with the partial outputs of `stopped`. `None` if a later run has taken
    /// their place. What a kill has left is known only once a writer has taken over.
    pub fn restart(history: &History, stopped: &Run) -> Result<Option<Self>> {
        let condition = "workflow = ? AND task_key = ? AND detail ->> 'record' != ''";
        let latest = history.select(condition, [&stopped.workflow, &stopped.key], Some(1))?;
        let has_them = latest.iter().any(|latest| latest.id == stopped.id)
            || Bin::left_by(history.root(), &stopped.key, stopped.id)?.is_some();
        let resumes = Some((stopped.id, stopped.fingerprint));
        Ok(has_them.then(|| Self { key: stopped.key.clone(), id: None, resumes }))
    }

    pub fn id(&self) -> Option<RunId> {
        self.id
    }

    /// For a restart that has waited in the queue.
    pub fn with_id(self, id: RunId) -> Self {
        Self { id: Some(id), ..self }
    }

    pub(super) fn beginning(&self) -> Beginning {
        Beginning { id: self.id, resumes: self.resumes.map(|(stopped, _)| stopped) }
    }

    /// Notes in `run`, which is starting, what it goes on from.
    pub(super) fn hand_to(&mut self, run: &mut Run) {
        self.id = None;
        if let Some((stopped, fingerprint)) = self.resumes {
            run.restarts = Some(stopped);
            // If it began on other inputs, no run from nothing would give its result.
            run.fingerprint = run.fingerprint.filter(|it| Some(*it) == fingerprint);
            self.resumes = Some((run.id, run.fingerprint));
        }
    }
}
