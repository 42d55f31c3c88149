//! Notes that people edit on several machines.
//!
//! What is shared is changes, each of which adds and removes single notes. A run's notes are its
//! changes played in the order of their times, so all who have the same changes agree. Whatever else
//! a history has in the notes has been edited there since. To be deleted is not shared.

use std::collections::BTreeSet;

use chrono::{DateTime, TimeDelta, Utc};
use flo_state::Digest;
use serde::{Deserialize, Serialize};

use super::error::Flaw;
use super::parcel::{invalid, is_plausible};
use crate::{Comment, Notes};

/// The changes to one run's notes that are known.
#[derive(Clone, Debug, Default)]
pub(super) struct Changes(pub(super) Vec<Change>);

#[derive(Clone, Debug)]
pub(super) struct Change {
    /// Of `json`, which is passed on as it has come.
    pub(super) digest: Digest,
    pub(super) json: Vec<u8>,
    edit: Edit,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Edit {
    time: DateTime<Utc>,
    removed: BTreeSet<Note>,
    added: BTreeSet<Note>,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Note {
    Label(String),
    Tag(String),
    Comment { time: DateTime<Utc>, text: String },
    Mark,
}

impl Change {
    pub(super) fn parse(json: Vec<u8>) -> Result<Self, Flaw> {
        let edit: Edit = serde_json::from_slice(&json).map_err(invalid)?;
        let is_odd =
            |note: &Note| matches!(note, Note::Comment { time, .. } if !is_plausible(*time));
        if !is_plausible(edit.time) || edit.added.iter().any(is_odd) {
            return Err(invalid("its times are out of range"));
        }
        Ok(Self { digest: Digest::of(&json), json, edit })
    }
}

impl Changes {
    pub(super) fn has(&self, digest: &Digest) -> bool {
        self.0.iter().any(|change| change.digest == *digest)
    }

    /// What has been edited in `notes` since these changes. It comes after them, whatever the
    /// clocks say.
    pub(super) fn unshared(&self, notes: &Notes) -> Option<Change> {
        let (before, after) = (play(&self.0), taken_apart(notes));
        (before != after).then_some(())?;
        let next = latest(&self.0).map(|time| time + TimeDelta::microseconds(1));
        // Notes that a run has had from its start have no date.
        let time = notes.edited.max(next).unwrap_or_default();
        let edit = Edit { time, removed: &before - &after, added: &after - &before };
        let json = serde_json::to_vec(&edit).ok()?;
        Some(Change { digest: Digest::of(&json), json, edit })
    }

    /// Brings `news` into `notes`, which these changes are in already.
    pub(super) fn merge(&self, news: &[Change], notes: &mut Notes) {
        let unshared = self.unshared(notes);
        let all = || self.0.iter().chain(news).chain(&unshared);
        *notes = Notes { is_deleted: notes.is_deleted, edited: latest(all()), ..Notes::default() };
        for note in play(all()) {
            match note {
                Note::Label(text) => notes.label = Some(text),
                Note::Tag(name) => drop(notes.tags.insert(name)),
                Note::Comment { time, text } => notes.comments.push(Comment { text, time }),
                Note::Mark => notes.is_marked = true,
            }
        }
    }
}

fn play<'a>(changes: impl IntoIterator<Item = &'a Change>) -> BTreeSet<Note> {
    let mut changes: Vec<_> = changes.into_iter().collect();
    changes.sort_by_key(|change| (change.edit.time, change.digest.as_bytes()));
    let mut notes = BTreeSet::new();
    for Change { edit, .. } in changes {
        for note in &edit.removed {
            notes.remove(note);
        }
        for note in &edit.added {
            // There is one label, and it sorts first.
            if let (Note::Label(_), Some(Note::Label(_))) = (note, notes.first()) {
                notes.pop_first();
            }
            notes.insert(note.clone());
        }
    }
    notes
}

fn latest<'a>(changes: impl IntoIterator<Item = &'a Change>) -> Option<DateTime<Utc>> {
    changes.into_iter().map(|change| change.edit.time).max()
}

fn taken_apart(notes: &Notes) -> BTreeSet<Note> {
    let comment = |it: &Comment| Note::Comment { time: it.time, text: it.text.clone() };
    (notes.label.iter().cloned().map(Note::Label))
        .chain(notes.tags.iter().cloned().map(Note::Tag))
        .chain(notes.comments.iter().map(comment))
        .chain(notes.is_marked.then_some(Note::Mark))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[derive(Default)]
    struct Machine {
        notes: Notes,
        known: Changes,
    }

    impl Machine {
        fn push(&mut self, remote: &mut Changes) {
            self.known.0.extend(self.known.unshared(&self.notes));
            remote.0.extend(news(&self.known, remote));
        }

        fn pull(&mut self, remote: &Changes) {
            let news = news(remote, &self.known);
            self.known.merge(&news, &mut self.notes);
            self.known.0.extend(news);
        }
    }

    fn news(from: &Changes, to: &Changes) -> Vec<Change> {
        from.0.iter().filter(|it| !to.has(&it.digest)).cloned().collect()
    }

    #[test]
    fn machines_with_wrong_clocks_agree_in_the_end_and_lose_no_comment() {
        for seed in 0..200 {
            let mut random = fastrand::Rng::with_seed(seed);
            let (mut machines, mut remote) = (<[Machine; 3]>::default(), Changes::default());
            let mut comments = 0;
            for step in 0..30 {
                let machine = &mut machines[random.usize(..3)];
                let time = DateTime::from_timestamp(random.i64(0..50), 0).unwrap();
                let (notes, word) = (&mut machine.notes, random.u8(..3).to_string());
                notes.edited = Some(time);
                match random.u8(..7) {
                    0 => notes.label = random.bool().then_some(word),
                    1 => drop(notes.tags.insert(word)),
                    2 => drop(notes.tags.remove(&word)),
                    3 => notes.is_marked ^= true,
                    4 => {
                        notes.comments.push(Comment { text: step.to_string(), time });
                        comments += 1;
                    }
                    5 => machine.push(&mut remote),
                    _ => machine.pull(&remote),
                }
            }
            machines.iter_mut().for_each(|machine| machine.push(&mut remote));
            for machine in &mut machines {
                machine.pull(&remote);
                assert_eq!(taken_apart(&machine.notes), play(&remote.0), "seed {seed}");
                assert_eq!(machine.notes.comments.len(), comments, "seed {seed}");
            }
        }
    }
}
