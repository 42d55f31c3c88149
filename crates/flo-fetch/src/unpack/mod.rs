//! Turns an archive into a directory, or a compressed file into the file.
//!
//! `format` tells what the download is. `tarball` and `zipfile` read members into a `Stage`, which
//! refuses the dangerous ones. Only when all are there does `Landing` move them into the target.

mod format;
mod landing;
mod links;
mod stage;
mod streams;
mod tarball;
mod zipfile;

use std::fs::File;
use std::io::{self, BufReader, Cursor, Read, Seek, SeekFrom};
use std::path::Path;

use flo_state::Metered;

use crate::error::{Error, Result};
use crate::spool::Spool;
use crate::watch::{BUFFER_SIZE, Watch};
use format::Format;
use landing::Landing;
use stage::Stage;

pub(crate) fn unpack(spool: Spool, target: &Path, watch: &Watch<'_>) -> Result<()> {
    let file = spool.into_file()?;
    let size = file.metadata().map_err(Error::disk(target))?.len();
    let packed = Packed { file, progress: watch.meter.begin(size), watch };
    let mut packed = BufReader::with_capacity(BUFFER_SIZE, packed);
    let start = format::start_of(&mut packed).map_err(Error::disk(target))?;
    packed.seek_relative(-(start.len() as i64)).map_err(Error::disk(target))?;
    match Format::of(&start) {
        None => Err(Error::NotPacked { looks_like: format::describe(&start) }),
        Some(Format::Tar) => fill(target, watch, |stage| tarball::read(packed, stage)),
        Some(Format::Zip) => fill(target, watch, |stage| zipfile::read(packed, stage)),
        Some(Format::Compressed(compression)) => {
            let content = streams::decompress(compression, packed).map_err(Error::Damaged)?;
            unpack_content(content, target, watch)
        }
    }
}

/// What was compressed is either a tar or the file itself.
fn unpack_content(mut content: impl Read, target: &Path, watch: &Watch<'_>) -> Result<()> {
    let start = format::start_of(&mut content).map_err(Error::Damaged)?;
    let is_tar = format::is_tar(&start);
    let content = Cursor::new(start).chain(content);
    if is_tar {
        return fill(target, watch, |stage| tarball::read(content, stage));
    }
    let mut spool = Spool::beside(target)?;
    watch.pour(content, Error::Damaged, |bytes| spool.append(bytes))?;
    spool.place(target, watch)
}

fn fill(
    target: &Path,
    watch: &Watch<'_>,
    read_members: impl FnOnce(&mut Stage<'_>) -> Result<()>,
) -> Result<()> {
    let landing = Landing::prepare(target, watch)?;
    let mut stage = Stage::new(target, watch)?;
    read_members(&mut stage)?;
    landing.receive(stage.finish()?)
}

/// The download, as it is read back.
struct Packed<'a> {
    file: File,
    progress: Metered<'a>,
    watch: &'a Watch<'a>,
}

impl Read for Packed<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.watch.go_on().map_err(io::Error::other)?;
        self.progress.reader(&self.file).read(buffer)
    }
}

impl Seek for Packed<'_> {
    fn seek(&mut self, position: SeekFrom) -> io::Result<u64> {
        self.file.seek(position)
    }
}
