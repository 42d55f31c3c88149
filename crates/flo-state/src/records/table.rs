//! The records in memory: an index of the rows that still count.
//!
//! A row is parsed only when it is asked for, and compaction copies it as it is. So a record costs
//! no allocation to load, and the entries of an unchanged directory are never read.

use std::borrow::Cow;
use std::ffi::OsStr;
use std::hash::BuildHasher;
use std::sync::Arc;

use bytes::Bytes;
use foldhash::fast::RandomState;
use foldhash::{HashMap, HashSet};
use hashbrown::HashTable;

use super::row::{self, Head, Kind, Owner};
use super::{Output, Record, TaskKey};
use crate::{AttemptId, Content, Digest, Tree, line};

/// What is known of a task in one workflow file.
#[derive(Clone, Debug)]
pub struct Entry {
    pub last_success: Option<Record>,
    /// Whether an attempt has begun since then, and not succeeded.
    pub unfinished: bool,
    /// Whether that attempt was a trial's, whose side effect is not the real one.
    pub was_tried: bool,
    /// For an unfinished task that keeps its outputs in place.
    pub bystanders: Option<Bystanders>,
    /// Of two entries, the one that was written later has the greater.
    pub number: usize,
}

/// The sorted paths that stood in a task's output directories, and were not its own, before the
/// first of its unfinished attempts. Whatever else is there by its success, the attempts left.
pub type Bystanders = Arc<[Box<OsStr>]>;

#[derive(Debug, Default)]
pub struct Records {
    slots: Vec<Slot>,
    /// Places in `slots`, by task. Workflow files that share a root may share tasks.
    index: HashTable<usize>,
    hasher: RandomState,
    trees: HashMap<Digest, (Bytes, Arc<Tree>)>,
    markers: HashMap<Box<str>, AttemptId>,
    /// For an attempt, the places of the tasks that have at some time updated what it left.
    followers: HashMap<AttemptId, Vec<usize>>,
    rows_applied: usize,
}

/// The rows of one task in one workflow file. A forgotten task keeps its slot, so that no other
/// workflow file's record stands in for it.
#[derive(Debug)]
struct Slot {
    latest: Bytes,
    kind: Kind,
    /// Of the latest row, among all.
    number: usize,
    /// Whether a `forget` row has come since the last `done`.
    is_forgotten: bool,
    /// The last of those two, if the latest row is a `start`.
    before: Option<Bytes>,
}

/// An [`Entry`] that has not been parsed yet.
#[derive(Clone, Copy, Debug)]
pub struct Stored<'a> {
    records: &'a Records,
    slot: &'a Slot,
}

impl Entry {
    /// As if `record` were the last that is known of a task.
    pub fn of_success(record: Record) -> Self {
        let last_success = Some(record);
        Self { last_success, unfinished: false, was_tried: false, bystanders: None, number: 0 }
    }
}

