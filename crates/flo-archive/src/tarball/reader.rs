//! Reads a tar strictly: `tar::Archive` alone takes a cut between two members for the end.

use std::cell::Cell;
use std::io::{self, ErrorKind, Read};
use std::path::PathBuf;
use std::rc::Rc;

use tar::EntryType;

use super::{COMMENT_KEY, COMMENT_PIECE};

/// `tar::Archive` reads a long name into memory, whatever length it claims.
const MOST_HEADER_BYTES: u64 = 2 * COMMENT_PIECE as u64;

/// Two blocks of zeros end a tar.
const BLOCK: usize = 512;

pub(crate) struct Reader<R: Read> {
    tar: tar::Archive<Source<R>>,
    allowance: Rc<Cell<u64>>,
}

pub(crate) struct Entry<'a> {
    /// As the archive spells it.
    pub(crate) path: PathBuf,
    pub(crate) kind: Kind,
    pub(crate) mode: u32,
    pub(crate) data: Box<dyn Read + 'a>,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// A piece of it.
    Comment(Vec<u8>),
    File,
    Directory,
    Link(PathBuf),
    HardLink(PathBuf),
    /// A pipe or a device.
    Special,
    Unknown,
}

/// The tar, for which any end of the data comes too soon.
struct Source<R> {
    bytes: R,
    /// How many more bytes may be read.
    allowance: Rc<Cell<u64>>,
}

impl<R: Read> Reader<R> {
    pub(crate) fn new(bytes: R) -> Self {
        let allowance = Rc::new(Cell::new(u64::MAX));
        Self { tar: tar::Archive::new(Source { bytes, allowance: allowance.clone() }), allowance }
    }

    /// The `data` of each must be read to its end before the next is asked for.
    pub(crate) fn entries(&mut self) -> io::Result<impl Iterator<Item = io::Result<Entry<'_>>>> {
        let (mut entries, allowance) = (self.tar.entries()?, &self.allowance);
        Ok(std::iter::from_fn(move || {
            allowance.set(MOST_HEADER_BYTES);
            let entry = entries.next().map(|entry| Entry::new(entry?));
            allowance.set(u64::MAX);
            entry
        }))
    }

    /// After the last entry. Until this has succeeded, the last checksum is unchecked.
    pub(crate) fn finish(self) -> io::Result<()> {
        let mut source = self.tar.into_inner();
        let mut block = [0; BLOCK];
        source.read_exact(&mut block)?;
        while block == [0; BLOCK] {
            if source.bytes.read(&mut block)? == 0 {
                return Ok(());
            }
        }
        Err(io::Error::other("data follows the end of the tar"))
    }
}

impl<'a> Entry<'a> {
    fn new(mut entry: tar::Entry<'a, impl Read>) -> io::Result<Self> {
        let kind = match entry.header().entry_type() {
            EntryType::XGlobalHeader => Kind::Comment(comment(&mut entry)?),
            EntryType::Regular | EntryType::Continuous => Kind::File,
            EntryType::Directory => Kind::Directory,
            EntryType::Symlink => Kind::Link(entry.link_name()?.unwrap_or_default().into()),
            EntryType::Link => Kind::HardLink(entry.link_name()?.unwrap_or_default().into()),
            EntryType::Fifo | EntryType::Char | EntryType::Block => Kind::Special,
            _ => Kind::Unknown,
        };
        let mode = if matches!(kind, Kind::Comment(_)) { 0 } else { entry.header().mode()? };
        Ok(Self { path: entry.path()?.into(), kind, mode: mode & 0o777, data: Box::new(entry) })
    }
}

fn comment(entry: &mut tar::Entry<'_, impl Read>) -> io::Result<Vec<u8>> {
    for record in entry.pax_extensions()?.into_iter().flatten() {
        let record = record?;
        if record.key_bytes() == COMMENT_KEY.as_bytes() {
            return Ok(record.value_bytes().to_vec());
        }
    }
    Ok(Vec::new())
}

impl<R: Read> Read for Source<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.bytes.read(buffer)?;
        if count == 0 && !buffer.is_empty() {
            return Err(ErrorKind::UnexpectedEof.into());
        }
        let left = self.allowance.get().checked_sub(count as u64);
        self.allowance.set(left.ok_or_else(|| io::Error::other("a header is too long"))?);
        Ok(count)
    }
}
