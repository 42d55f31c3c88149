//! What a workflow can ask of the files around it.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};

use crate::limits;

/// Names that tools leave behind, and that never count as part of a directory.
pub const LITTER: [&str; 4] = [".git", "__pycache__", ".DS_Store", ".ipynb_checkpoints"];

/// Paths are normalised. A project's root is one of these.
pub trait Disk: Sync {
    /// In any order. What is no directory has no entries.
    fn list(&self, directory: &str) -> io::Result<Vec<DirectoryEntry>>;

    fn exists(&self, path: &str) -> bool;

    /// A regular file within the limit on size, or `None` if there is nothing.
    fn read(&self, path: &str) -> io::Result<Option<Vec<u8>>>;
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct DirectoryEntry {
    pub name: String,
    /// Also for a link to one.
    pub is_directory: bool,
    pub is_link: bool,
}

impl Disk for PathBuf {
    fn list(&self, directory: &str) -> io::Result<Vec<DirectoryEntry>> {
        let mut entries = Vec::new();
        for entry in unless_absent(fs::read_dir(self.join(directory)))?.into_iter().flatten() {
            let entry = entry?;
            let Some(kind) = unless_absent(entry.file_type())? else { continue };
            let is_link = kind.is_symlink();
            let is_directory = kind.is_dir() || is_link && entry.path().is_dir();
            let name = entry.file_name().into_string();
            let name = name.unwrap_or_else(|name| name.to_string_lossy().into_owned());
            entries.push(DirectoryEntry { name, is_directory, is_link });
        }
        Ok(entries)
    }

    fn exists(&self, path: &str) -> bool {
        Path::exists(&self.join(path))
    }

    fn read(&self, path: &str) -> io::Result<Option<Vec<u8>>> {
        unless_absent(read_up_to_limit(&self.join(path)))
    }
}

/// Past the limit, the error is `FileTooLarge`.
pub(crate) fn read_up_to_limit(path: &Path) -> io::Result<Vec<u8>> {
    let limit = limits::FILE_BYTES as u64;
    let metadata = fs::metadata(path)?;
    if !metadata.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }
    if metadata.len() <= limit {
        // The file may grow while it is read.
        let mut bytes = Vec::with_capacity(metadata.len() as usize);
        if File::open(path)?.take(limit + 1).read_to_end(&mut bytes)? <= limits::FILE_BYTES {
            return Ok(bytes);
        }
    }
    Err(io::Error::new(ErrorKind::FileTooLarge, limits::Limit::FileBytes))
}

fn unless_absent<T>(result: io::Result<T>) -> io::Result<Option<T>> {
    match result {
        Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {
            Ok(None)
        }
        other => other.map(Some),
    }
}