impl Records {
    /// The task's own entry, or a newer one that another workflow file has for the same
    /// `definition`. So a renamed or copied workflow file repeats no work.
    pub fn find(&self, key: TaskKey<'_>, definition: impl Fn() -> Digest) -> Option<Stored<'_>> {
        let (workflow, task) = (line::encode(key.workflow), line::encode(key.task));
        let fits = |slot: &&Slot| {
            let owner = slot.owner();
            owner.task == &*task
                && (owner.workflow == &*workflow
                    || slot
                        .done()
                        .and_then(|row| row::record(row))
                        .is_some_and(|it| it.definition == definition()))
        };
        let slots =
            self.index.iter_hash(self.hasher.hash_one(&*task)).map(|&place| &self.slots[place]);
        let slot = slots.filter(fits).max_by_key(|slot| slot.number)?;
        (slot.kind != Kind::Forget).then_some(Stored { records: self, slot })
    }

    /// It grows with each change.
    pub fn version(&self) -> usize {
        self.rows_applied
    }

    /// Which making of it the empty file at `path` is, if a task made it.
    pub fn marker(&self, path: &str) -> Option<AttemptId> {
        self.markers.get(path).copied()
    }

    /// Whether any task has updated the output of another.
    pub fn has_updates(&self) -> bool {
        !self.followers.is_empty()
    }

    /// The latest task to change `path` just as `earlier` had left it, be it in a workflow or not.
    pub fn follower(&self, earlier: &Record, path: &str) -> Option<Entry> {
        let places = self.followers.get(&earlier.attempt)?.iter();
        let entries =
            places.map(|&place| Stored { records: self, slot: &self.slots[place] }.entry());
        entries
            .filter(|entry| entry.last_success.as_ref().is_some_and(|it| it.follows(earlier, path)))
            .max_by_key(|entry| entry.number)
    }

    /// The task's last success in just this workflow file.
    pub fn last_success(&self, key: TaskKey<'_>) -> Option<Record> {
        let (workflow, task) = (line::encode(key.workflow), line::encode(key.task));
        self.record(&self.slots[self.place_of(Owner { workflow: &workflow, task: &task })?])
    }

    /// Whether the task has been cleaned, and has not succeeded since.
    pub fn is_forgotten(&self, key: TaskKey<'_>) -> bool {
        let (workflow, task) = (line::encode(key.workflow), line::encode(key.task));
        let place = self.place_of(Owner { workflow: &workflow, task: &task });
        place.is_some_and(|place| self.slots[place].is_forgotten)
    }

    /// Whether any task of this workflow file has ever been started or accepted.
    pub fn knows(&self, workflow: &str) -> bool {
        let workflow = line::encode(workflow);
        self.slots.iter().any(|slot| slot.owner().workflow == &*workflow)
    }

    pub fn last_attempt(&self, key: TaskKey<'_>) -> Option<AttemptId> {
        Some(self.last_success(key)?.attempt)
    }

    /// The directories that tasks of this workflow file have written, the latest last.
    pub fn written_directories(&self, workflow: &str) -> Vec<Output> {
        let workflow = line::encode(workflow);
        let is_wanted = |slot: &&Slot| {
            self.trees_of(slot).next().is_some() && slot.owner().workflow == &*workflow
        };
        let mut slots: Vec<_> = self.slots.iter().filter(is_wanted).collect();
        slots.sort_by_key(|slot| slot.number);
        let outputs = slots.iter().filter_map(|slot| self.record(slot)).flat_map(|it| it.outputs);
        outputs.filter(|output| output.content.as_tree().is_some()).collect()
    }

    /// The instances that have succeeded in this workflow file: each one's key and outputs.
    pub fn instances(&self, workflow: &str) -> impl Iterator<Item = (Cow<'_, str>, Vec<String>)> {
        let workflow = line::encode(workflow).into_owned();
        let slots =
            self.slots.iter().filter(move |it| it.has_item() && it.owner().workflow == workflow);
        slots.filter_map(|slot| Some((slot.owner().task_name(), row::own_outputs(slot.done()?))))
    }

    /// In every workflow file.
    pub(super) fn successes(&self) -> impl Iterator<Item = Record> {
        self.slots.iter().filter_map(|slot| self.record(slot))
    }

    pub(super) fn has_tree(&self, digest: &Digest) -> bool {
        self.trees.contains_key(digest)
    }

    pub(super) fn with_capacity(rows: usize) -> Self {
        Self {
            slots: Vec::with_capacity(rows),
            index: HashTable::with_capacity(rows),
            ..Self::default()
        }
    }

    /// Takes in one line, without its end. `None` if it is damaged.
    pub(super) fn apply(&mut self, line: Bytes) -> Option<()> {
        let (kind, owner) = match Head::of(&line)? {
            Head::Tree(digest) => {
                let tree = Arc::new(row::tree(digest, line.clone()));
                self.trees.insert(digest, (line, tree));
                return Some(());
            }
            Head::Task(kind, owner) => (kind, owner),
        };
        let (place, hash) = (self.place_of(owner), self.hasher.hash_one(owner.task));
        let done_before = place.and_then(|place| self.slots[place].done().cloned());
        if kind == Kind::Done
            && done_before.iter().chain([&line]).any(|row| row::may_have_marker(row))
        {
            self.note_markers(row::record(&line)?);
        }
        if kind == Kind::Done && row::may_have_update(&line) {
            for update in row::record(&line)?.updates {
                let places = self.followers.entry(update.follows).or_default();
                places.push(place.unwrap_or(self.slots.len()));
            }
        }
        let earlier = place.filter(|_| kind == Kind::Start).map(|place| &self.slots[place]);
        let is_forgotten = kind == Kind::Forget || earlier.is_some_and(|it| it.is_forgotten);
        let before = earlier.and_then(Slot::settled).cloned();
        let slot = Slot { latest: line, kind, number: self.rows_applied, is_forgotten, before };
        self.rows_applied += 1;
        if let Some(place) = place {
            self.slots[place] = slot;
        } else {
            let Self { slots, index, hasher, .. } = self;
            index.insert_unique(hash, slots.len(), |&place| {
                hasher.hash_one(slots[place].owner().task)
            });
            slots.push(slot);
        }
        Some(())
    }

    /// The rows that make these records again, for the workflow files that `is_wanted` names.
    pub(super) fn live_rows(&self, is_wanted: impl Fn(&str) -> bool) -> Vec<&[u8]> {
        self.rows_of(|slot| is_wanted(&slot.owner().workflow_name()))
    }

    /// The rows that stay when those of `new` take the place of the workflow files that it `covers`.
    /// An instance that it does not know stays too, or its outputs would pass for sources.
    pub(super) fn rows_beside(&self, new: &Self, covers: impl Fn(&str) -> bool) -> Vec<&[u8]> {
        self.rows_of(|slot| {
            !covers(&slot.owner().workflow_name())
                || slot.has_item() && new.place_of(slot.owner()).is_none()
        })
    }

    fn rows_of(&self, is_wanted: impl Fn(&&Slot) -> bool) -> Vec<&[u8]> {
        let mut slots: Vec<_> = self.slots.iter().filter(is_wanted).collect();
        slots.sort_by_key(|slot| slot.number);
        let (mut rows, mut trees) = (Vec::with_capacity(slots.len()), HashSet::default());
        for slot in slots {
            let needed = self.trees_of(slot).filter(|&digest| trees.insert(digest));
            rows.extend(needed.filter_map(|digest| Some(&*self.trees.get(&digest)?.0)));
            rows.extend(slot.rows());
        }
        rows
    }

    /// The length of [`live_rows`](Self::live_rows) for all workflow files.
    pub(super) fn live_bytes(&self) -> usize {
        let live = self.live_trees();
        let trees = live.iter().filter_map(|digest| Some(&*self.trees.get(digest)?.0));
        self.slots.iter().flat_map(Slot::rows).chain(trees).map(|row| row.len() + 1).sum()
    }

    /// After a compaction, which has left them out of the file.
    pub(super) fn drop_dead_trees(&mut self) {
        let live = self.live_trees();
        self.trees.retain(|digest, _| live.contains(digest));
    }

    fn live_trees(&self) -> HashSet<Digest> {
        self.slots.iter().flat_map(|slot| self.trees_of(slot)).collect()
    }

    fn trees_of(&self, slot: &Slot) -> impl Iterator<Item = Digest> {
        slot.done()
            .filter(|_| !self.trees.is_empty())
            .into_iter()
            .flat_map(|row| row::trees_in(row))
    }

    fn place_of(&self, owner: Owner<'_>) -> Option<usize> {
        let is_it = |&place: &usize| self.slots[place].owner() == owner;
        self.index.find(self.hasher.hash_one(owner.task), is_it).copied()
    }

    fn record(&self, slot: &Slot) -> Option<Record> {
        let mut record = row::record(slot.done()?)?;
        for content in record.contents_mut() {
            if let Some((_, whole)) =
                content.as_tree().and_then(|tree| self.trees.get(tree.digest()))
            {
                *content = Content::Directory(whole.clone());
            }
        }
        Some(record)
    }

    fn note_markers(&mut self, record: Record) {
        for output in record.outputs {
            match output.content {
                Content::Marker(id) => self.markers.insert(output.path, id),
                _ => self.markers.remove(&output.path),
            };
        }
    }
}

impl<'a> Stored<'a> {
    /// For a task whose last attempt succeeded, this is the whole record.
    pub fn latest_row(self) -> &'a [u8] {
        &self.slot.latest
    }

