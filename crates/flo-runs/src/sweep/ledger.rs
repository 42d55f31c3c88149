//! `.flo/sweeps/`: how far the latest sweeps have come, so that the same command can go on.
//!
//! A sweep's file is named for its command. Each line is JSON: a [`Head`], then an [`Entry`] for each
//! point that has succeeded, and `"end"` once all have. A line that cannot be read costs its point,
//! and no more.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use flo_state::{Action, AttemptId, Digest, Error, Result, Root};
use foldhash::HashSet;
use serde::{Deserialize, Serialize};

use super::Point;
use super::space::Position;
use crate::RunId;

const DIRECTORY: &str = ".flo/sweeps";
const VERSION: u64 = 1;
const END: &str = "\"end\"";
/// How many sweeps are remembered.
const KEPT: usize = 20;

#[derive(Debug)]
pub(super) struct Ledger {
    path: PathBuf,
    pub(super) head: Head,
}

#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Head {
    #[serde(flatten)]
    version: Version,
    pub(super) id: String,
    pub(super) seed: u64,
}

#[derive(Debug, Serialize, Deserialize)]
struct Version {
    #[serde(rename = "flo-sweep")]
    version: u64,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Entry {
    pub(super) position: Position,
    pub(super) point: Point,
    /// By their tasks' keys: the runs that not all points share, and the one that is `shown`.
    pub(super) runs: BTreeMap<String, RunId>,
    pub(super) shown: Option<RunId>,
    pub(super) score: Option<String>,
}

/// What a file has.
pub(super) struct Earlier {
    pub(super) ledger: Ledger,
    pub(super) entries: Vec<Entry>,
    pub(super) has_ended: bool,
}

impl Ledger {
    pub(super) fn new(command: Digest, seed: u64) -> Self {
        let (version, id) = (Version { version: VERSION }, AttemptId::fresh().to_string());
        let head = Head { version, id, seed };
        Self { path: path_of(command), head }
    }

    /// Fails only for a file of a newer flo.
    pub(super) fn load(root: &Root, command: Digest) -> Result<Option<Earlier>> {
        let path = path_of(command);
        let bytes = root.read(&path).ok().flatten().unwrap_or_default();
        let mut lines = bytes.split(|&byte| byte == b'\n');
        let first = lines.next().unwrap_or_default();
        if let Ok(Version { version }) = serde_json::from_slice(first)
            && version > VERSION
        {
            return Err(Error::NewerFormat { path, version });
        }
        let Ok(head) = serde_json::from_slice(first) else { return Ok(None) };
        let has_ended = lines.clone().any(|line| line == END.as_bytes());
        let entries = lines.filter_map(|line| serde_json::from_slice(line).ok()).collect();
        Ok(Some(Earlier { ledger: Self { path, head }, entries, has_ended }))
    }

    /// Writes the file anew, and forgets the oldest sweeps.
    pub(super) fn begin<'a>(
        &self,
        root: &Root,
        mut entries: impl Iterator<Item = &'a Entry>,
    ) -> Result<()> {
        root.create_directory(DIRECTORY)?;
        root.replace(&self.path, |file| {
            file.write_all(&line(&self.head)?)?;
            entries.try_for_each(|entry| file.write_all(&line(entry)?))
        })?;
        let files = fs::read_dir(root.join(DIRECTORY)).into_iter().flatten().flatten();
        let dated = |it: fs::DirEntry| Some((it.metadata().ok()?.modified().ok()?, it.path()));
        let mut files: Vec<_> = files.filter_map(dated).collect();
        files.sort_unstable();
        let mut oldest = files.iter().rev().skip(KEPT);
        oldest.try_for_each(|(_, path)| fs::remove_file(path).map_err(Action::Remove.on(path)))
    }

    pub(super) fn add(&self, root: &Root, entry: &Entry) -> Result<()> {
        self.append(root, line(entry))
    }

    pub(super) fn end(&self, root: &Root) -> Result<()> {
        self.append(root, Ok(format!("{END}\n").into_bytes()))
    }

    fn append(&self, root: &Root, line: io::Result<Vec<u8>>) -> Result<()> {
        let append = || File::options().append(true).open(root.join(&self.path))?.write_all(&line?);
        append().map_err(Action::Write.on(&self.path))
    }
}

/// What has been cleaned must run again, so the sweeps forget the points that have these tasks.
pub fn forget_results(root: &Root, keys: &HashSet<&str>) -> Result<()> {
    let has_one = |it: Entry| it.runs.keys().any(|key| keys.contains(&**key));
    for file in fs::read_dir(root.join(DIRECTORY)).into_iter().flatten().flatten() {
        let path = Path::new(DIRECTORY).join(file.file_name());
        let bytes = root.read(&path).ok().flatten().unwrap_or_default();
        let lines = bytes.split_inclusive(|&byte| byte == b'\n');
        let rest = lines.filter(|line| !serde_json::from_slice(line).is_ok_and(has_one));
        let rest = rest.collect::<Vec<_>>().concat();
        if rest != bytes {
            root.replace(&path, |file| file.write_all(&rest))?;
        }
    }
    Ok(())
}

fn path_of(command: Digest) -> PathBuf {
    Path::new(DIRECTORY).join(format!("{command:.16}.jsonl"))
}

fn line(value: &impl Serialize) -> io::Result<Vec<u8>> {
    let mut line = serde_json::to_vec(value)?;
    line.push(b'\n');
    Ok(line)
}
