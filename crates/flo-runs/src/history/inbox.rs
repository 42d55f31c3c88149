//! What one flo has to tell the history: a file in `inbox/` that it appends to, and keeps locked.
//!
//! ```text
//! flo-inbox,1
//! KIND LENGTH CRC PAYLOAD     a byte, two 32-bit numbers (little-endian), and the bytes
//! ```
//!
//! A `r`un is its id and its JSON, a `b`lob its bytes, and a `p`in JSON. An inbox that nobody has
//! locked is of a flo that has ended, so the runs that it has not finished are terminated.

use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use flo_state::{Action, AttemptId, Digest};
use foldhash::HashMap;
use rusqlite::{Connection, ErrorCode, OptionalExtension};

use super::{DATABASE, History, Pin, content, pins, rows};
use crate::{Error, Result, Run};

pub(super) const DIRECTORY: &str = "inbox";
const HEADER: &[u8] = b"flo-inbox,1\n";
const ID_LENGTH: usize = 16;
/// The bytes that are read at a time. The inbox of a big workflow has hundreds of megabytes.
const BATCH: u64 = 1 << 20;

#[derive(Debug)]
pub(crate) struct Inbox {
    path: PathBuf,
    file: File,
    length: u64,
}

/// Entries that go into an inbox with one write.
#[derive(Debug, Default)]
pub(crate) struct Letter(Vec<u8>);

impl Inbox {
    /// Its name starts with the `tenure` of the lock, which ties the runs of one flo together.
    pub(crate) fn create(home: &Path, tenure: AttemptId) -> flo_state::Result<Self> {
        let directory = home.join(DIRECTORY);
        let path = directory.join(format!("{tenure}-{}", AttemptId::fresh()));
        let create = || {
            fs::create_dir_all(&directory)?;
            let mut file = File::options().append(true).create_new(true).open(&path)?;
            // One that is empty is left alone by others, so the lock comes in time.
            file.lock()?;
            file.write_all(HEADER).map(|()| file)
        };
        let file = create().map_err(Action::Write.on(&directory))?;
        Ok(Self { path, file, length: HEADER.len() as u64 })
    }

    /// Returns the length that it has now.
    pub(crate) fn post(&mut self, Letter(bytes): &Letter) -> flo_state::Result<u64> {
        if let Err(cause) = self.file.write_all(bytes) {
            let _or_later_entries_are_lost = self.file.set_len(self.length);
            return Err(Action::Write.on(&self.path)(cause));
        }
        self.length += bytes.len() as u64;
        Ok(self.length)
    }
}

impl Drop for Inbox {
    /// A command that is just being started has the file open too, until its `exec`.
    fn drop(&mut self) {
        let _closing_does_it_otherwise = self.file.unlock();
    }
}

impl Letter {
    pub(crate) fn run(&mut self, run: &Run) {
        let mut payload = run.id.to_string().into_bytes();
        let _a_vector_takes_all = serde_json::to_writer(&mut payload, run);
        self.add(b'r', &payload);
    }

    pub(crate) fn blob(&mut self, bytes: &[u8]) {
        self.add(b'b', bytes);
    }

    pub(crate) fn pin(&mut self, pin: &Pin, digests: &[Digest]) {
        self.add(b'p', &serde_json::to_vec(&(pin, digests)).unwrap_or_default());
    }

    fn add(&mut self, kind: u8, payload: &[u8]) {
        let Ok(length) = u32::try_from(payload.len()) else { return };
        self.0.push(kind);
        self.0.extend(length.to_le_bytes());
        self.0.extend(crc32fast::hash(payload).to_le_bytes());
        self.0.extend(payload);
    }
}

impl History {
    /// The paths that change when a run is posted or edited.
    pub fn watchlist(&self) -> Vec<PathBuf> {
        let directory = self.home.join(DIRECTORY);
        let inboxes = fs::read_dir(&directory).into_iter().flatten().flatten();
        inboxes.map(|it| it.path()).chain([directory, self.home.join(DATABASE)]).collect()
    }

    /// Takes in what has been posted since the last look.
    pub fn catch_up(&self) -> Result<()> {
        let entries = fs::read_dir(self.home.join(DIRECTORY)).into_iter().flatten().flatten();
        let mut files: Vec<_> = entries.filter_map(|it| Some((it.metadata().ok()?, it))).collect();
        files.retain(|(metadata, _)| metadata.is_file() && metadata.len() > 0);
        // Later pins replace earlier ones.
        files.sort_by_key(|(metadata, _)| metadata.modified().ok());
        for (_, file) in files {
            match self.take_in(&file.path(), &file.file_name().to_string_lossy()) {
                // Whoever may only read sees the history as the last writer left it.
                Err(Error::Database { cause, .. })
                    if cause.sqlite_error_code() == Some(ErrorCode::ReadOnly) => {}
                other => other?,
            }
        }
        Ok(())
    }

