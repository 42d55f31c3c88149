//! Moves and removes files that a task has made read-only.

use std::fs::{self, Permissions};
use std::io::{self, ErrorKind};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

const OWNER_MAY_CHANGE: u32 = 0o700;

/// A rename needs write access to both parents, and to a directory that it moves. flo lends itself
/// that for the moved directory and for the `own` ones, and puts their modes back.
pub(super) fn rename(from: &Path, to: &Path, own: Option<&Path>) -> io::Result<()> {
    match fs::rename(from, to) {
        Err(error) if error.kind() == ErrorKind::PermissionDenied => {}
        other => return other,
    }
    let (moved_mode, own_mode) = (open_up(from), own.and_then(open_up));
    let renamed = fs::rename(from, to);
    for (path, mode) in
        [(Some(if renamed.is_ok() { to } else { from }), moved_mode), (own, own_mode)]
    {
        if let Some((path, mode)) = path.zip(mode) {
            fs::set_permissions(path, mode)?;
        }
    }
    renamed
}

/// Destroys a file, a link or a whole directory, if there is one. It follows no link.
pub fn remove(path: &Path) -> io::Result<()> {
    let remove = || match path.symlink_metadata() {
        Ok(metadata) if metadata.is_dir() => fs::remove_dir_all(path),
        Ok(_) => fs::remove_file(path),
        Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {
            Ok(())
        }
        Err(error) => Err(error),
    };
    match remove() {
        Err(error) if error.kind() == ErrorKind::PermissionDenied => {}
        other => return other,
    }
    let mut ahead: Vec<PathBuf> = vec![path.to_owned()];
    while let Some(directory) = ahead.pop() {
        if open_up(&directory).is_some() {
            ahead.extend(fs::read_dir(directory)?.flatten().map(|entry| entry.path()));
        }
    }
    remove()
}

/// If `path` is a directory, lets its owner change it, and returns the mode that it had.
fn open_up(path: &Path) -> Option<Permissions> {
    let old = path.symlink_metadata().ok().filter(fs::Metadata::is_dir)?.permissions();
    fs::set_permissions(path, Permissions::from_mode(old.mode() | OWNER_MAY_CHANGE)).ok()?;
    Some(old)
}
