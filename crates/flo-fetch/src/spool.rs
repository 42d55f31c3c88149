//! A file that has no name until it is whole, so that not even a crash leaves a part of it.

use std::fs::{self, File};
use std::io::{Seek, Write};
use std::path::{Path, PathBuf};

use crate::error::{Error, Result};
use crate::watch::Watch;

pub(crate) struct Spool {
    file: File,
    /// What errors call it.
    target: PathBuf,
}

impl Spool {
    pub(crate) fn within(target: &Path) -> Result<Self> {
        Self::new(target, target)
    }

    pub(crate) fn beside(target: &Path) -> Result<Self> {
        Self::new(target.parent().unwrap_or(target), target)
    }

    fn new(directory: &Path, target: &Path) -> Result<Self> {
        let file = nameable::create(directory).or_else(|_| tempfile::tempfile_in(directory));
        Ok(Self { file: file.map_err(Error::disk(target))?, target: target.to_owned() })
    }

    pub(crate) fn clear(&mut self) -> Result<()> {
        self.file.set_len(0).and_then(|()| self.file.rewind()).map_err(Error::disk(&self.target))
    }

    pub(crate) fn append(&mut self, bytes: &[u8]) -> Result<()> {
        self.file.write_all(bytes).map_err(Error::disk(&self.target))
    }

    /// The file, to be read from its start.
    pub(crate) fn into_file(mut self) -> Result<File> {
        self.file.rewind().map_err(Error::disk(&self.target))?;
        Ok(self.file)
    }

    /// Makes it the file `target`.
    pub(crate) fn place(self, target: &Path, watch: &Watch<'_>) -> Result<()> {
        watch.clear(target)?;
        nameable::name(&self.file, target).or_else(|_| self.copy_to(target, watch))
    }

    /// For systems that cannot give a name to a file that has none.
    pub(crate) fn copy_to(self, target: &Path, watch: &Watch<'_>) -> Result<()> {
        let failed = Error::disk(target);
        let source = self.into_file()?;
        let mut copy = File::create_new(target).map_err(&failed)?;
        watch
            .pour(source, &failed, |bytes| copy.write_all(bytes).map_err(&failed))
            .inspect_err(|_| drop(fs::remove_file(target)))
    }
}

#[cfg(target_os = "linux")]
mod nameable {
    use std::fs::File;
    use std::io;
    use std::os::fd::AsRawFd;
    use std::path::Path;

    use rustix::fs::{AtFlags, CWD, Mode, OFlags, linkat, open};

    pub(super) fn create(directory: &Path) -> io::Result<File> {
        let flags = OFlags::TMPFILE | OFlags::RDWR | OFlags::CLOEXEC;
        Ok(open(directory, flags, Mode::from_raw_mode(0o666))?.into())
    }

    pub(super) fn name(file: &File, path: &Path) -> io::Result<()> {
        let handle = format!("/proc/self/fd/{}", file.as_raw_fd());
        Ok(linkat(CWD, handle, CWD, path, AtFlags::SYMLINK_FOLLOW)?)
    }
}

#[cfg(not(target_os = "linux"))]
mod nameable {
    use std::fs::File;
    use std::io;
    use std::path::Path;

    pub(super) fn create(_: &Path) -> io::Result<File> {
        Err(io::ErrorKind::Unsupported.into())
    }

    pub(super) fn name(_: &File, _: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}
