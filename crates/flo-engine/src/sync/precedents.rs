//! Remembers the cases in which [`decide`](super::decide()) found a task in sync.
//!
//! For most tasks the decision follows from the task, its stored record and the stamps of its files.
//! A [`Case`] is a hash of those, so one that comes again needs no record parsed and no content
//! looked up. Whatever depends on more, such as a directory, is decided each time.

use std::hash::Hash;
use std::path::Path;

use flo_spec::{PathId, Script, Task, TaskId};
use flo_state::{CacheFile, Stamp, Stored};
use rayon::prelude::*;
use xxhash_rust::xxh3::{Xxh3Default, xxh3_128};

use crate::Project;

/// The file is rewritten when it lacks the case of one task in this many.
const TASKS_PER_NEW_CASE: usize = 32;

/// Not by blake3, which would take a tenth of a quick answer. Nothing here is chosen by a foe.
pub(super) type Case = [u8; 16];

pub(super) struct Precedents {
    file: Option<CacheFile>,
    /// By the tasks' ids. After an edit that moves tasks, the cases just do not match.
    cases: Vec<Case>,
}

impl Precedents {
    pub(super) fn load(project: &Project) -> Self {
        let file = project.caches.lasting("in-sync");
        let bytes = file.as_ref().and_then(|file| file.read(&project.root)).unwrap_or_default();
        let mut cases = bytes.as_chunks().0.to_vec();
        cases.resize(project.workflow.tasks.len(), Case::default());
        Self { file, cases }
    }

    /// `scratch` spares an allocation.
    pub(super) fn cover(
        &self,
        project: &Project,
        task: TaskId,
        stored: Stored<'_>,
        scratch: &mut Vec<u8>,
    ) -> bool {
        case(project, task, stored, scratch) == Some(self.cases[task.index()])
    }

    /// Takes note of tasks that have just been found in sync, and tells how many set a precedent.
    pub(super) fn add(mut self, project: &Project, in_sync: &[(TaskId, Stored<'_>)]) -> usize {
        let new_case = |scratch: &mut Vec<u8>, &(task, stored): &(TaskId, Stored<'_>)| {
            // A task that has become an instance gets that noted in its record.
            let is_noted = stored.has_item() || project.workflow[task].item.is_none();
            let holds =
                is_noted && stored.forgotten_inputs().is_empty() && stamps_vouch(project, task);
            Some((task, holds.then(|| case(project, task, stored, scratch))??))
        };
        let new = in_sync.par_iter().with_min_len(64).map_init(Vec::new, new_case);
        let new: Vec<_> = new.flatten_iter().collect();
        if let Some(file) = self.file
            && new.len() * TASKS_PER_NEW_CASE > self.cases.len()
        {
            new.iter().for_each(|&(task, case)| self.cases[task.index()] = case);
            file.write(&project.root, self.cases.as_flattened());
        }
        new.len()
    }
}

fn case(project: &Project, task: TaskId, stored: Stored<'_>, text: &mut Vec<u8>) -> Option<Case> {
    let Task { outputs, inputs, links, .. } = &project.workflow[task];
    let has_more_inputs = !links.facts.is_empty() || project.graph.chains_of(task).next().is_some();
    (!has_more_inputs && links.fault.is_none() && links.unmatched.is_empty()).then_some(())?;
    let Script { commands, settings, .. } = project.workflow.defining(task);
    settings.deferred.is_none().then_some(())?;
    text.clear();
    let mut field = |role: u8, bytes: &[u8]| {
        text.push(role);
        text.extend_from_slice(&bytes.len().to_le_bytes());
        text.extend_from_slice(bytes);
    };
    field(b'r', stored.latest_row());
    field(b'n', &[u8::from(project.workflow[task].item.is_some())]);
    if project.workflow[task].settings.is_some() {
        // In full, so that a new setting cannot be overlooked.
        let mut hasher = Xxh3Default::new();
        settings.hash(&mut hasher);
        field(b'a', &hasher.digest128().to_le_bytes());
    }
    for command in commands.iter() {
        field(b'c', command.as_bytes());
    }
    for (role, paths) in [(b'i', inputs), (b'o', outputs)] {
        for &path in paths {
            field(role, project.path(path).as_bytes());
            field(b's', &stamp(project, path)?.to_bytes());
        }
    }
    Some(xxh3_128(text).to_le_bytes())
}

/// Only of a regular file that is not empty: which marker an empty one is, other records tell.
fn stamp(project: &Project, path: PathId) -> Option<Stamp> {
    let stat = project.first_look.get(path).filter(|stat| stat.is_file())?;
    (stat.stamp.size > 0).then_some(stat.stamp)
}

/// Whether the next write to any file of the task is certain to change its stamp.
fn stamps_vouch(project: &Project, task: TaskId) -> bool {
    let Task { outputs, inputs, .. } = &project.workflow[task];
    inputs.iter().chain(outputs).all(|&path| {
        let name = Path::new(project.path(path));
        stamp(project, path).is_some_and(|stamp| project.files.knows(&project.root, name, &stamp))
    })
}
