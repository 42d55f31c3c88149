//! Joins an archive's records with those that other workflow files have in the root.

use std::io::Write;
use std::path::Path;

use flo_state::{Durations, Fate, Flo1State, Journal, Result, Root};

use crate::unpack::{Contents, Records};

/// A file in `.flo/`, as it is to be.
pub(super) struct Internal {
    pub(super) path: &'static str,
    pub(super) fate_of_old: Fate,
    bytes: Vec<u8>,
}

impl Internal {
    pub(super) fn write(&self, root: &Root) -> Result<()> {
        root.replace(Path::new(self.path), |file| file.write_all(&self.bytes))
    }
}

pub(super) fn to_write(root: &Root, contents: &Contents, now: &Journal) -> Result<Vec<Internal>> {
    let mut files = Vec::new();
    let mut add = |path, fate_of_old, bytes: Vec<u8>| -> Result<()> {
        if root.read(path)?.as_ref() != Some(&bytes) {
            files.push(Internal { path, fate_of_old, bytes });
        }
        Ok(())
    };

    if let Some(Records { bytes: archived, journal: then }) = &contents.records {
        if then.is_of_flo_1() && now.is_of_flo_1() {
            add(Journal::PATH, Fate::Trash, archived.clone())?;
        } else {
            // A workflow that the records know nothing of is upgraded from flo 1.0's kept file.
            if then.is_of_flo_1() {
                add(Flo1State::KEPT_PATH, Fate::Trash, archived.clone())?;
            } else if now.is_of_flo_1() {
                add(
                    Flo1State::KEPT_PATH,
                    Fate::Trash,
                    root.read(Journal::PATH)?.unwrap_or_default(),
                )?;
            }
            let is_archived =
                |workflow: &str| contents.manifest.workflows.contains(Path::new(workflow));
            add(Journal::PATH, Fate::Discard, then.merged_with(now, is_archived))?;
        }
    }

    if let Some(archived) = &contents.durations {
        // A later row beats an earlier.
        let mut rows = root.read(Durations::PATH)?.unwrap_or_default();
        if !rows.ends_with(archived) {
            rows.extend(rows.last().is_some_and(|&last| last != b'\n').then_some(b'\n'));
            rows.extend(archived);
        }
        add(Durations::PATH, Fate::Discard, rows)?;
    }
    Ok(files)
}
