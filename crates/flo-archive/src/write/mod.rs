//! Writes a project's archive.

mod inventory;
mod links;

use std::fs::{File, Metadata};
use std::io::{self, Read, Write};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use flo_engine::Writer;
use flo_state::{Action, Durations, Garbage, Journal, Metered, Root};
use rustix::fs::{Mode, OFlags};

use self::inventory::Item;
pub use self::inventory::{Inventory, Omission};
pub(crate) use self::inventory::{inputs_of, outputs_of};
use crate::tarball::{self, Attributes, Compressor};
use crate::{Archive, Error, Result, Watch, catalog};

impl Inventory<'_> {
    /// The archive appears whole or not at all.
    pub fn write(&self, writer: &Writer, with_internals: bool, watch: &Watch) -> Result<Archive> {
        let root = writer.root();
        let mut internals = Vec::new();
        if with_internals {
            internals.push((Journal::PATH, self.project.records_as_file()));
            internals.extend(root.read(Durations::PATH)?.map(|rows| (Durations::PATH, rows)));
        }
        root.create_directory(catalog::DIRECTORY)?;
        remove_drafts(root)?;

        let path = catalog::next_path(root)?;
        let progress = watch.meter.begin(self.size().bytes);
        let mut unread = None;
        let written = root.replace(&path, |draft| {
            let mut tar = tarball::Writer::new(watch.stoppable(Compressor::new(&mut *draft)));
            tar.comment(&self.manifest.to_comment()?)?;
            for (name, bytes) in &internals {
                tar.file(Path::new(name), Attributes::fresh(), bytes.len() as u64, &bytes[..])?;
            }
            self.append_all(&mut tar, &progress).map_err(|fault| fault.or_keep_in(&mut unread))?;
            tar.finish()?;
            // People delete what they have archived.
            draft.get_ref().sync_data()
        });
        written.map_err(|error| watch.check().err().or(unread).unwrap_or(error.into()))?;
        Archive::at(root, path.clone())?.ok_or(Error::NoSuchArchive(path))
    }

    pub(crate) fn append_all(
        &self,
        tar: &mut tarball::Writer<impl Write>,
        progress: &Metered<'_>,
    ) -> Result<(), Fault> {
        self.items.iter().try_for_each(|(name, item)| append(tar, self, name, item, progress))
    }
}

/// Which end of the copying failed.
pub(crate) enum Fault {
    Member(Error),
    Archive(io::Error),
}

impl Fault {
    /// For a writer that knows only errors of its own file.
    pub(crate) fn or_keep_in(self, unread: &mut Option<Error>) -> io::Error {
        match self {
            Self::Archive(error) => error,
            Self::Member(error) => {
                *unread = Some(error);
                io::ErrorKind::Other.into()
            }
        }
    }

    fn reading(name: &Path) -> impl Fn(io::Error) -> Self {
        move |cause| Self::Member(Action::Read.on(name)(cause).into())
    }
}

fn append(
    tar: &mut tarball::Writer<impl Write>,
    inventory: &Inventory<'_>,
    name: &Path,
    item: &Item,
    progress: &Metered<'_>,
) -> Result<(), Fault> {
    let (path, unread) = (inventory.root().join(name), Fault::reading(name));
    let written = match item {
        Item::File { .. } => return append_file(tar, path, name, progress),
        Item::Directory => tar.directory(name, Attributes::of(&path.metadata().map_err(unread)?)),
        Item::Link => {
            let attributes = Attributes::of(&path.symlink_metadata().map_err(&unread)?);
            tar.link(name, attributes, &inventory.text_of_link(name).map_err(unread)?)
        }
    };
    written.map_err(Fault::Archive)
}

pub(crate) fn append_file(
    tar: &mut tarball::Writer<impl Write>,
    path: PathBuf,
    name: &Path,
    progress: &Metered<'_>,
) -> Result<(), Fault> {
    let unread = Fault::reading(name);
    // If a pipe has taken the file's place, the open must not block.
    let opened = rustix::fs::open(path, OFlags::NONBLOCK | OFlags::CLOEXEC, Mode::empty());
    let file = File::from(opened.map_err(|cause| unread(cause.into()))?);
    let before = file.metadata().map_err(&unread)?;

    let mut source = Source { data: progress.reader(&file).take(before.len()), error: None };
    tar.file(name, Attributes::of(&before), before.len(), &mut source).map_err(Fault::Archive)?;
    if let Some(error) = source.error {
        return Err(unread(error));
    }
    let version = |file: &Metadata| (file.len(), file.mtime(), file.mtime_nsec());
    let after = file.metadata().map_err(unread)?;
    if !before.is_file() || source.data.limit() > 0 || version(&after) != version(&before) {
        return Err(Fault::Member(Error::Unsteady(name.to_owned())));
    }
    Ok(())
}

/// Ends at an error and keeps it, so that it is not taken for one in writing the archive.
struct Source<R> {
    data: R,
    error: Option<io::Error>,
}

impl<R: Read> Read for Source<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.data.read(buffer).or_else(|error| {
            if error.kind() == io::ErrorKind::Interrupted {
                return Err(error);
            }
            self.error = Some(error);
            Ok(0)
        })
    }
}

/// What a killed `flo archive` has left may be huge, and is of no use.
fn remove_drafts(root: &Root) -> flo_state::Result<()> {
    let mut drafts = Garbage::drafts(root).filter(|it| it.path().starts_with(catalog::DIRECTORY));
    drafts.try_for_each(|draft| draft.remove(root))
}
