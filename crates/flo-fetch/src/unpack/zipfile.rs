//! Reads the members of a zip.

use std::ffi::OsString;
use std::io::{Read, Seek};
use std::os::unix::ffi::OsStringExt;
use std::path::{Path, PathBuf};

use rustix::fs::FileType;
use zip::ZipArchive;
use zip::result::ZipError;

use super::stage::{Member, Stage};
use crate::error::{Error, Result};

/// More than any system allows, so that a link which is cut to it fails to be made.
const LONGEST_LINK: u64 = 8192;

pub(super) fn read(source: impl Read + Seek, stage: &mut Stage<'_>) -> Result<()> {
    let mut archive = ZipArchive::new(source).map_err(unreadable)?;
    for index in 0..archive.len() {
        let mut entry = archive.by_index(index).map_err(unreadable)?;
        // Some tools on Windows write their own separator.
        let name = entry.name().map_err(unreadable)?.replace('\\', "/");
        // Some file hosts list the archive's own top under this name.
        if name == "/" {
            continue;
        }
        let mode = entry.unix_mode();
        let member = match mode.map(|mode| FileType::from_raw_mode(mode as _)) {
            _ if name.ends_with('/') => Member::Directory,
            Some(FileType::Directory) => Member::Directory,
            Some(FileType::Symlink) => Member::Symlink(destination(&mut entry)?),
            Some(FileType::BlockDevice | FileType::CharacterDevice) => Member::Special,
            // What was zipped from a pipe has the mode of one, yet is a file.
            _ => Member::File { mode, content: &mut entry },
        };
        stage.add(Path::new(&name), member)?;
    }
    Ok(())
}

fn destination(link: impl Read) -> Result<PathBuf> {
    let mut bytes = Vec::new();
    link.take(LONGEST_LINK).read_to_end(&mut bytes).map_err(Error::Damaged)?;
    Ok(OsString::from_vec(bytes).into())
}

fn unreadable(error: ZipError) -> Error {
    match error {
        ZipError::Io(cause) => Error::Damaged(cause),
        ZipError::InvalidArchive(_) => Error::Damaged(error.into()),
        other => Error::Unsupported(other.to_string()),
    }
}
