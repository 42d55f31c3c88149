//! Files by their keys, the same for a directory and for S3. A file is whole or absent.

use std::fs;
use std::io::{ErrorKind, Read};
use std::path::PathBuf;
use std::time::Duration;

use flo_state::Meter;
use foldhash::HashMap;
use futures_util::StreamExt;
use object_store::local::LocalFileSystem;
use object_store::path::Path as Key;
use object_store::prefix::PrefixStore;
use object_store::{Error, GetResult, GetResultPayload, ObjectMeta, ObjectStore, ObjectStoreExt};

use super::address::Place;
use super::error::{Flaw, RemoteError, Result};
use super::link::{Link, failed, heed};
use super::s3;

/// How much of a file in a directory is read at once.
const BUFFER: u64 = 1 << 20;
/// S3 lists 1000 keys a request, one request after the other.
const LISTED_PER_REQUEST_SPARED: usize = 100;

#[derive(Debug)]
pub(super) struct Storage {
    pub(super) store: Box<dyn ObjectStore>,
    pub(super) link: Link,
    directory: Option<PathBuf>,
}

/// A file that has been found, and not read yet.
pub(super) struct Incoming<'a> {
    link: &'a Link,
    key: &'a Key,
    answer: GetResult,
}

impl Storage {
    pub(super) fn at(
        place: &Place,
        patience: Duration,
        retries: usize,
        meter: Meter,
    ) -> Result<Self> {
        match place {
            Place::Directory(path) => {
                fs::read_dir(path).map_err(|cause| match cause.kind() {
                    ErrorKind::NotFound => RemoteError::NoDirectory,
                    _ => failed(cause),
                })?;
                let store = Box::new(LocalFileSystem::new_with_prefix(path)?);
                Ok(Self { store, link: Link::to_directory(meter), directory: Some(path.clone()) })
            }
            Place::S3 { bucket, prefix } => {
                let store =
                    Box::new(PrefixStore::new(s3::client(bucket, retries)?, prefix.clone()));
                Ok(Self { store, link: Link::to_server(meter, patience)?, directory: None })
            }
        }
    }

    /// The files at any depth below `area`, up to `most`.
    pub(super) fn list(&self, area: &Key, most: usize) -> Result<Vec<ObjectMeta>> {
        let (mut listing, mut files) = (self.store.list(Some(area)), Vec::new());
        while files.len() < most {
            match self.link.wait(listing.next())? {
                None => break,
                // Somebody's stray file. From S3 the error would stand for a whole page.
                Some(Err(Error::InvalidPath { .. })) if self.directory.is_some() => {}
                Some(file) => files.push(file?),
            }
        }
        Ok(files)
    }

    /// Whether it has neither files nor directories, hidden ones aside.
    pub(super) fn is_empty(&self) -> Result<bool> {
        let top = self.link.wait(self.store.list_with_delimiter(None))??;
        let mut keys = top.objects.iter().map(|it| &it.location).chain(&top.common_prefixes);
        Ok(keys
            .all(|key| key.filename().is_none_or(|it| it.starts_with('.') || it == "lost+found")))
    }

    /// Of each of `keys` that it has. All lie below `area`.
    pub(super) fn sizes(&self, area: &Key, keys: &[Key]) -> Result<Vec<Option<u64>>> {
        // A listing is given up once asking for each key would have been quicker.
        let most =
            if self.directory.is_some() { 0 } else { keys.len() * LISTED_PER_REQUEST_SPARED };
        let listed = self.list(area, most)?;
        let is_all = listed.len() < most;
        let sizes: HashMap<_, _> = listed.into_iter().map(|it| (it.location, it.size)).collect();
        self.link.each(keys, |key| match sizes.get(key) {
            None if !is_all && !self.is_no_file(key) => {
                Ok(unless_absent(self.link.wait(self.store.head(key))?)?.map(|it| it.size))
            }
            size => Ok(size.copied()),
        })
    }

    pub(super) fn open<'a>(&'a self, key: &'a Key) -> Result<Option<Incoming<'a>>> {
        if self.is_no_file(key) {
            return Ok(None);
        }
        match unless_absent(self.link.wait(self.store.get(key))?) {
            Err(RemoteError::Denied(cause)) => Err(Flaw::Unreadable(cause).of(key).into()),
            answer => Ok(answer?.map(|answer| Incoming { link: &self.link, key, answer })),
        }
    }

    /// All of a file that may have `most` bytes.
    pub(super) fn read(&self, key: &Key, most: u64) -> Result<Option<Vec<u8>>> {
        self.open(key)?.map(|file| file.into_bytes(most)).transpose()
    }

    pub(super) fn write(&self, key: &Key, bytes: Vec<u8>) -> Result<()> {
        self.link.wait_to_send(bytes.len() as u64, self.store.put(key, bytes.into()))??;
        Ok(())
    }

    /// To open a named pipe would be to wait for ever.
    fn is_no_file(&self, key: &Key) -> bool {
        let metadata = self.directory.as_ref().map(|it| it.join(key.as_ref()).metadata());
        matches!(metadata, Some(Ok(metadata)) if !metadata.is_file())
    }
}

impl Incoming<'_> {
    pub(super) fn size(&self) -> u64 {
        self.answer.meta.size
    }

    pub(super) fn into_bytes(self, most: u64) -> Result<Vec<u8>> {
        if self.size() > most {
            return Err(Flaw::TooBig { found: self.size(), most }.of(self.key).into());
        }
        let mut bytes = Vec::new();
        self.pour(|piece| {
            bytes.extend_from_slice(piece);
            Ok(())
        })?;
        Ok(bytes)
    }

    /// Hands over its bytes piece by piece, and never more than its [`size`](Self::size).
    pub(super) fn pour(self, mut take: impl FnMut(&[u8]) -> Result<()>) -> Result<()> {
        let mut left = self.size();
        match self.answer.payload {
            GetResultPayload::File(file, _) => {
                let (mut file, mut buffer) = (file.take(left), vec![0; left.min(BUFFER) as usize]);
                let unreadable = |cause: std::io::Error| Flaw::Unreadable(cause.to_string());
                loop {
                    heed(self.link.meter())?;
                    match file.read(&mut buffer).map_err(|it| unreadable(it).of(self.key))? {
                        0 => return Ok(()),
                        count => take(&buffer[..count])?,
                    }
                }
            }
            GetResultPayload::Stream(mut pieces) => {
                while let Some(piece) = self.link.wait(pieces.next())?.transpose()? {
                    let surplus = || Flaw::WrongHash.of(self.key);
                    left = left.checked_sub(piece.len() as u64).ok_or_else(surplus)?;
                    take(&piece)?;
                }
                Ok(())
            }
        }
    }
}

/// S3 gives the same status for a bucket that does not exist.
fn unless_absent<T>(answer: object_store::Result<T>) -> Result<Option<T>> {
    match answer {
        Err(Error::NotFound { source, .. }) if !source.to_string().contains("NoSuchBucket") => {
            Ok(None)
        }
        answer => Ok(Some(answer?)),
    }
}
