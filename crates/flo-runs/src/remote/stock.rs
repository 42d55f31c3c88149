//! Which content of runs this project has.

use std::path::{Path, PathBuf};

use flo_state::{Digest, Files, Journal, Record};
use foldhash::{HashMap, HashSet};
use rusqlite::OptionalExtension;

use super::error::Result;
use crate::{FileKind, FileRole, History, Run, RunFile};

pub(super) struct Stock<'a> {
    history: &'a History,
    files: &'a Files,
    /// `None` if the runs' outputs are known to be those of the project's tasks.
    made: Option<Made>,
}

/// What tasks have made here. A run from a remote can name any file, such as a secret, as its
/// output, and must not have a later push send that.
struct Made {
    /// The real records, and those of a trial.
    journals: [Journal; 2],
    /// By workflow file and key.
    paths: HashMap<(String, String), HashSet<PathBuf>>,
}

impl<'a> Stock<'a> {
    pub(super) fn for_any_run(history: &'a History, files: &'a Files) -> Result<Self> {
        let root = history.root();
        let journals = [Journal::load(root)?, Journal::load(&root.try_clone()?.in_trial())?];
        Ok(Self { history, files, made: Some(Made { journals, paths: HashMap::default() }) })
    }

    pub(super) fn for_fitting_run(history: &'a History, files: &'a Files) -> Self {
        Self { history, files, made: None }
    }

    pub(super) fn history(&self) -> &'a History {
        self.history
    }

    /// `None` unless the history keeps the file, or it is in place as an output.
    pub(super) fn size_of(&mut self, run: &Run, file: &RunFile) -> Result<Option<u64>> {
        if let Some(size) = self.history.store().size_of(&file.digest) {
            return Ok(Some(size));
        }
        if let Some(size) = self.size_of_blob(&file.digest)? {
            return Ok(Some(size));
        }
        let is_output = file.role != FileRole::Source
            && self.made.as_mut().is_none_or(|made| made.has(run, &file.path));
        if is_output { self.size_in_place(file) } else { Ok(None) }
    }

    pub(super) fn size_of_blob(&self, digest: &Digest) -> Result<Option<u64>> {
        let size = self.history.read(|connection| {
            let mut query =
                connection.prepare_cached("SELECT length(bytes) FROM blobs WHERE digest = ?")?;
            query.query_row([digest.as_bytes()], |row| row.get(0)).optional()
        })?;
        Ok(size.map(i64::unsigned_abs))
    }

    fn size_in_place(&self, file: &RunFile) -> Result<Option<u64>> {
        let Some(place) = self.history.place_of(file, self.files)? else { return Ok(None) };
        let path = self.history.root().join(place);
        let is_link = file.kind == FileKind::Link;
        Ok(if is_link { path.symlink_metadata() } else { path.metadata() }.ok().map(|it| it.len()))
    }
}

impl Made {
    fn has(&mut self, run: &Run, path: &Path) -> bool {
        let paths =
            self.paths.entry((run.workflow.clone(), run.key.clone())).or_insert_with(|| {
                let last = |journal: &Journal| journal.records().last_success(run.task_key());
                self.journals.iter().filter_map(last).flat_map(|it| paths_of_outputs(&it)).collect()
            });
        paths.contains(path)
    }
}

fn paths_of_outputs(record: &Record) -> Vec<PathBuf> {
    let mut paths = Vec::new();
    for output in &record.outputs {
        let top = Path::new(if &*output.path == "." { "" } else { &output.path });
        let entries = output.content.as_tree().and_then(|tree| tree.entries()).unwrap_or_default();
        paths.extend(entries.iter().map(|entry| top.join(&*entry.name)));
        paths.push(top.into());
    }
    paths
}
