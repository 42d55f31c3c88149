//! `.flo/state.csv`: a row is appended as each task starts and ends, and the file is rewritten
//! when too much of it is out of date.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

use foldhash::HashSet;
use parking_lot::{Mutex, RwLock};
use tracing::debug;

use super::replay::{Damage, Replay};
use super::{Bystanders, Record, Records, TaskKey, flo_1, row};
use crate::{Action, Content, Digest, Result, Root, line};

const PATH: &str = ".flo/state.csv";

#[derive(Debug)]
pub struct Journal {
    records: RwLock<Records>,
    file: Mutex<Tail>,
    damage: Option<Damage>,
}

/// What an append must know of the file.
#[derive(Debug, Default)]
struct Tail {
    open: Option<File>,
    length: u64,
    /// Whether rows can follow. If not, it is rewritten first.
    is_sound: bool,
    /// Through damage, or because some were only assumed.
    lacks_records: bool,
    is_of_flo_1: bool,
    trees: HashSet<Digest>,
}

impl Journal {
    pub const PATH: &str = PATH;

    pub fn load(root: &Root) -> Result<Self> {
        Self::from_bytes(&root.read(PATH)?.unwrap_or_default())
    }

    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let lines = line::split(bytes);
        let has_header = row::FORMAT.check_header(PATH, &lines)?;
        let is_of_flo_1 = !has_header && flo_1::is_of_flo_1(bytes);
        let skipped = if is_of_flo_1 { lines.len() } else { usize::from(has_header) };

        let replay = Replay::of(&lines[skipped..], skipped + 1);
        let tail = Tail {
            open: None,
            length: bytes.len() as u64,
            is_sound: has_header && replay.damage.is_none() && bytes.ends_with(b"\n"),
            lacks_records: replay.damage.is_some(),
            is_of_flo_1,
            trees: replay.trees.into_keys().collect(),
        };
        Ok(Self { records: replay.records.into(), file: tail.into(), damage: replay.damage })
    }

    pub fn damage(&self) -> Option<Damage> {
        self.damage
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
        let mut tail = self.file.lock();
        self.append(root, &mut tail, |rows, _| row::write_start(rows, key, bystanders.as_ref()))?;
        self.records.write().start(key, bystanders);
        Ok(())
    }

    pub fn forget(&self, root: &Root, key: TaskKey<'_>) -> Result<()> {
        let mut tail = self.file.lock();
        self.append(root, &mut tail, |rows, _| row::write_forget(rows, key))?;
        self.records.write().forget(key);
        Ok(())
    }

    /// Takes on a record without writing. The next write, if there is one, keeps it.
    pub fn assume(&self, key: TaskKey<'_>, record: Record) {
        let mut tail = self.file.lock();
        (tail.is_sound, tail.lacks_records) = (false, true);
        self.records.write().finish(key, record);
    }

    /// Whether the file is still the one that flo 1.0 wrote.
    pub fn is_of_flo_1(&self) -> bool {
        self.file.lock().is_of_flo_1
    }

    /// A whole file: these records for the workflow files that `is_ours` names, and those of
    /// `others` for the rest.
    pub fn merged_with(&self, others: &Self, is_ours: impl Fn(&str) -> bool) -> Vec<u8> {
        let mut merged = Records::default();
        for (journal, side) in [(others, false), (self, true)] {
            let records = journal.records();
            records
                .entries()
                .filter(|(key, _)| is_ours(key.workflow) == side)
                .for_each(|(key, entry)| merged.copy(key, entry));
        }
        let mut bytes = Vec::new();
        let _a_vector_takes_all = write_all(&mut bytes, &merged, &mut HashSet::default());
        bytes
    }

    pub fn finish(&self, root: &Root, key: TaskKey<'_>, record: Record) -> Result<()> {
        let mut tail = self.file.lock();
        self.append(root, &mut tail, |rows, trees| write_record(rows, trees, key, &record))?;
        self.records.write().finish(key, record);
        Ok(())
    }

    /// Rewrites the file if it lacks something, or if a third of what this process left is out of date.
    pub fn compact(&self, root: &Root) -> Result<()> {
        let mut tail = self.file.lock();
        let is_bloated = || tail.length > live_bytes(&self.records.read()) * 3 / 2;
        if tail.lacks_records || (tail.open.is_some() && is_bloated()) {
            self.rewrite(root, &mut tail)?;
        }
        Ok(())
    }

    fn append(
        &self,
        root: &Root,
        tail: &mut Tail,
        write: impl FnOnce(&mut Vec<u8>, &mut HashSet<Digest>),
    ) -> Result<()> {
        if !tail.is_sound {
            self.rewrite(root, tail)?;
        }
        let file = match &mut tail.open {
            Some(file) => file,
            none => none.insert(root.open_to_append(Path::new(PATH))?),
        };
        let mut rows = Vec::new();
        write(&mut rows, &mut tail.trees);
        let written = file.write_all(&rows);
        tail.length += rows.len() as u64;
        tail.is_sound = written.is_ok();
        written.map_err(Action::Write.on(PATH))
    }

    fn rewrite(&self, root: &Root, tail: &mut Tail) -> Result<()> {
        if tail.is_of_flo_1 {
            let kept = fs::copy(root.join(PATH), root.join(flo_1::KEPT_PATH));
            kept.map_err(Action::Write.on(flo_1::KEPT_PATH))?;
        }
        let records = self.records.read();
        let mut fresh = Tail { is_sound: true, ..Tail::default() };
        root.replace(Path::new(PATH), |file| {
            write_all(file, &records, &mut fresh.trees)?;
            file.flush()?;
            fresh.length = file.get_ref().metadata()?.len();
            // Without this, a power cut could leave an empty file under the old one's name.
            if tail.length == 0 { Ok(()) } else { file.get_ref().sync_data() }
        })?;
        debug!(before = tail.length, after = fresh.length, "rewrote {PATH}");
        *tail = fresh;
        Ok(())
    }
}

