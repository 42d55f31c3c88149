//! Looks at the user's files. Content decides; `stat` only saves work.

mod clock;
pub(crate) mod hash;
mod hashes;
mod meter;
mod stat_cache;
mod stat_table;
mod walk;

use std::ffi::OsStr;
use std::fs::{self, File};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::time::Duration;

use rayon::prelude::*;
use rustix::fs::OFlags;
use tracing::trace;

pub use meter::{Meter, Metered};
pub use walk::{Found, Walk, is_flos_own};
pub(crate) use walk::{ORIGINAL_PREFIX, SHELF};

use self::clock::Clocks;
use self::hashes::Hashes;
use crate::root::unless_absent;
use crate::{Action, Content, Digest, DigestBuilder, Kind, Result, Root, Stamp, Stat, TreeEntry};

#[derive(Debug)]
pub struct Files {
    hashes: Hashes,
    clocks: Clocks,
    meter: Meter,
}

impl Files {
    pub fn new(meter: Meter) -> Self {
        Self { hashes: Hashes::default(), clocks: Clocks::default(), meter }
    }

    /// Keeps the hashes that were computed since the last call for later processes.
    pub fn save_cache(&self, root: &Root) {
        self.hashes.save(root);
    }

    /// The content of the regular file at `path`, which `stat` was just taken of.
    pub fn file(&self, root: &Root, path: &Path, stat: &Stat) -> Result<Content> {
        match self.hashes.get(root, path, &stat.stamp) {
            Some(digest) => Ok(Content::File(digest)),
            None => self.read(root, path),
        }
    }

    /// Whether `stamp` is known to stand for one content of the file at `path`, and for no other.
    pub fn knows(&self, root: &Root, path: &Path, stamp: &Stamp) -> bool {
        self.hashes.get(root, path, stamp).is_some()
    }

    /// The stamp of the file at `path`, if any write from now on is certain to change it.
    pub fn vouching_stamp(&self, root: &Root, path: &Path) -> Option<Stamp> {
        let stat = root.stat(path).ok()??;
        self.clocks.has_passed(root, path, &stat, Duration::ZERO).then_some(stat.stamp)
    }

    /// What is below `directory`, sorted by name. Litter never counts; of the rest, `counts` decides.
    pub fn walk(
        root: &Root,
        directory: &Path,
        walk: Walk,
        counts: impl Fn(&OsStr) -> bool + Sync,
    ) -> Result<Vec<Found>> {
        walk::walk(root, directory, walk, &counts)
    }

    /// The file that belongs at `path`, and had `stamp`, is at `place` now. A rename moves the ctime
    /// and changes no byte.
    pub(crate) fn note_move(&self, root: &Root, path: &Path, stamp: &Stamp, place: &Path) {
        if let Ok(Some(now)) = root.stat(place)
            && !now.stamp.was_written_since(stamp)
        {
            self.hashes.restamp(root, path, stamp, now.stamp);
        }
    }

    /// The content of what a walk of `directory` found, less what has gone since.
    pub fn entries(
        &self,
        root: &Root,
        directory: &Path,
        found: &[Found],
    ) -> Result<Vec<TreeEntry>> {
        // Kept apart, because rayon collects results in pieces that one thread must then join.
        let error = OnceLock::new();
        let entry = |path: &mut PathBuf, found: &Found| {
            path.clear();
            if directory != Path::new(".") {
                path.push(directory);
            }
            path.push(&*found.name);
            let content = match found.counts {
                _ if error.get().is_some() => Ok(Content::Absent),
                true => self.entry(root, path, &found.stat),
                false => outline(root, path, &found.stat).map(Content::Uncounted),
            };
            let content = content.map_err(|cause| error.set(cause)).unwrap_or(Content::Absent);
            TreeEntry { name: found.name.clone(), content }
        };
        let entries = found.par_iter().with_min_len(4).map_init(PathBuf::new, entry);
        let mut entries: Vec<_> = entries.collect();
        entries.retain(|entry| !entry.content.is_absent());
        error.into_inner().map_or(Ok(entries), Err)
    }

    /// The digest of the text of the link at `path`, if there is one.
    pub fn link_target(root: &Root, path: &Path) -> Option<Digest> {
        Some(Digest::of(fs::read_link(root.join(path)).ok()?.as_os_str().as_bytes()))
    }

    pub fn meter(&self) -> &Meter {
        &self.meter
    }

    fn entry(&self, root: &Root, path: &Path, stat: &Stat) -> Result<Content> {
        Ok(match stat.kind {
            Kind::File { executable } => match self.file(root, path, stat)? {
                Content::File(digest) if executable => Content::Program(digest),
                other => other,
            },
            Kind::Link => Self::link_target(root, path).map_or(Content::Absent, Content::Link),
            Kind::Directory => Content::Subdirectory,
            Kind::Special => Content::Special,
        })
    }

    fn read(&self, root: &Root, path: &Path) -> Result<Content> {
        // If a pipe has taken the file's place since the `stat`, the open must not block.
        let opened = unless_absent(root.open_with(path, OFlags::RDONLY | OFlags::NONBLOCK));
        let Some(file) = opened.map_err(Action::Read.on(path))? else { return Ok(Content::Absent) };
        let stat = Stat::from(rustix::fs::fstat(&file).map_err(Action::Read.on(path))?);
        if !stat.is_file() {
            return Ok(Content::Special);
        }

        // About as long as hashing the file a second time would take.
        let patience = Duration::from_nanos(stat.stamp.size);
        let next_write_will_show = self.clocks.has_passed(root, path, &stat, patience);
        trace!(path = %path.display(), size = stat.stamp.size, next_write_will_show, "hashing");
        let hashed = hash::hash(&File::from(file), stat.stamp.size, &self.meter);
        let (digest, size) = hashed.map_err(Action::Read.on(path))?;
        if next_write_will_show && size == stat.stamp.size {
            self.hashes.insert(root, path, stat.stamp, digest);
        }
        Ok(Content::File(digest))
    }
}

/// Enough of a file or a directory to tell whether it has changed, without reading it.
pub(crate) fn outline(root: &Root, path: &Path, stat: &Stat) -> Result<Digest> {
    let inside = if stat.is_directory() {
        Files::walk(root, path, Walk::Everything, |_| true)?
    } else {
        Vec::new()
    };
    let all =
        inside.iter().map(|found| (found.name.as_bytes(), &found.stat)).chain([(&[][..], stat)]);
    let mut digest = DigestBuilder::default();
    for (name, Stat { stamp, .. }) in all.filter(|(_, stat)| !stat.is_directory()) {
        digest.field(name).field(stamp.size.to_le_bytes()).field(stamp.modified.to_le_bytes());
    }
    Ok(digest.finish())
}
