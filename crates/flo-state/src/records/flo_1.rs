//! The `state.csv` of flo 1.0: no header, and rows `NAME,SHA1`. A missing file has an empty hash.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use foldhash::HashMap;
use sha1::{Digest, Sha1};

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
        let Some(bytes) = root.read(path)? else { return Ok(None) };
        let mut reader =
            csv::ReaderBuilder::new().has_headers(false).flexible(true).from_reader(&*bytes);
        let rows = reader.byte_records().map_while(|row| row.ok());
        Ok(Some(Self(
            rows.filter_map(|row| Some((row.get(0)?.into(), row.get(1)?.into()))).collect(),
        )))
    }

    /// Whether flo 1.0 has come across the task.
    pub fn knows(&self, id: &str) -> bool {
        self.0.contains_key(format!("config:{id}").as_bytes())
    }

    /// Whether `text` is what flo 1.0 last hashed as the task's definition.
    pub fn has_definition(&self, id: &str, text: &[u8]) -> bool {
        self.holds(&format!("config:{id}"), &hex(Sha1::new_with_prefix(text)))
    }

    /// Whether the file or directory that `depends` spells as `name` is as flo 1.0 last saw it.
    pub fn has_content(&self, root: &Root, name: &str, meter: &Meter) -> bool {
        self.0.contains_key(name.as_bytes())
            && content(&root.join(name), meter).is_ok_and(|hash| self.holds(name, &hash))
    }

    fn holds(&self, name: &str, hash: &str) -> bool {
        self.0.get(name.as_bytes()).is_some_and(|stored| **stored == *hash.as_bytes())
    }
}

/// No row of today's format starts as flo 1.0's row for a task does.
pub(super) fn is_of_flo_1(bytes: &[u8]) -> bool {
    line::split(bytes)
        .iter()
        .any(|line| line.starts_with(b"config:") || line.starts_with(b"\"config:"))
}

fn content(path: &Path, meter: &Meter) -> io::Result<String> {
    if !path.is_dir() {
        return file(path, meter);
    }
    // As Python's `os.walk`: files before subdirectories, both in the system's order.
    let mut hasher = Sha1::new();
    let mut ahead: Vec<PathBuf> = vec![path.to_owned()];
    while let Some(directory) = ahead.pop() {
        let first = ahead.len();
        for entry in fs::read_dir(directory)? {
            let entry = entry?;
            if entry.file_type()?.is_dir() {
                ahead.push(entry.path());
            } else if !entry.path().is_dir() {
                hasher.update(file(&entry.path(), meter)?);
            }
        }
        ahead[first..].reverse();
    }
    Ok(hex(hasher))
}

fn file(path: &Path, meter: &Meter) -> io::Result<String> {
    let metadata = path.metadata()?;
    if !metadata.is_file() {
        return Err(io::ErrorKind::Unsupported.into());
    }
    let (mut file, progress) = (File::open(path)?, meter.begin(metadata.len()));
    let (mut hasher, mut buffer) = (Sha1::new(), vec![0; 64 << 10]);
    while let count @ 1.. = file.read(&mut buffer)? {
        hasher.update(&buffer[..count]);
        progress.advance(count as u64);
    }
    Ok(hex(hasher))
}

fn hex(hasher: Sha1) -> String {
    faster_hex::hex_string(&hasher.finalize())
}
