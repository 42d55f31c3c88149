//! Finds the bytes of a run's files, and checks them against their hashes on the way out.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{self, Cursor, Read};
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::os::unix::fs::{OpenOptionsExt, symlink};
use std::path::{Path, PathBuf};

use flo_state::{Action, Area, Digest, Files, audience};
use rusqlite::{Connection, OptionalExtension};

use super::{History, damaged};
use crate::{Error, FileKind, Result, Run, RunFile, RunId};

/// A file that belongs to one run, and is kept until that is purged.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Attachment {
    /// What its commands printed.
    Log,
    /// The line `flo-series,1,ID`, and then rows of `step,name,value`.
    Series,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Whereabouts {
    /// In the store or the database, or it takes no bytes.
    Kept,
    /// Only at its own path in the project, or set aside from there by a trial.
    InPlace,
    Gone,
}

/// Checked bytes.
enum Opened {
    Bytes(Vec<u8>),
    File(File),
}

impl Attachment {
    pub const ALL: [Self; 2] = [Self::Log, Self::Series];

    pub fn path(self, home: &Path, run: RunId) -> PathBuf {
        let extension = if self == Self::Log { "log" } else { "csv" };
        self.directory(home).join(format!("{run}.{extension}"))
    }

    pub(crate) fn directory(self, home: &Path) -> PathBuf {
        home.join(if self == Self::Log { "logs" } else { "series" })
    }
}

impl History {
    /// It reads a file of the project only if `files` does not know its hash.
    pub fn whereabouts(&self, file: &RunFile, files: &Files) -> Result<Whereabouts> {
        if self.keeps(file)? {
            return Ok(Whereabouts::Kept);
        }
        Ok(self.place_of(file, files)?.map_or(Whereabouts::Gone, |_| Whereabouts::InPlace))
    }

    /// Where it is in the project.
    pub(crate) fn place_of(&self, file: &RunFile, files: &Files) -> Result<Option<PathBuf>> {
        self.find_in_place(file, |path| {
            let is_it = match (file.kind, self.root.stat(path)) {
                (FileKind::Link, _) => Files::link_target(&self.root, path) == Some(file.digest),
                (_, Ok(Some(stat))) if stat.is_file() => {
                    files.file(&self.root, path, &stat)? == flo_state::Content::File(file.digest)
                }
                _ => false,
            };
            Ok(is_it.then(|| path.to_owned()))
        })
    }

    /// The bytes of a file, or the text of a link, with their number. `None` if they are gone.
    pub fn content(&self, file: &RunFile) -> Result<Option<(Box<dyn Read + Send>, u64)>> {
        Ok(match self.open_content(file)? {
            None => None,
            Some(Opened::Bytes(bytes)) => {
                let length = bytes.len() as u64;
                Some((Box::new(Cursor::new(bytes)), length))
            }
            Some(Opened::File(opened)) => {
                let length = opened.metadata().map_err(Action::Read.on(&file.path))?.len();
                Some((Box::new(opened), length))
            }
        })
    }

    /// Makes the file of `run` at `to`, where there must be none, with the directories above it.
    pub fn copy_out(&self, run: RunId, file: &RunFile, to: &Path) -> Result<()> {
        let gone = || Error::NotKept { run, path: file.path.clone() };
        let content = self.open_content(file)?.ok_or_else(gone)?;
        Ok(make(file.kind, content, to).map_err(Action::Write.on(to))?)
    }

    /// Copies into the store those of the run's files that are only in the project. Returns those
    /// that are gone.
    pub fn secure(&self, run: &Run) -> Result<Vec<RunFile>> {
        let mut gone = Vec::new();
        for file in run.files()? {
            if !self.secure_file(&file)? {
                gone.push(file);
            }
        }
        Ok(gone)
    }

    pub(crate) fn secure_file(&self, file: &RunFile) -> Result<bool> {
        // A damaged copy makes way.
        let is_stored = matches!(self.store.check(&file.digest), Ok(Some(_)));
        if is_stored || self.keeps(file)? {
            return Ok(true);
        }
        match self.open_in_place(file)? {
            Some(Opened::File(content)) => self.store.add(&file.digest, content)?,
            Some(Opened::Bytes(text)) => self.add_blobs([&*text])?,
            None => return Ok(false),
        }
        Ok(true)
    }

    /// Whether the store or the database has it, going by names alone.
    pub fn keeps(&self, file: &RunFile) -> Result<bool> {
        let query = "SELECT 1 FROM blobs WHERE digest = ?";
        Ok(!file.has_content()
            || self.store.size_of(&file.digest).is_some()
            || self.read(|it| it.prepare_cached(query)?.exists([file.digest.as_bytes()]))?)
    }

