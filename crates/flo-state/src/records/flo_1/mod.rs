//! The `state.csv` of flo 1.0: no header, and rows `NAME,SHA1`. A missing file has an empty hash,
//! and so has the definition of a task that failed.

mod content;

use foldhash::HashMap;
use sha1::{Digest, Sha1};

pub use self::content::Unchanged;
use super::Journal;
use crate::{Meter, Result, Root, line};

/// Where the file is kept once flo has written its own.
pub(super) const KEPT_PATH: &str = ".flo/state-1.0.csv";

#[derive(Debug)]
pub struct Flo1State(HashMap<Box<[u8]>, Box<[u8]>>);

impl Flo1State {
    pub const KEPT_PATH: &str = KEPT_PATH;

    /// The file as flo 1.0 left it, or as it was kept for the other workflow files of the root.
    pub fn load(root: &Root, journal: &Journal) -> Result<Option<Self>> {
        let path = if journal.is_of_flo_1() { Journal::PATH } else { KEPT_PATH };
        Ok(root.read(path)?.as_deref().map(Self::from_bytes))
    }

    pub fn from_bytes(bytes: &[u8]) -> Self {
        let mut reader =
            csv::ReaderBuilder::new().has_headers(false).flexible(true).from_reader(bytes);
        let rows = reader.byte_records().map_while(|row| row.ok());
        Self(rows.filter_map(|row| Some((row.get(0)?.into(), row.get(1)?.into()))).collect())
    }

    /// Whether flo 1.0 has come across the task.
    pub fn knows(&self, id: &str) -> bool {
        self.definition(id).is_some()
    }

    /// Whether the task failed or was interrupted, in the last run that it was part of.
    pub fn has_failed(&self, id: &str) -> bool {
        self.definition(id).is_some_and(<[u8]>::is_empty)
    }

    /// Whether `text` is what flo 1.0 last hashed as the task's definition.
    pub fn has_definition(&self, id: &str, text: &[u8]) -> bool {
        self.definition(id) == Some(hex(Sha1::new_with_prefix(text)).as_bytes())
    }

    /// Which of the files and directories with these spellings are as flo 1.0 last saw them.
    pub fn unchanged<'a>(
        &self,
        root: &'a Root,
        names: Vec<&'a str>,
        meter: &Meter,
    ) -> Unchanged<'a> {
        let stored = names.into_iter().filter_map(|name| Some((name, self.hash(name)?)));
        Unchanged::among(root, stored.collect(), meter)
    }

    fn definition(&self, id: &str) -> Option<&[u8]> {
        self.hash(&format!("config:{id}"))
    }

    fn hash(&self, name: &str) -> Option<&[u8]> {
        self.0.get(name.as_bytes()).map(AsRef::as_ref)
    }
}

/// No row of today's format starts as flo 1.0's row for a task does.
pub(super) fn is_of_flo_1(bytes: &[u8]) -> bool {
    line::split(bytes)
        .iter()
        .any(|line| line.starts_with(b"config:") || line.starts_with(b"\"config:"))
}

fn hex(hasher: Sha1) -> String {
    faster_hex::hex_string(&hasher.finalize())
}
