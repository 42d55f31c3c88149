//! Tells what a file is by how it starts.

use std::io::{self, Read};

/// The size of a tar header.
const START: usize = 512;

pub(super) enum Format {
    Tar,
    Zip,
    Compressed(Compression),
}

pub(super) enum Compression {
    Gzip,
    Bzip2,
    Xz,
    Zstd,
}

impl Format {
    pub(super) fn of(start: &[u8]) -> Option<Self> {
        Some(match start {
            // First, because a tar starts with a name, which can look like anything.
            _ if is_tar(start) => Self::Tar,
            [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => Self::Zip,
            [0x1f, 0x8b, ..] => Self::Compressed(Compression::Gzip),
            [b'B', b'Z', b'h', b'1'..=b'9', ..] => Self::Compressed(Compression::Bzip2),
            [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => Self::Compressed(Compression::Xz),
            // The second is a frame to skip, which `pzstd` writes first.
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => {
                Self::Compressed(Compression::Zstd)
            }
            _ => return None,
        })
    }
}

/// Reads enough to tell the format by.
pub(super) fn start_of(source: impl Read) -> io::Result<Vec<u8>> {
    let mut start = Vec::with_capacity(START);
    source.take(START as u64).read_to_end(&mut start)?;
    Ok(start)
}

pub(super) fn is_tar(start: &[u8]) -> bool {
    if start.len() != START {
        return false;
    }
    let header = tar::Header::from_byte_slice(start);
    // The oldest format has no magic, only a checksum.
    let mut summed = header.clone();
    summed.set_cksum();
    header.as_ustar().is_some()
        || header.as_gnu().is_some()
        || header.cksum().is_ok_and(|sum| summed.cksum().is_ok_and(|right| sum == right))
}

/// Words for a file of no known format.
pub(super) fn describe(start: &[u8]) -> &'static str {
    let text = String::from_utf8_lossy(start).to_ascii_lowercase();
    if start.is_empty() {
        "empty"
    } else if text.contains("<html") || text.contains("<!doctype html") {
        "an HTML page"
    } else if start.iter().all(|byte| !byte.is_ascii_control() || byte.is_ascii_whitespace()) {
        "text"
    } else {
        "data of an unknown kind"
    }
}