    /// In bytes, if the store or the database has it.
    pub fn size_of(&self, file: &RunFile) -> Result<Option<u64>> {
        let query = "SELECT length(bytes) FROM blobs WHERE digest = ?";
        let size = self.store.size_of(&file.digest).or((!file.has_content()).then_some(0));
        let in_database: Option<i64> = self.read(|it| {
            it.prepare_cached(query)?
                .query_row([file.digest.as_bytes()], |row| row.get(0))
                .optional()
        })?;
        Ok(size.or(in_database.map(i64::unsigned_abs)))
    }

    pub fn blob(&self, digest: &Digest) -> Result<Option<Vec<u8>>> {
        let bytes: Option<Vec<u8>> = self.read(|connection| {
            let mut query =
                connection.prepare_cached("SELECT bytes FROM blobs WHERE digest = ?")?;
            query.query_row([digest.as_bytes()], |row| row.get(0)).optional()
        })?;
        match bytes {
            Some(bytes) if Digest::of(&bytes) != *digest => {
                Err(damaged(&self.home, format!("the blob {digest:.12} has other content")))
            }
            bytes => Ok(bytes),
        }
    }

    pub fn add_blobs<'a>(&self, blobs: impl IntoIterator<Item = &'a [u8]>) -> Result<()> {
        self.write(|it| blobs.into_iter().try_for_each(|bytes| insert_blob(it, bytes)))
    }

    fn open_content(&self, file: &RunFile) -> Result<Option<Opened>> {
        if !file.has_content() {
            return Ok(Some(Opened::Bytes(Vec::new())));
        }
        let stored = match self.store.open(&file.digest) {
            Ok(Some(stored)) => return Ok(Some(Opened::File(stored))),
            Ok(None) => self.blob(&file.digest).map(|bytes| bytes.map(Opened::Bytes)),
            Err(error) => Err(error.into()),
        };
        match stored {
            Ok(Some(bytes)) => Ok(Some(bytes)),
            _ => self.open_in_place(file)?.map_or(stored, |it| Ok(Some(it))),
        }
    }

    /// Has `look` try the file's own path, and then the places where a trial keeps real results.
    pub(crate) fn find_in_place<T>(
        &self,
        file: &RunFile,
        look: impl Fn(&Path) -> Result<Option<T>>,
    ) -> Result<Option<T>> {
        if let Some(found) = look(&file.path)? {
            return Ok(Some(found));
        }
        let places = Area::Real.places_of(&self.root, &file.path)?;
        places.iter().find_map(|place| look(place).transpose()).transpose()
    }

    fn open_in_place(&self, file: &RunFile) -> Result<Option<Opened>> {
        self.find_in_place(file, |path| self.open_at(file, path))
    }

    fn open_at(&self, file: &RunFile, path: &Path) -> Result<Option<Opened>> {
        let path = self.root.join(path);
        if file.kind == FileKind::Link {
            let text = fs::read_link(path).ok().map(|text| text.into_os_string().into_vec());
            return Ok(text.filter(|text| Digest::of(text) == file.digest).map(Opened::Bytes));
        }
        let Some(opened) = path.is_file().then(|| File::open(&path).ok()).flatten() else {
            return Ok(None);
        };
        let is_it = file.digest.is_of(&opened, &self.meter).map_err(Action::Read.on(&file.path))?;
        Ok(is_it.then_some(Opened::File(opened)))
    }
}

pub(super) fn insert_blob(to: &Connection, bytes: &[u8]) -> rusqlite::Result<()> {
    let mut insert = to.prepare_cached("INSERT OR IGNORE INTO blobs VALUES (?, ?)")?;
    insert.execute((Digest::of(bytes).as_bytes(), bytes)).map(drop)
}

fn make(kind: FileKind, content: Opened, to: &Path) -> io::Result<()> {
    fs::create_dir_all(if kind == FileKind::Directory { to } else { to.parent().unwrap_or(to) })?;
    let mode = if kind == FileKind::Program { 0o777 } else { 0o666 };
    let create = |mode| File::options().write(true).create_new(true).mode(mode).open(to);
    match (kind, content) {
        (FileKind::Directory, _) => Ok(()),
        (FileKind::Link, Opened::Bytes(text)) => symlink(OsStr::from_bytes(&text), to),
        (FileKind::Link, Opened::File(file)) => {
            let mut text = Vec::new();
            // No system takes a longer one.
            file.take(64 << 10).read_to_end(&mut text)?;
            symlink(OsStr::from_bytes(&text), to)
        }
        (_, Opened::Bytes(bytes)) => io::copy(&mut &*bytes, &mut create(mode)?).map(drop),
        // Between two files this shares their blocks, where the file system can.
        (_, Opened::File(file)) => {
            io::copy(&mut &file, &mut create(mode & audience(&file)?)?).map(drop)
        }
    }
}
