//! Sends content under its hash, and only if it has that hash.

use std::io::Read;
use std::path::Path;

use flo_state::{Action, Digest, Error, Metered};
use object_store::{MultipartUpload, ObjectStoreExt};

use super::error::Result;
use super::layout;
use super::storage::Storage;

/// A file with more bytes goes in parts of this size.
pub(super) const PART: u64 = 8 << 20;
/// S3 takes no more for one file.
const MOST_PARTS: u64 = 10_000;

/// A file of the project may change while it is read.
pub(super) struct Outgoing<'a> {
    pub(super) digest: Digest,
    pub(super) size: u64,
    pub(super) bytes: Box<dyn Read + Send>,
    /// For errors.
    pub(super) path: &'a Path,
}

impl Storage {
    pub(super) fn upload(&self, mut file: Outgoing<'_>, progress: &Metered<'_>) -> Result<()> {
        let key = layout::content(&file.digest);
        if file.size <= PART {
            let bytes = file.next_part(file.size)?;
            file.check(Digest::of(&bytes))?;
            return self.write(&key, bytes).map(|()| progress.advance(file.size));
        }
        let mut upload = self.link.wait(self.store.put_multipart(&key))??;
        let sent = self.send_parts(&mut *upload, file, progress);
        if sent.is_err() {
            let _or_the_parts_linger = self.link.wait_briefly(upload.abort());
        }
        sent
    }

    fn send_parts(
        &self,
        upload: &mut dyn MultipartUpload,
        mut file: Outgoing<'_>,
        progress: &Metered<'_>,
    ) -> Result<()> {
        let part_size = PART.max(file.size.div_ceil(MOST_PARTS));
        let mut hasher = blake3::Hasher::new();
        let parts = (0..file.size.div_ceil(part_size)).map(|_| -> Result<_> {
            let bytes = file.next_part(part_size)?;
            hasher.update(&bytes);
            Ok((bytes.len() as u64, upload.put_part(bytes.into())))
        });
        self.link.each(parts, |part| {
            let (size, request) = part?;
            self.link.wait_to_send(size, request)??;
            progress.advance(size);
            Ok(())
        })?;
        file.check(hasher.finalize().into())?;
        // Some servers copy all parts before they answer.
        self.link.wait_to_send(file.size >> 10, upload.complete())??;
        Ok(())
    }
}

impl Outgoing<'_> {
    fn next_part(&mut self, size: u64) -> Result<Vec<u8>> {
        let mut part = Vec::with_capacity(size as usize);
        (&mut self.bytes).take(size).read_to_end(&mut part).map_err(Action::Read.on(self.path))?;
        Ok(part)
    }

    fn check(&self, found: Digest) -> Result<()> {
        if found == self.digest { Ok(()) } else { Err(Error::WrongContent(self.digest).into()) }
    }
}