    pub fn entry(self) -> Entry {
        let Self { records, slot } = self;
        let (last_success, is_started) = (records.record(slot), slot.kind == Kind::Start);
        let bystanders = is_started.then(|| row::bystanders(&slot.latest)).flatten();
        Entry {
            unfinished: is_started || last_success.is_none(),
            was_tried: is_started && row::is_of_trial(&slot.latest),
            last_success,
            bystanders,
            number: slot.number,
        }
    }

    pub fn has_item(self) -> bool {
        self.slot.has_item()
    }

    pub fn has_success(self) -> bool {
        self.slot.done().is_some()
    }

    pub fn forgotten_inputs(self) -> Vec<Box<str>> {
        let done = self.slot.done().filter(|row| row::may_have_forgotten_input(row));
        let record = done.and_then(|row| row::record(row));
        record.iter().flat_map(Record::forgotten_inputs).map(|input| input.name.clone()).collect()
    }
}

impl Slot {
    fn owner(&self) -> Owner<'_> {
        Owner::of(&self.latest).unwrap_or_default()
    }

    fn done(&self) -> Option<&Bytes> {
        self.settled().filter(|_| !self.is_forgotten)
    }

    /// The last `done` or `forget`.
    fn settled(&self) -> Option<&Bytes> {
        if self.kind == Kind::Start { self.before.as_ref() } else { Some(&self.latest) }
    }

    fn has_item(&self) -> bool {
        self.done().is_some_and(|row| row::has_item(row))
    }

    fn rows(&self) -> impl Iterator<Item = &[u8]> {
        self.before.iter().chain([&self.latest]).map(|row| &**row)
    }
}
