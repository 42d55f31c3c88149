//! The project's directory. Every path that flo handles is relative to it, or absolute.

use std::borrow::Cow;
use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{self, BufWriter, Read, Write};
use std::os::fd::OwnedFd;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use bytes::Bytes;
use memmap2::MmapOptions;
use rustix::fs::{Mode, OFlags};
use rustix::io::Errno;

use crate::view::{Last, Seen, View};
use crate::{Action, Result, Stat};

/// The directory of flo's own files.
pub const INTERNAL: &str = ".flo";

/// The name of a file starts with this until it is whole.
pub(crate) const DRAFT_PREFIX: &str = ".draft";

#[derive(Debug)]
pub struct Root {
    path: PathBuf,
    /// Spares the system the walk down from `/` for each file.
    directory: OwnedFd,
    /// Empty for whoever changes the user's files.
    view: View,
    is_in_trial: bool,
}

impl Root {
    pub fn open(path: &Path) -> Result<Self> {
        let flags = OFlags::RDONLY | OFlags::DIRECTORY | OFlags::CLOEXEC;
        let directory =
            rustix::fs::open(path, flags, Mode::empty()).map_err(Action::Read.on(path))?;
        Ok(Self { path: path.to_owned(), directory, view: View::default(), is_in_trial: false })
    }

    pub fn try_clone(&self) -> Result<Self> {
        let directory = self.directory.try_clone().map_err(Action::Read.on(&self.path))?;
        Ok(Self { path: self.path.clone(), directory, view: self.view.clone(), ..*self })
    }

    /// The same directory, with the records and durations of the [`Trial`](crate::Trial).
    pub fn in_trial(self) -> Self {
        Self { is_in_trial: true, ..self }
    }

