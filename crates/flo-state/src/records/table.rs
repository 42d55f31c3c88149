//! The records in memory.

use std::ffi::OsStr;
use std::sync::Arc;

use foldhash::HashMap;

use super::{Record, TaskKey};
use crate::{AttemptId, Content, Digest};

/// What is known of a task in one workflow file.
#[derive(Clone, Debug)]
pub struct Entry {
    pub(super) workflow: Arc<str>,
    pub last_success: Option<Arc<Record>>,
    /// Whether an attempt has begun since then, and not succeeded.
    pub unfinished: bool,
    /// For an unfinished task that keeps its outputs in place.
    pub bystanders: Option<Bystanders>,
}

/// The sorted paths that stood in a task's output directories, and were not its own, before the
/// first of its unfinished attempts. Whatever else is there by its success, the attempts left.
pub type Bystanders = Arc<[Box<OsStr>]>;

#[derive(Debug, Default)]
pub struct Records {
    /// Workflow files that share a root may share tasks. The entry used last is the last here.
    by_task: HashMap<Box<str>, Vec<Entry>>,
    markers: HashMap<Box<str>, AttemptId>,
    /// The name that the latest entry has, for the next to share.
    latest_workflow: Arc<str>,
}

impl Records {
    /// The task's own entry, or a newer one that another workflow file has for the same
    /// `definition`. So a renamed or copied workflow file repeats no work.
    pub fn find(&self, key: TaskKey<'_>, definition: &Digest) -> Option<&Entry> {
        let entry = self.by_task.get(key.task)?.iter().rev().find(|entry| {
            *entry.workflow == *key.workflow
                || entry.last_success.as_ref().is_some_and(|last| last.definition == *definition)
        });
        entry.filter(|entry| entry.unfinished || entry.last_success.is_some())
    }

    /// Which making of it the empty file at `path` is, if a task made it.
    pub fn marker(&self, path: &str) -> Option<AttemptId> {
        self.markers.get(path).copied()
    }

    /// Whether any task of this workflow file has ever been started or accepted.
    pub fn knows(&self, workflow: &str) -> bool {
        self.entries().any(|(key, _)| key.workflow == workflow)
    }

    pub(crate) fn last_attempt(&self, key: TaskKey<'_>) -> Option<AttemptId> {
        let entry =
            self.by_task.get(key.task)?.iter().find(|entry| *entry.workflow == *key.workflow)?;
        Some(entry.last_success.as_ref()?.attempt)
    }

    pub(super) fn start(&mut self, key: TaskKey<'_>, bystanders: Option<Bystanders>) {
        let entry = self.entry(key);
        (entry.unfinished, entry.bystanders) = (true, bystanders);
    }

    /// The entry stays, empty, so that no other workflow file's record stands in for it.
    pub(super) fn forget(&mut self, key: TaskKey<'_>) {
        let entry = self.entry(key);
        (entry.last_success, entry.unfinished, entry.bystanders) = (None, false, None);
    }

    /// Takes over an entry of other records.
    pub(super) fn copy(&mut self, key: TaskKey<'_>, entry: &Entry) {
        self.forget(key);
        if let Some(record) = &entry.last_success {
            self.finish(key, Record::clone(record));
        }
        if entry.unfinished {
            self.start(key, entry.bystanders.clone());
        }
    }

    pub(super) fn finish(&mut self, key: TaskKey<'_>, record: Record) {
        for output in &record.outputs {
            match output.content {
                Content::Marker(id) => self.markers.insert(output.path.clone(), id),
                _ => self.markers.remove(&output.path),
            };
        }
        let entry = self.entry(key);
        (entry.last_success, entry.unfinished, entry.bystanders) =
            (Some(Arc::new(record)), false, None);
    }

    /// Every entry. Those of one task come in the order of their use.
    pub(super) fn entries(&self) -> impl Iterator<Item = (TaskKey<'_>, &Entry)> {
        self.by_task.iter().flat_map(|(task, entries)| {
            entries.iter().map(move |entry| (TaskKey { workflow: &entry.workflow, task }, entry))
        })
    }

    pub(super) fn reserve(&mut self, tasks: usize) {
        self.by_task.reserve(tasks);
    }

    fn entry(&mut self, key: TaskKey<'_>) -> &mut Entry {
        if *self.latest_workflow != *key.workflow {
            self.latest_workflow = key.workflow.into();
        }
        let entries = self.by_task.entry(key.task.into()).or_insert_with(|| Vec::with_capacity(1));
        let entry = match entries.iter().position(|entry| *entry.workflow == *key.workflow) {
            Some(place) => entries.remove(place),
            None => Entry {
                workflow: self.latest_workflow.clone(),
                last_success: None,
                unfinished: false,
                bystanders: None,
            },
        };
        entries.push_mut(entry)
    }
}
