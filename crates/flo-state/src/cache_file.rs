//! Files in `.flo/cache/`. Losing one costs only time, so nothing here can fail.
//!
//! A file is a key, a CRC-32 and a postcard body. The key names all that the body was derived
//! from, its layout included; a file with another key or a wrong checksum is as good as none.

use std::io::Write;
use std::path::{Path, PathBuf};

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
        let value = self.read(root).and_then(|body| postcard::from_bytes(body.as_ref()).ok());
        debug!(path = %self.path.display(), usable = value.is_some(), "looked for a cache");
        value
    }

    pub fn store(&self, root: &Root, value: &impl Serialize) {
        if let Ok(body) = postcard::to_stdvec(value) {
            self.write(root, &body);
        }
    }

    fn read(&self, root: &Root) -> Option<impl AsRef<[u8]>> {
        let mut bytes = root.read(&self.path).ok()??;
        let (checksum, body) = bytes.strip_prefix(self.key.as_bytes())?.split_first_chunk()?;
        let header = bytes.len() - body.len();
        (crc32fast::hash(body) == u32::from_le_bytes(*checksum)).then_some(())?;
        bytes.drain(..header);
        Some(bytes)
    }

    /// Does nothing in a project without `.flo/`: a look at a project leaves no trace in it.
    fn write(&self, root: &Root, body: &[u8]) {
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
}

fn directory() -> PathBuf {
    Path::new(INTERNAL).join("cache")
}
