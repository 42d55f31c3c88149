//! Earlier versions of outputs, each in a file that is named for its hash: `store/ab/cdef…`.
//!
//! A file comes in by a rename and goes out as a copy, so nothing in the workspace is ever a link to
//! one. Its date of modification tells when it was last used. It needs no lock: a file is whole or
//! absent, and is checked against its name before anyone reads it.

mod home;
mod intake;
mod room;

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use rustix::fs::{AtFlags, CWD, Timespec, Timestamps, UTIME_NOW};

pub use home::{RUNS, STORE_VARIABLE, home_of_runs};
pub use intake::{FAR_LIMIT, audience};
pub use room::Object;

use self::room::Tally;
use crate::{Action, Digest, Error, Meter, Result, Root};

/// The extension of a file that has been found not to match its name.
const DAMAGED: &str = "damaged";

#[derive(Debug)]
pub struct Store {
    directory: PathBuf,
    tally: Tally,
    meter: Meter,
}

impl Store {
    /// Touches nothing in it.
    pub fn of(root: &Root, meter: Meter) -> Self {
        Self::within(&home_of_runs(root), meter)
    }

    pub fn within(home: &Path, meter: Meter) -> Self {
        let directory = home.join("store");
        Self { tally: Tally::in_directory(&directory), directory, meter }
    }

    pub fn directory(&self) -> &Path {
        &self.directory
    }

    /// If it has that content, as far as one can tell without reading it.
    pub fn size_of(&self, digest: &Digest) -> Option<u64> {
        let metadata = self.path_of(digest).symlink_metadata().ok()?;
        metadata.is_file().then_some(metadata.len())
    }

    /// Counts the content as used, and tells whether it has that.
    pub fn renew(&self, digest: &Digest) -> bool {
        self.size_of(digest).inspect(|_| touch(&self.path_of(digest))).is_some()
    }

    /// The content, checked. It counts as used.
    pub fn open(&self, digest: &Digest) -> Result<Option<File>> {
        let file = self.check(digest)?;
        file.iter().for_each(|_| touch(&self.path_of(digest)));
        Ok(file)
    }

    /// The same, but it does not count as used. What is damaged makes way for a sound copy.
    pub fn check(&self, digest: &Digest) -> Result<Option<File>> {
        let path = self.path_of(digest);
        let damaged = path.with_extension(DAMAGED);
        if self.size_of(digest).is_some() {
            let Some(file) = unless_gone(File::open(&path)).map_err(Action::Read.on(&path))? else {
                return Ok(None);
            };
            if digest.is_of(&file, &self.meter).map_err(Action::Read.on(&path))? {
                return Ok(Some(file));
            }
            let _it_is_found_again_if_not = fs::rename(&path, &damaged);
        } else if !damaged.exists() {
            return Ok(None);
        }
        Err(Error::DamagedContent { path: damaged })
    }

    fn path_of(&self, digest: &Digest) -> PathBuf {
        let name = digest.to_string();
        self.directory.join(&name[..2]).join(&name[2..])
    }
}

/// A file that keeps an old date is only dropped sooner.
fn touch(path: &Path) {
    let now = Timespec { tv_sec: 0, tv_nsec: UTIME_NOW };
    let times = Timestamps { last_access: now, last_modification: now };
    let _only_sooner = rustix::fs::utimensat(CWD, path, &times, AtFlags::SYMLINK_NOFOLLOW);
}

fn unless_gone<T>(result: io::Result<T>) -> io::Result<Option<T>> {
    match result {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        other => other.map(Some),
    }
}
