//! Puts a project back as an archive has it.
//!
//! The first pass reads the whole archive and changes nothing. The second writes what differs,
//! within one swap, so that a failure, a signal or a kill is undone as that of a task is.

mod differences;
mod internals;

use std::fs::File;
use std::path::{Path, PathBuf};

use flo_engine::Writer;
use flo_state::{Action, AttemptId, Fate, Files, Journal, Leftovers, Root, Shelved, Site, Undone};

use crate::unpack::{Contents, Source, extract};
use crate::{Archive, Error, Result, Sort, Watch};

/// An archive that is whole, and would write nowhere but in the project.
#[derive(Debug)]
pub struct Checked {
    source: Source,
    contents: Contents,
}

#[derive(Debug)]
pub struct Restored {
    /// What had to make way.
    pub trashed: Vec<Shelved>,
    /// The files and links that were written.
    pub written: usize,
    /// Whether the project's files were as in the archive already.
    pub was_same: bool,
    pub has_records: bool,
}

impl Checked {
    pub fn read(root: &Root, archive: Archive, watch: Watch) -> Result<Self> {
        let file = File::open(root.join(&archive.path)).map_err(Action::Read.on(&archive.path))?;
        let Archive { path, bytes, .. } = archive;
        let source = Source { path, bytes, file, sort: Sort::Archive, watch };
        let mut contents = source.contents()?;
        // The archive itself may lie in a declared directory.
        contents.manifest.withheld.insert(source.path.clone());
        Ok(Self { source, contents })
    }

    /// If it fails after it has begun to change the project, `on_undo` is told how that was mended.
    pub fn restore(&self, writer: &Writer, on_undo: impl FnOnce(&Undone)) -> Result<Restored> {
        let root = writer.root();
        let journal = Journal::load(root)?;
        let files = Files::new(self.source.watch.meter.clone());
        let names = differences::find(root, &self.contents, &files, &journal)?;
        let internals = internals::to_write(root, &self.contents, &journal)?;

        let users = names.iter().map(|name| site(root, name, Fate::Trash));
        let own = internals.iter().map(|file| site(root, Path::new(file.path), file.fate_of_old));
        let sites = users.chain(own).collect::<Result<_>>()?;
        // A file whose hashing was given up only seems to differ.
        self.source.watch.check()?;
        let swap = writer.swaps().begin(root, AttemptId::fresh(), None, sites)?;

        match self.fill(root, &names, &internals) {
            Ok(written) => {
                let trashed = swap.trashed().to_vec();
                swap.commit()?;
                files.save_cache(root);
                let has_records = self.contents.records.is_some();
                Ok(Restored { trashed, written, was_same: names.is_empty(), has_records })
            }
            Err(error) => {
                // A person may have saved a file meanwhile. But a full disk has no room for trash.
                let is_full = matches!(&error, Error::Disk(error) if error.is_disk_full());
                let leftovers = if is_full { Leftovers::Discard } else { Leftovers::Trash };
                on_undo(&swap.undo(Some(&files), leftovers)?);
                Err(error)
            }
        }
    }

    fn fill(&self, root: &Root, names: &[PathBuf], own: &[internals::Internal]) -> Result<usize> {
        let written = extract(root, &self.source, &self.contents, names)?;
        own.iter().try_for_each(|file| file.write(root))?;
        Ok(written)
    }
}

fn site(root: &Root, name: &Path, fate: Fate) -> Result<Site> {
    Ok(match root.lstat(name)? {
        Some(lstat) => Site::whole(name, &lstat, fate),
        None => Site::vacant(name),
    })
}