    fn take_in(&self, path: &Path, name: &str) -> Result<()> {
        let Ok(mut file) = File::open(path) else { return Ok(()) };
        let mut header = [0; HEADER.len()];
        if file.read_exact(&mut header).is_err() || header != HEADER {
            return Ok(());
        }
        let has_ended = file.try_lock_shared().is_ok();
        let length = file.metadata().map_err(Action::Read.on(path))?.len();
        if !has_ended && self.read(|it| taken(it, name))? >= length {
            return Ok(());
        }
        self.write(|transaction| {
            // Another flo may have taken all of it in, and removed it, while this one waited.
            if !path.exists() {
                return Ok(Ok(()));
            }
            let (mut end, mut bytes) = (taken(transaction, name)?, Vec::new());
            loop {
                match read_batch(&mut file, end + bytes.len() as u64, &mut bytes) {
                    Ok(0) => break,
                    Ok(_) => {}
                    Err(cause) => return Ok(Err(Action::Read.on(path)(cause))),
                }
                let whole = apply(transaction, name, &bytes)?;
                bytes.drain(..whole);
                end += whole as u64;
            }
            transaction.execute("REPLACE INTO inboxes VALUES (?, ?)", (name, end as i64))?;
            if has_ended {
                self.close(transaction, name)?;
            }
            Ok(Ok(()))
        })??;
        if has_ended {
            let _it_is_found_again_if_not = fs::remove_file(path);
        }
        Ok(())
    }

    /// The row of this inbox must outlast its file. Those of earlier ones can go.
    fn close(&self, connection: &Connection, name: &str) -> rusqlite::Result<()> {
        connection.execute(
            "UPDATE runs SET status = 'terminated' WHERE status = 'running' AND inbox = ?",
            [name],
        )?;
        let mut query = connection.prepare("SELECT name FROM inboxes")?;
        let names: Vec<String> =
            query.query_map([], |row| row.get(0))?.collect::<Result<_, _>>()?;
        for gone in names.iter().filter(|it| !self.home.join(DIRECTORY).join(it).exists()) {
            connection.execute("DELETE FROM inboxes WHERE name = ?", [gone])?;
        }
        Ok(())
    }
}

fn taken(connection: &Connection, name: &str) -> rusqlite::Result<u64> {
    let query = "SELECT taken FROM inboxes WHERE name = ?";
    let taken = connection.query_row(query, [name], |row| row.get(0)).optional()?;
    Ok(taken.map_or(HEADER.len() as u64, i64::unsigned_abs))
}

fn read_batch(file: &mut File, start: u64, bytes: &mut Vec<u8>) -> io::Result<usize> {
    file.seek(SeekFrom::Start(start))?;
    file.take(BATCH).read_to_end(bytes)
}

/// Returns the length of the whole entries. One that is damaged is passed over.
fn apply(connection: &Connection, name: &str, bytes: &[u8]) -> rusqlite::Result<usize> {
    let mut rest = bytes;
    let entries: Vec<_> = std::iter::from_fn(|| next_entry(&mut rest)).flatten().collect();
    // The start of a run that has ended too need not be read.
    let runs = entries.iter().enumerate().filter(|(_, (kind, _))| *kind == b'r');
    let latest: HashMap<_, _> = runs.map(|(place, (_, it))| (it.get(..ID_LENGTH), place)).collect();
    for (place, &(kind, payload)) in entries.iter().enumerate() {
        match kind {
            b'r' if latest.get(&payload.get(..ID_LENGTH)) == Some(&place) => {
                let json = payload.get(ID_LENGTH..).unwrap_or_default();
                if let Ok(run) = serde_json::from_slice(json) {
                    rows::insert(connection, run, Some(name))?;
                }
            }
            b'b' => content::insert_blob(connection, payload)?,
            b'p' => {
                if let Ok((pin, digests)) = serde_json::from_slice::<(_, Vec<_>)>(payload) {
                    pins::insert(connection, &pin, &digests)?;
                }
            }
            _ => {}
        }
    }
    Ok(bytes.len() - rest.len())
}

/// `None` at the end, and `Some(None)` for a damaged entry.
fn next_entry<'a>(rest: &mut &'a [u8]) -> Option<Option<(u8, &'a [u8])>> {
    let (&kind, after) = rest.split_first()?;
    let (&length, after) = after.split_first_chunk()?;
    let (&checksum, after) = after.split_first_chunk()?;
    let (payload, after) = after.split_at_checked(u32::from_le_bytes(length) as usize)?;
    *rest = after;
    Some((crc32fast::hash(payload) == u32::from_le_bytes(checksum)).then_some((kind, payload)))
}
