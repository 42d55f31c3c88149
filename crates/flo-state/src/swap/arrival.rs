//! Fills a cleared site with files that flo has ready, in place of a command that writes them.

use std::fs;
use std::io::{self, ErrorKind};
use std::os::unix::fs::symlink;
use std::path::Path;

use super::force;
use crate::{Action, Result, Root};

/// Moves `from` to `path`. A directory that meets another gives its files to that, and what meets a
/// link that leads nowhere goes through it. Nothing is ever overwritten.
pub fn move_into_place(root: &Root, from: &Path, path: &Path) -> Result<()> {
    let (source, mut target) = (root.join(from), root.join(path));
    let is_directory = source.symlink_metadata().map_err(Action::Read.on(from))?.is_dir();
    if target.is_symlink() && !target.exists() {
        target = root.join(root.real_path(path));
    }
    let moved = match target.symlink_metadata() {
        Ok(_) if is_directory && target.is_dir() => return move_entries(root, from, path),
        Ok(_) => Err(ErrorKind::AlreadyExists.into()),
        Err(_) => force::rename(&source, &target, source.parent()),
    };
    match moved {
        Err(error) if error.kind() == ErrorKind::CrossesDevices && is_directory => {
            fs::create_dir(&target).map_err(Action::Create.on(path))?;
            move_entries(root, from, path)
        }
        Err(error) if error.kind() == ErrorKind::CrossesDevices => {
            copy(&source, &target).map_err(Action::Write.on(path))
        }
        moved => moved.map_err(Action::Write.on(path)),
    }
}

fn move_entries(root: &Root, from: &Path, path: &Path) -> Result<()> {
    let entries = fs::read_dir(root.join(from)).and_then(Iterator::collect::<io::Result<Vec<_>>>);
    for name in entries.map_err(Action::Read.on(from))?.iter().map(fs::DirEntry::file_name) {
        move_into_place(root, &from.join(&name), &path.join(&name))?;
    }
    Ok(())
}

fn copy(source: &Path, target: &Path) -> io::Result<()> {
    match fs::read_link(source) {
        Ok(text) => symlink(text, target),
        Err(_) => fs::copy(source, target).map(drop),
    }
}
