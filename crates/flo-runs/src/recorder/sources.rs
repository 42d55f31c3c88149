//! Copies a task's small sources as it starts, since people edit a script while it runs.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use flo_engine::Project;
use flo_spec::TaskId;
use flo_state::{Content, Digest, Error, Record};
use foldhash::HashMap;

use super::Recorder;
use crate::history::inbox::Letter;

/// A source is copied if it has fewer bytes; a directory, if its files together have.
const LIMIT: u64 = 1 << 20;
/// Up to this size it goes into the database and stays. A bigger one is subject to the store's cap.
const SMALL: u64 = 32 << 10;
/// Past this many bytes for one run, a pattern is matching data and not code.
const BUDGET: u64 = 64 << 20;

/// A file's path, hash and size.
type Part = (PathBuf, Digest, u64);

impl Recorder<'_> {
    /// Returns the names of those that are kept.
    pub(super) fn copy_sources(
        &self,
        project: &Project,
        task: TaskId,
        record: &Record,
        letter: &mut Letter,
    ) -> Vec<String> {
        let inputs: HashMap<_, _> =
            record.inputs.iter().map(|it| (&*it.name, &it.content)).collect();
        let (mut names, mut budget) = (Vec::new(), BUDGET);
        for name in project.sources_of(task) {
            let Some(parts) = inputs.get(name).and_then(|it| self.parts(name, it)) else {
                continue;
            };
            let Some(left) = budget.checked_sub(parts.iter().map(|it| it.2).sum()) else { break };
            budget = left;
            parts.iter().for_each(|part| self.copy(part, letter));
            names.push(name.to_owned());
        }
        names
    }

    /// `None` if the source is too big, or no file or directory.
    fn parts(&self, name: &str, content: &Content) -> Option<Vec<Part>> {
        let (mut parts, mut total) = (Vec::new(), 0);
        let mut add = |path: PathBuf, content: &Content| {
            if let Content::File(digest) | Content::Program(digest) = content {
                let size = self.root.stat(&path).ok()??.stamp.size;
                total += size;
                parts.push((path, *digest, size));
            }
            (total < LIMIT).then_some(())
        };
        match content {
            Content::File(_) => add(name.into(), content)?,
            Content::Directory(tree) => {
                let entries = tree.entries().filter(|it| it.len() <= Record::MOST_INPUT_ENTRIES)?;
                entries
                    .iter()
                    .try_for_each(|it| add(Path::new(name).join(&*it.name), &it.content))?;
            }
            _ => return None,
        }
        Some(parts)
    }

    /// One that has changed since it was hashed is left out, and puts its task out of sync.
    fn copy(&self, (path, digest, size): &Part, letter: &mut Letter) {
        if *size == 0 || !self.copied.lock().insert(*digest) {
            return;
        }
        let path = self.root.join(path);
        if *size <= SMALL {
            let bytes = fs::read(path).ok().filter(|bytes| Digest::of(bytes) == *digest);
            bytes.inspect(|bytes| letter.blob(bytes));
        } else if !self.store.renew(digest)
            && let Ok(file) = File::open(path)
        {
            match self.store.add(digest, file) {
                Err(Error::WrongContent(_)) => {}
                added => drop(self.tolerate(added.map_err(Into::into))),
            }
        }
    }
}
