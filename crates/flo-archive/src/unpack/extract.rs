//! The second pass: writes members to places that have been cleared.

use std::collections::BTreeMap;
use std::fs::{DirBuilder, File};
use std::io::{self, Read, Write};
use std::os::unix::fs::{DirBuilderExt, OpenOptionsExt, symlink};
use std::path::{Path, PathBuf};

use flo_state::{Action, Digest, Root};

use super::Source;
use super::contents::{Blob, Contents, Member};
use crate::{Result, name};

/// Writes the members at and below `tops`, and returns how many are files or links.
///
/// Each is made new, and links come last. So nothing is written through a link from the archive,
/// even if the file system takes two of its names for one.
pub(crate) fn extract(
    root: &Root,
    source: &Source,
    contents: &Contents,
    tops: &[PathBuf],
) -> Result<usize> {
    let (mut files, mut links) = (Vec::new(), Vec::new());
    for (name, member) in tops.iter().flat_map(|top| name::within(&contents.members, top)) {
        match member {
            Member::Directory { mode } => {
                let made = DirBuilder::new().mode(mode | 0o700).create(root.join(name));
                made.map_err(Action::Create.on(name))?;
            }
            Member::File(blob) => files.push((&**name, blob)),
            Member::Link(text) => links.push((name, text)),
        }
    }
    write_files(root, source, &files)?;
    for &(name, text) in &links {
        symlink(text, root.join(name)).map_err(Action::Create.on(name))?;
    }
    Ok(files.len() + links.len())
}

fn write_files(root: &Root, source: &Source, files: &[(&Path, &Blob)]) -> Result<()> {
    let mut by_entry: BTreeMap<usize, Vec<_>> = BTreeMap::new();
    for &(name, blob) in files {
        by_entry.entry(blob.entry).or_default().push((name, blob));
    }
    let needed = by_entry.last_key_value().map_or(0, |(last, _)| last + 1);

    let progress = source.progress();
    let mut reader = source.reader(&progress)?;
    let mut entries = reader.entries().map_err(source.blame())?;
    for place in 0..needed {
        let entry = entries.next().unwrap_or_else(|| Err(changed()));
        let mut data = entry.map_err(source.blame())?.data;
        if let Some([(first, blob), copies @ ..]) = by_entry.get(&place).map(Vec::as_slice) {
            write_file(root, source, first, blob, &mut data)?;
            for (name, blob) in copies {
                let original = File::open(root.join(first)).map_err(Action::Read.on(first))?;
                write_file(root, source, name, blob, original)?;
            }
        }
        io::copy(&mut data, &mut io::sink()).map_err(source.blame())?;
    }
    Ok(())
}

/// The file gets the present time, so that no tool takes it for older than what was made from it.
fn write_file(
    root: &Root,
    source: &Source,
    name: &Path,
    blob: &Blob,
    mut data: impl Read,
) -> Result<()> {
    let file = File::options().write(true).create_new(true).mode(blob.mode).open(root.join(name));
    let mut file = file.map_err(Action::Create.on(name))?;
    let (mut hasher, mut buffer) = (blake3::Hasher::new(), [0; 64 << 10]);
    while let count @ 1.. = data.read(&mut buffer).map_err(source.blame())? {
        hasher.update(&buffer[..count]);
        file.write_all(&buffer[..count]).map_err(Action::Write.on(name))?;
    }
    let is_as_checked = Digest::from(hasher.finalize()) == blob.digest;
    if is_as_checked { Ok(()) } else { Err(source.blame()(changed())) }
}

fn changed() -> io::Error {
    io::Error::other("it changed while it was being unpacked")
}
