//! Fetches content by its hash, and keeps it only if it has that hash.

use std::fs;
use std::io::Write;

use flo_state::{Action, Digest, Metered, Size};
use foldhash::{HashMap, HashSet};
use object_store::path::Path as Key;
use parking_lot::Mutex;
use tempfile::NamedTempFile;

use super::error::{BadFile, Flaw, RemoteError, Result, contain};
use super::storage::Incoming;
use super::{Remote, layout};
use crate::{Attachment, History, RunId};

/// Sources and diffs are recorded up to about 1 MiB.
const MOST_BLOB_BYTES: u64 = 8 << 20;
/// Blobs wait until they have this many bytes together, since each transaction takes its time.
const BATCH: usize = 16 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Want {
    pub(super) digest: Digest,
    /// By the word of the run that needs it.
    pub(super) size: Option<u64>,
    pub(super) destination: Destination,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Destination {
    Store,
    Database,
    Attachment(Attachment, RunId),
}

/// For each want its size, or `None` if the remote does not have it.
pub(super) struct Haul(pub(super) HashMap<Want, Result<Option<u64>, BadFile>>);

struct Download<'a> {
    remote: &'a Remote,
    history: &'a History,
    progress: Metered<'a>,
    /// With the sum of their sizes.
    blobs: Mutex<(Vec<Vec<u8>>, usize)>,
}

impl Remote {
    pub(super) fn download(
        &self,
        history: &History,
        wants: impl Iterator<Item = Want>,
    ) -> Result<Haul> {
        let mut seen = HashSet::default();
        let wants: Vec<_> = wants.filter(|want| seen.insert(*want)).collect();
        // Sizes are only claims, and must not overflow the meter.
        let total = wants.iter().filter_map(|it| it.size).fold(0, u64::saturating_add).min(1 << 50);
        let progress = self.storage.link.meter().begin(total);
        let download = Download { remote: self, history, progress, blobs: Mutex::default() };
        let outcomes =
            self.storage.link.each(wants, |it| Ok((it, contain(download.fetch(it))?)))?;
        download.keep_blobs(1)?;
        Ok(Haul(outcomes.into_iter().collect()))
    }
}

impl Haul {
    pub(super) fn size(&self) -> Size {
        let sizes = self.0.values().flatten().flatten();
        sizes.map(|&bytes| Size { files: 1, bytes }).sum()
    }
}

impl Download<'_> {
    fn fetch(&self, Want { digest, size, destination }: Want) -> Result<Option<u64>> {
        let key = layout::content(&digest);
        let Some(file) = self.remote.storage.open(&key)? else { return Ok(None) };
        let found = file.size();
        if let Some(expected) = size.filter(|&it| it != found) {
            return Err(Flaw::WrongSize { found, expected }.of(&key).into());
        }
        let wrong = || RemoteError::from(Flaw::WrongHash.of(&key));
        match destination {
            Destination::Store => {
                match self.history.store().admit(&digest, self.draft(&key, file)?) {
                    Err(flo_state::Error::WrongContent(_)) => return Err(wrong()),
                    admitted => admitted?,
                }
            }
            Destination::Database => {
                let bytes = file.into_bytes(MOST_BLOB_BYTES)?;
                self.progress.advance(found);
                (Digest::of(&bytes) == digest).then_some(()).ok_or_else(wrong)?;
                self.add_blob(bytes)?;
            }
            Destination::Attachment(attachment, run) => {
                let (draft, home) = (self.draft(&key, file)?, self.history.home());
                let is_it = digest.is_of(draft.as_file(), self.history.meter());
                is_it.map_err(Action::Read.on(draft.path()))?.then_some(()).ok_or_else(wrong)?;
                let (directory, path) = (attachment.directory(home), attachment.path(home, run));
                fs::create_dir_all(&directory).map_err(Action::Create.on(&directory))?;
                draft.persist(&path).map_err(Action::Write.on(&path))?;
            }
        }
        Ok(Some(found))
    }

    fn draft(&self, key: &Key, file: Incoming<'_>) -> Result<NamedTempFile> {
        let store = self.history.store();
        let draft = store.draft()?;
        // A file system that tells of no blocks at all does not know.
        let disk = rustix::fs::fstatvfs(draft.as_file()).ok().filter(|it| it.f_blocks > 0);
        let free = disk.map_or(u64::MAX, |it| it.f_bavail.saturating_mul(it.f_frsize));
        if file.size() > free {
            return Err(Flaw::NoRoom { found: file.size(), free }.of(key).into());
        }
        file.pour(|piece| {
            self.progress.advance(piece.len() as u64);
            Ok(draft.as_file().write_all(piece).map_err(Action::Write.on(store.directory()))?)
        })?;
        Ok(draft)
    }

    fn add_blob(&self, bytes: Vec<u8>) -> Result<()> {
        let mut waiting = self.blobs.lock();
        waiting.1 += bytes.len();
        waiting.0.push(bytes);
        drop(waiting);
        self.keep_blobs(BATCH)
    }

    /// If they have at least this many bytes.
    fn keep_blobs(&self, least: usize) -> Result<()> {
        let mut waiting = self.blobs.lock();
        if waiting.1 >= least {
            self.history.add_blobs(std::mem::take(&mut *waiting).0.iter().map(Vec::as_slice))?;
        }
        Ok(())
    }
}
