//! Reads a tar in two passes. The first checks its `contents`, and the second can `extract` them.

mod contents;
mod extract;

use std::fs::File;
use std::io::{self, BufReader, Read, Seek};
use std::path::PathBuf;

use flo_state::{Action, Metered};

pub(crate) use self::contents::{Blob, Contents, Member, Records};
pub(crate) use self::extract::extract;
use crate::tarball::{Decompressor, Reader};
use crate::{Error, Flaw, Result, Watch};

/// The open tar, which stays the same file for both passes.
#[derive(Debug)]
pub(crate) struct Source {
    pub(crate) path: PathBuf,
    pub(crate) bytes: u64,
    pub(crate) file: File,
    pub(crate) sort: Sort,
    pub(crate) watch: Watch,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    Archive,
    Package,
}

impl Source {
    pub(crate) fn contents(&self) -> Result<Contents> {
        let progress = self.progress();
        Contents::read(self.reader(&progress)?, self.sort).map_err(self.blame())
    }

    pub(crate) fn progress(&self) -> Metered<'_> {
        self.watch.meter.begin(self.bytes)
    }

    /// From the start.
    fn reader<'a>(&'a self, progress: &'a Metered<'_>) -> Result<Reader<impl Read + 'a>> {
        (&self.file).rewind().map_err(Action::Read.on(&self.path))?;
        let bytes: Box<dyn Read> = match self.sort {
            Sort::Archive => Box::new(Decompressor::new(progress.reader(&self.file))),
            Sort::Package => Box::new(BufReader::new(progress.reader(&self.file))),
        };
        Ok(Reader::new(self.watch.stoppable(bytes)))
    }

    /// For `map_err`. An error of the system is the disk's, and any other the tar's.
    pub(crate) fn blame<E: Into<Flaw>>(&self) -> impl Fn(E) -> Error {
        |flaw| match (self.watch.check(), flaw.into()) {
            (Err(interrupted), _) => interrupted,
            (_, Flaw::Damaged(cause)) if cause.raw_os_error().is_some() => {
                Action::Read.on::<io::Error>(&self.path)(cause).into()
            }
            (_, flaw) => Error::Refused { sort: self.sort, path: self.path.clone(), flaw },
        }
    }
}
