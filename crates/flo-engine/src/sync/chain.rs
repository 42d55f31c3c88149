//! An output that tasks update in turn.
//!
//! An updater's record names the attempt that it followed. So the records show how far the file has
//! come since its creator last ran: to the *head* of the chain. The creator is in sync while the
//! file is as the head left it, and an updater that is not among those before the head must run.

use flo_graph::Chain;
use flo_spec::{PathId, TaskId};
use flo_state::{Bystanders, Content, Entry, Output, Record, Result};

use super::{InputChange, Reason, Sight};
use crate::Project;

impl Project {
    /// The task's entry. In that of a creator, an output that others update is as the head left it.
    pub(crate) fn standing(&self, task: TaskId) -> Option<Entry> {
        Some(self.with_updates(task, self.entry(task)?))
    }

    pub(super) fn with_updates(&self, task: TaskId, mut entry: Entry) -> Entry {
        for (chain, _) in self.graph.chains_of(task).filter(|&(_, place)| place == 0) {
            let Some((head, of_head)) = self.head(chain) else { continue };
            let Some(left) = self.left_by(chain.output, &of_head) else { continue };
            // Then no file in the directory can be taken for a person's.
            if left.content.as_tree().is_some() && self.is_spoilt(chain, head, &of_head) {
                entry.bystanders = Some(Bystanders::default());
            }
            replace_output(&mut entry, &left);
        }
        // What a former member wrote is no person's work either.
        self.stray_updates(task).for_each(|left| replace_output(&mut entry, &left));
        entry
    }

    /// The place and the entry of the last member whose work is in the file.
    pub(crate) fn head(&self, chain: &Chain) -> Option<(usize, Entry)> {
        let mut head = (0, self.entry(chain.members[0])?);
        for (place, &member) in chain.members.iter().enumerate().skip(1) {
            match self.entry(member).filter(|entry| self.follows(chain, entry, &head.1)) {
                Some(entry) => head = (place, entry),
                None => break,
            }
        }
        Some(head)
    }

    /// Whether the updater at `place` has run since the member before it did.
    pub(crate) fn is_applied(&self, chain: &Chain, place: usize, record: &Record) -> bool {
        let before = self.entry(chain.members[place - 1]).and_then(|entry| entry.last_success);
        before.is_some_and(|before| record.follows(&before, self.path(chain.output)))
    }

    /// Whether the task is an updater, and a member just before it is not chosen.
    pub(crate) fn follows_gap(&self, task: TaskId, is_chosen: impl Fn(TaskId) -> bool) -> bool {
        let mut chains = self.graph.chains_of(task);
        chains.any(|(chain, place)| place > 0 && !is_chosen(chain.members[place - 1]))
    }

    /// Adds the updates of the task that were lost further up their chains. Its own record shows
    /// that only once the member before it has run again, which a gap prevents.
    pub(crate) fn add_lost_updates(&self, task: TaskId, reasons: &mut Vec<Reason>) {
        for (chain, place) in self.graph.chains_of(task) {
            if reasons.is_empty() && self.head(chain).is_some_and(|(head, _)| head < place) {
                let path = self.path(chain.output).into();
                reasons.push(Reason::InputChanged { path, change: InputChange::Remade });
            }
        }
    }

    /// Whether the file is just as the member before `place` left it, so that the updater may run.
    pub(crate) fn is_ready_for(&self, chain: &Chain, place: usize) -> Result<bool> {
        // A trial changes no real result in place.
        if self.trial.as_ref().is_some_and(|trial| !trial.has_output(self.path(chain.output))) {
            return Ok(false);
        }
        let Some(before) = self.entry(chain.members[place - 1]) else { return Ok(false) };
        let Some(left) = self.left_by(chain.output, &before) else { return Ok(false) };
        // After an `accept` the hashes do not tell which updates the file has.
        let is_opaque = !shows_updates(&left.content);
        let is_followed = || {
            let records = self.journal.records();
            before.last_success.iter().any(|it| records.follower(it, &left.path).is_some())
        };
        if self.is_spoilt(chain, place - 1, &before)
            || (is_opaque || left.is_adopted) && is_followed()
            || is_opaque && self.entry(chain.members[0]).is_none_or(|creator| creator.unfinished)
        {
            return Ok(false);
        }
        self.is_as_left(chain, &left)
    }

    pub(crate) fn is_as_left(&self, chain: &Chain, left: &Output) -> Result<bool> {
        let now = Sight::fresh(self).output(chain.members[0], chain.output, &left.content)?;
        Ok(self.changes(chain.members[0], chain.output, &left.content, &now).is_empty())
    }

    /// Whether the member after `place` has failed since, where no hash can show what it has done.
    pub(super) fn is_spoilt(&self, chain: &Chain, place: usize, entry: &Entry) -> bool {
        let next = chain.members.get(place + 1).and_then(|&next| self.entry(next));
        next.is_some_and(|next| next.unfinished && next.number > entry.number)
            && self.left_by(chain.output, entry).is_some_and(|left| !shows_updates(&left.content))
    }

    /// One marker is as good as another here.
    pub(crate) fn left_by(&self, output: PathId, entry: &Entry) -> Option<Output> {
        let path = self.path(output);
        let mut left = entry.last_success.as_ref()?.output(path)?.clone();
        if let (Content::Marker(id), Some(latest)) =
            (&mut left.content, self.journal.records().marker(path))
        {
            *id = latest;
        }
        Some(left)
    }

    fn follows(&self, chain: &Chain, entry: &Entry, before: &Entry) -> bool {
        let records = entry.last_success.as_ref().zip(before.last_success.as_ref());
        records.is_some_and(|(record, before)| record.follows(before, self.path(chain.output)))
    }
}

/// The hash of a marker says nothing of the thing that it stands for, and that of a directory
/// nothing of the files that were added later.
pub(super) fn shows_updates(content: &Content) -> bool {
    matches!(content, Content::File(_))
}

fn replace_output(entry: &mut Entry, left: &Output) {
    let outputs = entry.last_success.iter_mut().flat_map(|record| &mut record.outputs);
    outputs.filter(|own| own.path == left.path).for_each(|own| *own = left.clone());
}