fn write_all(
    file: &mut impl Write,
    records: &Records,
    trees: &mut HashSet<Digest>,
) -> io::Result<()> {
    let mut entries: Vec<_> = records.entries().collect();
    entries.sort_by_key(|(key, _)| key.task);
    file.write_all(row::FORMAT.header().as_bytes())?;
    let mut rows = Vec::new();
    for (key, entry) in entries {
        match &entry.last_success {
            Some(record) => write_record(&mut rows, trees, key, record),
            None if !entry.unfinished => row::write_forget(&mut rows, key),
            None => {}
        }
        if entry.unfinished {
            row::write_start(&mut rows, key, entry.bystanders.as_ref());
        }
        file.write_all(&rows)?;
        rows.clear();
    }
    Ok(())
}

/// Writes the trees that `record` needs and the file lacks, and then the record.
fn write_record(out: &mut Vec<u8>, trees: &mut HashSet<Digest>, key: TaskKey<'_>, record: &Record) {
    for tree in record.contents().filter_map(Content::as_tree) {
        if tree.entries().is_some() && trees.insert(*tree.digest()) {
            row::write_tree(out, tree);
        }
    }
    row::write_done(out, key, record);
}

/// About the length of the file after a rewrite.
fn live_bytes(records: &Records) -> u64 {
    const FIELD: usize = 70;
    let mut trees = HashSet::default();
    let mut bytes = 0;
    for (key, entry) in records.entries() {
        bytes += key.workflow.len() + key.task.len() + FIELD;
        let Some(record) = &entry.last_success else { continue };
        bytes += record.inputs.iter().map(|input| input.name.len() + FIELD).sum::<usize>();
        bytes += record.outputs.iter().map(|output| output.path.len() + FIELD).sum::<usize>();
        for tree in record.contents().filter_map(Content::as_tree) {
            let entries =
                tree.entries().filter(|_| trees.insert(tree.digest())).unwrap_or_default();
            bytes += entries.iter().map(|entry| entry.name.len() + FIELD).sum::<usize>();
        }
    }
    bytes as u64
}
