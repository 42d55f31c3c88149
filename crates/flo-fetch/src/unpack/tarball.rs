//! Reads the members of a tar.

use std::io::{self, Read};

use tar::{Archive, Entry, EntryType};

use super::stage::{Member, Stage};
use crate::error::{Error, Result};

/// GNU's type for a directory in an incremental archive.
const LISTED_DIRECTORY: u8 = b'D';

pub(super) fn read(mut source: impl Read, stage: &mut Stage<'_>) -> Result<()> {
    let mut archive = Archive::new(Unending(&mut source));
    for entry in archive.entries().map_err(Error::Damaged)? {
        add(&mut entry.map_err(Error::Damaged)?, stage)?;
    }
    // A compressed stream is checked at its end, which lies past the tar's.
    stage.watch.pour(source, Error::Damaged, |_| Ok(()))
}

fn add(entry: &mut Entry<'_, impl Read>, stage: &mut Stage<'_>) -> Result<()> {
    let kind = entry.header().entry_type();
    if kind.is_pax_global_extensions() {
        return Ok(());
    }
    if is_pax_sparse(entry).map_err(Error::Damaged)? {
        return Err(Error::Unsupported("it has a sparse file in the pax format".to_owned()));
    }
    let name = entry.path().map_err(Error::Damaged)?.into_owned();
    let link = entry.link_name().map_err(Error::Damaged)?.unwrap_or_default().into_owned();
    let member = match kind {
        EntryType::Directory => Member::Directory,
        // The oldest format has no type for directories.
        EntryType::Regular if entry.path_bytes().ends_with(b"/") => Member::Directory,
        EntryType::Regular | EntryType::Continuous | EntryType::GNUSparse => {
            Member::File { mode: entry.header().mode().ok(), content: entry }
        }
        EntryType::Symlink => Member::Symlink(link),
        EntryType::Link => Member::HardLink(link),
        _ if kind.as_byte() == LISTED_DIRECTORY => Member::Directory,
        _ => Member::Special,
    };
    stage.add(&name, member)
}

/// `tar` would hand out the map of such a file as its content.
fn is_pax_sparse(entry: &mut Entry<'_, impl Read>) -> io::Result<bool> {
    let mut extensions = entry.pax_extensions()?.into_iter().flatten().flatten();
    Ok(extensions.any(|extension| extension.key_bytes().starts_with(b"GNU.sparse.")))
}

/// A whole tar has a mark at its end, and is not read beyond it. Left to itself, `tar` takes one
/// that is cut between two members for whole.
struct Unending<R>(R);

impl<R: Read> Read for Unending<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.0.read(buffer)? {
            0 if !buffer.is_empty() => Err(io::ErrorKind::UnexpectedEof.into()),
            count => Ok(count),
        }
    }
}
