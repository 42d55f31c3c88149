//! `.flo/state.csv`: a row is appended as each task starts and ends, and the file is rewritten
//! when too much of it is out of date.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

use bytes::Bytes;
use foldhash::HashSet;
use parking_lot::{Mutex, RwLock};
use tracing::debug;

use super::replay::{Damage, replay};
use super::{Bystanders, Entry, Record, Records, TaskKey, flo_1, row};
use crate::{Action, Result, Root, line, trial};

const PATH: &str = ".flo/state.csv";

#[derive(Debug)]
pub struct Journal {
    path: &'static str,
    records: RwLock<Records>,
    /// Whoever changes the records holds this.
    file: Mutex<Tail>,
    damage: Option<Damage>,
}

/// What an append must know of the file.
#[derive(Debug, Default)]
struct Tail {
    open: Option<File>,
    length: usize,
    /// Whether rows can follow. If not, it is rewritten first.
    is_sound: bool,
    /// Through damage, or because some were only assumed.
    lacks_records: bool,
    is_of_flo_1: bool,
}

impl Journal {
    pub const PATH: &str = PATH;

    pub fn load(root: &Root) -> Result<Self> {
        Self::load_from(root, if root.is_in_trial() { trial::RECORDS } else { PATH })
    }

    pub(crate) fn load_of_trial(root: &Root) -> Result<Self> {
        Self::load_from(root, trial::RECORDS)
    }

    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        Self::new(PATH, Bytes::copy_from_slice(bytes))
    }

    fn load_from(root: &Root, path: &'static str) -> Result<Self> {
        Self::new(path, root.read_internal(Path::new(path))?.unwrap_or_default())
    }

    fn new(path: &'static str, bytes: Bytes) -> Result<Self> {
        let lines = line::split(&bytes);
        let has_header = row::FORMAT.check_header(path, &lines)?;
        let is_of_flo_1 = !has_header && flo_1::is_of_flo_1(&bytes);
        let skipped = if is_of_flo_1 { lines.len() } else { usize::from(has_header) };

        let (records, damage) = replay(&bytes, &lines[skipped..], skipped + 1);
        let tail = Tail {
            open: None,
            length: bytes.len(),
            is_sound: has_header && damage.is_none() && bytes.ends_with(b"\n"),
            lacks_records: damage.is_some(),
            is_of_flo_1,
        };
        Ok(Self { path, records: records.into(), file: tail.into(), damage })
    }

    pub fn damage(&self) -> Option<Damage> {
        self.damage
    }

    /// Whether the file is still the one that flo 1.0 wrote.
    pub fn is_of_flo_1(&self) -> bool {
        self.file.lock().is_of_flo_1
    }

    /// Whether the file is whole, and has just these records.
    pub fn is_as_stored(&self) -> bool {
        self.file.lock().is_sound
    }

    /// Holds up every writer while it lives.
    pub fn records(&self) -> impl std::ops::Deref<Target = Records> + Sync {
        // A reader may take a second guard, for a marker, while a writer waits.
        self.records.read_recursive()
    }

    /// From here until [`finish`](Self::finish), the task is out of sync whatever the files say.
    pub fn start(
        &self,
        root: &Root,
        key: TaskKey<'_>,
        bystanders: Option<Bystanders>,
    ) -> Result<()> {
        self.append(root, |rows| row::write_start(rows, key, bystanders.as_ref()))
    }

    /// The same, since a trial is about to replace the task's side effect with its own.
    pub fn start_in_trial(&self, root: &Root, key: TaskKey<'_>) -> Result<()> {
        self.append(root, |rows| row::write_start_in_trial(rows, key))
    }

    pub fn finish(&self, root: &Root, key: TaskKey<'_>, record: &Record) -> Result<()> {
        self.append(root, |rows| self.write_done(rows, key, record))
    }

    pub fn forget(&self, root: &Root, key: TaskKey<'_>) -> Result<()> {
        self.append(root, |rows| row::write_forget(rows, key))
    }

    /// Takes on a record without writing. The next write, if there is one, keeps it.
    pub fn assume(&self, key: TaskKey<'_>, record: &Record) {
        let (mut tail, mut rows) = (self.file.lock(), Vec::new());
        (tail.is_sound, tail.lacks_records) = (false, true);
        self.write_done(&mut rows, key, record);
        self.apply(rows);
    }

    /// Rewrites the file if it lacks something, or if a third of what this process left is out of date.
    pub fn compact(&self, root: &Root) -> Result<()> {
        let mut tail = self.file.lock();
        let is_bloated = || tail.length > self.records().live_bytes() * 3 / 2;
        if tail.lacks_records || (tail.open.is_some() && is_bloated()) {
            self.rewrite(root, &mut tail)?;
        }
        Ok(())
    }

    /// A whole file: these records for the workflow files that `is_ours` names, and those of
    /// `others` for the rest.
    pub fn merged_with(&self, others: &Self, is_ours: impl Fn(&str) -> bool) -> Vec<u8> {
        let (ours, others, mut bytes) = (self.records(), others.records(), Vec::new());
        let rows = others.rows_beside(&ours, &is_ours).into_iter().chain(ours.live_rows(&is_ours));
        let _a_vector_takes_all = row::write_file(&mut bytes, rows);
        bytes
    }

    /// A whole file with just these tasks. One without an entry is known not to have run.
    pub fn file_of<'a>(tasks: impl Iterator<Item = (TaskKey<'a>, Option<Entry>)>) -> Vec<u8> {
        let (mut bytes, mut trees) = (row::FORMAT.header().into_bytes(), HashSet::default());
        for (key, entry) in tasks {
            let Some(entry) = entry else {
                row::write_forget(&mut bytes, key);
                continue;
            };
            if let Some(record) = &entry.last_success {
                row::write_done(&mut bytes, key, record, |&tree| trees.insert(tree));
            }
            if entry.unfinished {
                row::write_start(&mut bytes, key, entry.bystanders.as_ref());
            }
        }
        bytes
    }

    pub(crate) fn write_to(&self, file: &mut impl Write) -> io::Result<()> {
        row::write_file(file, self.records().live_rows(|_| true))
    }

    fn write_done(&self, rows: &mut Vec<u8>, key: TaskKey<'_>, record: &Record) {
        let (records, mut added) = (self.records(), HashSet::default());
        row::write_done(rows, key, record, |&tree| !records.has_tree(&tree) && added.insert(tree));
    }

    fn append(&self, root: &Root, write: impl FnOnce(&mut Vec<u8>)) -> Result<()> {
        let tail = &mut *self.file.lock();
        if !tail.is_sound {
            self.rewrite(root, tail)?;
        }
        let file = match &mut tail.open {
            Some(file) => file,
            none => none.insert(root.open_to_append(Path::new(self.path))?),
        };
        let mut rows = Vec::new();
        write(&mut rows);
        let written = file.write_all(&rows);
        tail.length += rows.len();
        tail.is_sound = written.is_ok();
        written.map(|()| self.apply(rows)).map_err(Action::Write.on(self.path))
    }

    /// What is in memory comes from the same rows, through the same code, as after a reload.
    fn apply(&self, rows: Vec<u8>) {
        let (rows, mut records) = (Bytes::from(rows.into_boxed_slice()), self.records.write());
        for line in line::split(&rows) {
            records.apply(rows.slice_ref(line));
        }
    }

    fn rewrite(&self, root: &Root, tail: &mut Tail) -> Result<()> {
        if tail.is_of_flo_1 {
            let kept = fs::copy(root.join(self.path), root.join(flo_1::KEPT_PATH));
            kept.map_err(Action::Write.on(flo_1::KEPT_PATH))?;
        }
        let mut fresh = Tail { is_sound: true, ..Tail::default() };
        root.replace(Path::new(self.path), |file| {
            self.write_to(file)?;
            file.flush()?;
            fresh.length = file.get_ref().metadata()?.len() as usize;
            // Without this, a power cut could leave an empty file under the old one's name.
            if tail.length == 0 { Ok(()) } else { file.get_ref().sync_data() }
        })?;
        self.records.write().drop_dead_trees();
        debug!(before = tail.length, after = fresh.length, "rewrote {}", self.path);
        *tail = fresh;
        Ok(())
    }
}