    pub fn is_in_trial(&self) -> bool {
        self.is_in_trial
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn join(&self, path: impl AsRef<Path>) -> PathBuf {
        self.path.join(self.locate(path.as_ref(), Last::Keep))
    }

    /// The one spelling of what `path` leads to, which need not exist.
    pub fn real_path(&self, path: &Path) -> PathBuf {
        let (real, _) = self.view.resolve(&self.path, path, Last::Follow);
        real.strip_prefix(&self.path).map(Path::to_owned).unwrap_or(real)
    }

    /// Whether it sees files otherwise than they are.
    pub fn has_view(&self) -> bool {
        !self.view.is_empty()
    }

    /// From now on it sees nothing at `path`.
    pub fn imagine_gone(&mut self, path: &Path) {
        self.imagine(path, Seen::Nothing);
    }

    pub(crate) fn imagine(&mut self, path: impl AsRef<Path>, seen: Seen) {
        self.view.set(&self.path, path.as_ref(), seen);
    }

    pub(crate) fn is_imagined(&self, path: &Path) -> bool {
        matches!(self.locate(path, Last::Follow), Cow::Owned(_))
    }

    /// Sorted. Some may be of nothing.
    pub(crate) fn imagined_in(&self, directory: &Path) -> Vec<&OsStr> {
        self.view.names_in(&self.path, directory)
    }

    /// Where the thing that it sees at `path` really is.
    pub(crate) fn locate<'p>(&self, path: &'p Path, last: Last) -> Cow<'p, Path> {
        self.view.locate(&self.path, path, last).map_or(Cow::Borrowed(path), Cow::Owned)
    }

    /// What `path` leads to, or `None` if there is nothing.
    pub fn stat(&self, path: impl AsRef<Path>) -> Result<Option<Stat>> {
        self.stat_with(path.as_ref(), Last::Follow)
    }

    /// As [`stat`](Self::stat), but a link stands for itself.
    pub fn lstat(&self, path: impl AsRef<Path>) -> Result<Option<Stat>> {
        self.stat_with(path.as_ref(), Last::Keep)
    }

    pub(crate) fn stat_with(&self, path: &Path, last: Last) -> Result<Option<Stat>> {
        let place = self.locate(path, last);
        let stat = unless_absent(rustix::fs::statat(&self.directory, &*place, last.flags()));
        Ok(stat.map_err(Action::Read.on(path))?.map(Stat::from))
    }

    pub(crate) fn open_with(&self, path: &Path, flags: OFlags) -> rustix::io::Result<OwnedFd> {
        let mode = Mode::from_raw_mode(0o666);
        let place = self.locate(path, Last::Follow);
        rustix::fs::openat(&self.directory, &*place, flags | OFlags::CLOEXEC, mode)
    }

    /// A whole file, or `None` if there is none.
    pub fn read(&self, path: impl AsRef<Path>) -> Result<Option<Vec<u8>>> {
        match fs::read(self.path.join(self.locate(path.as_ref(), Last::Follow))) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
            other => other.map(Some).map_err(Action::Read.on(path)),
        }
    }

    /// The same for one of flo's own files, which may be big.
    pub(crate) fn read_internal(&self, path: &Path) -> Result<Option<Bytes>> {
        let opened = unless_absent(self.open_with(path, OFlags::RDONLY)).map_err(io::Error::from);
        let read = opened.and_then(|file| file.map(|file| read_whole(file.into())).transpose());
        read.map_err(Action::Read.on(path))
    }

    pub fn create_directory(&self, path: impl AsRef<Path>) -> Result<()> {
        if self.stat(&path)?.is_some_and(|stat| stat.is_directory()) {
            return Ok(());
        }
        fs::create_dir_all(self.join(&path)).map_err(Action::Create.on(path))
    }

    /// Makes `.flo/`, hidden from git.
    pub fn create_internal(&self) -> Result<()> {
        let gitignore = Path::new(INTERNAL).join(".gitignore");
        if self.stat(&gitignore)?.is_none_or(|stat| stat.stamp.size == 0) {
            self.create_directory(INTERNAL)?;
            fs::write(self.join(&gitignore), "*\n").map_err(Action::Write.on(gitignore))?;
        }
        Ok(())
    }

    pub(crate) fn open_to_append(&self, path: &Path) -> Result<File> {
        let flags = OFlags::WRONLY | OFlags::APPEND | OFlags::CREATE;
        self.open_with(path, flags).map(File::from).map_err(Action::Write.on(path))
    }

    /// Replaces one of flo's own files, so that a reader sees the old or the new and nothing between.
    pub fn replace(
        &self,
        path: &Path,
        write: impl FnOnce(&mut BufWriter<&File>) -> io::Result<()>,
    ) -> Result<()> {
        let target = self.join(path);
        let create = |path: &Path| File::create_new(path);
        let replace = || {
            let directory = target.parent().unwrap_or(&self.path);
            let draft = tempfile::Builder::new().prefix(DRAFT_PREFIX).make_in(directory, create)?;
            let mut writer = BufWriter::with_capacity(64 << 10, draft.as_file());
            write(&mut writer)?;
            writer.flush()?;
            drop(writer);
            draft.persist(&target).map(drop).map_err(io::Error::from)
        };
        replace().map_err(Action::Write.on(path))
    }

    /// An absolute path in `.flo/` for a file that is garbage if a kill leaves it there.
    pub fn draft(&self, name: &str) -> PathBuf {
        self.join(INTERNAL).join(format!("{DRAFT_PREFIX}-{name}"))
    }

    /// The files in `.flo/` and its directories that a kill has kept from becoming whole.
    pub(crate) fn drafts(&self) -> Vec<PathBuf> {
        let list = |directory: &Path| {
            let entries = fs::read_dir(self.join(directory)).into_iter().flatten().flatten();
            entries.map(|entry| directory.join(entry.file_name())).collect::<Vec<_>>()
        };
        let mut paths = list(Path::new(INTERNAL));
        paths.extend(paths.iter().flat_map(|path| list(path)).collect::<Vec<_>>());
        paths.retain(|path| {
            path.file_name()
                .is_some_and(|name| name.as_bytes().starts_with(DRAFT_PREFIX.as_bytes()))
        });
        paths
    }
}

/// What is appended meanwhile is left out. The memory comes in one call, and not a fault to a page.
fn read_whole(mut file: File) -> io::Result<Bytes> {
    let size = file.metadata()?.len().try_into().map_err(io::Error::other)?;
    let mut memory = MmapOptions::new().len(size).populate().map_anon()?;
    file.read_exact(&mut memory)?;
    Ok(Bytes::from_owner(memory))
}

/// Turns each of the system's ways to say "there is no such file" into `None`.
pub(crate) fn unless_absent<T>(result: rustix::io::Result<T>) -> rustix::io::Result<Option<T>> {
    match result {
        Err(Errno::NOENT | Errno::NOTDIR | Errno::LOOP) => Ok(None),
        other => other.map(Some),
    }
}
