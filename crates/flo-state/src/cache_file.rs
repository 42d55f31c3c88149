//! Files in `.flo/cache/`. Losing one costs only time, so nothing here can fail.
//!
//! A file is a key, a CRC-32 and a body. The key names all that the body was derived
//! from, its layout included; a file with another key or a wrong checksum is as good as none.

use std::io::Write;
use std::path::{Path, PathBuf};

use bytes::Bytes;
use serde::Serialize;
use serde::de::DeserializeOwned;
use tracing::debug;

use crate::{Digest, INTERNAL, Root};

#[derive(Debug)]
pub struct CacheFile {
    path: PathBuf,
    key: Digest,
}

impl CacheFile {
    pub fn new(name: &str, key: Digest) -> Self {
        Self { path: directory().join(name), key }
    }

    pub fn load<T: DeserializeOwned>(&self, root: &Root) -> Option<T> {
        postcard::from_bytes(&self.read(root)?).ok()
    }

    pub fn store(&self, root: &Root, value: &impl Serialize) {
        if let Ok(body) = postcard::to_stdvec(value) {
            self.write(root, &body);
        }
    }

    pub fn read(&self, root: &Root) -> Option<Bytes> {
        let file = root.read_internal(&self.path).ok().flatten().unwrap_or_default();
        let parts = file.strip_prefix(self.key.as_bytes()).and_then(<[u8]>::split_first_chunk);
        let body =
            parts.filter(|(checksum, body)| crc32fast::hash(body).to_le_bytes() == **checksum);
        debug!(path = %self.path.display(), usable = body.is_some(), "looked for a cache");
        body.map(|(_, body)| file.slice_ref(body))
    }

    /// Does nothing in a project without `.flo/`: a look at a project leaves no trace in it.
    pub fn write(&self, root: &Root, body: &[u8]) {
        if !matches!(root.stat(INTERNAL), Ok(Some(_))) {
            return;
        }
        let written = root.create_directory(directory()).and_then(|()| {
            root.replace(&self.path, |file| {
                file.write_all(self.key.as_bytes())?;
                file.write_all(&crc32fast::hash(body).to_le_bytes())?;
                file.write_all(body)
            })
        });
        if let Err(error) = written {
            debug!(%error, "the cache stays as it was");
        }
    }

    pub(crate) fn remove(&self, root: &Root) {
        let _may_be_absent = std::fs::remove_file(root.join(&self.path));
    }
}

fn directory() -> PathBuf {
    Path::new(INTERNAL).join("cache")
}
