//! What a workflow learns of the files around it, as a [`Root`] sees them.

use std::io;
use std::path::{Path, PathBuf};

use flo_spec::{DirectoryEntry, Disk};

use crate::view::Last;
use crate::{Kind, Root, is_flos_own};

impl Disk for Root {
    fn list(&self, directory: &str) -> io::Result<Vec<DirectoryEntry>> {
        let mut entries = self.behind(directory).list("")?;
        let imagined = self.imagined_in(Path::new(directory));
        entries.retain(|entry| {
            let name = entry.name.as_ref();
            !is_flos_own(name) && imagined.binary_search(&name).is_err()
        });
        for name in imagined {
            let path = Path::new(directory).join(name);
            let Ok(Some(lstat)) = self.lstat(&path) else { continue };
            entries.push(DirectoryEntry {
                name: name.to_string_lossy().into_owned(),
                is_directory: matches!(self.stat(&path), Ok(Some(stat)) if stat.is_directory()),
                is_link: lstat.kind == Kind::Link,
            });
        }
        Ok(entries)
    }

    fn exists(&self, path: &str) -> bool {
        matches!(self.stat(path), Ok(Some(_)))
    }

    fn read(&self, path: &str) -> io::Result<Option<Vec<u8>>> {
        match self.locate(Path::new(path), Last::Follow).to_str() {
            Some(place) => self.path().to_owned().read(place),
            None => Err(io::ErrorKind::InvalidFilename.into()),
        }
    }
}

impl Root {
    fn behind(&self, path: &str) -> PathBuf {
        self.path().join(self.locate(Path::new(path), Last::Follow))
    }
}
