//! Looks at the user's files. Content decides; `stat` only saves work.

mod clock;
mod hash;
mod meter;
mod stat_cache;
mod walk;

use std::ffi::OsStr;
use std::fs::{self, File};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use rustix::fs::OFlags;
use tracing::trace;

pub use meter::Meter;
pub use walk::Found;

use self::clock::Clocks;
use self::stat_cache::StatCache;
use crate::root::unless_absent;
use crate::{Action, Content, Digest, Kind, Result, Root, Stat, TreeEntry};

#[derive(Debug)]
pub struct Files {
    cache: StatCache,
    clocks: Clocks,
    meter: Meter,
}

impl Files {
    pub fn load(root: &Root, meter: Meter) -> Self {
        Self { cache: StatCache::load(root), clocks: Clocks::default(), meter }
    }

    /// Keeps the hashes that were computed since the last call for later processes.
    pub fn save_cache(&self, root: &Root) {
        self.cache.save(root);
    }

    /// The content of the regular file at `path`, which `stat` was just taken of.
    pub fn file(&self, root: &Root, path: &Path, stat: &Stat) -> Result<Content> {
        match self.cache.get(path, &stat.stamp) {
            Some(digest) => Ok(Content::File(digest)),
            None => self.read(root, path),
        }
    }

    /// Everything below `directory` that is no litter and that `skip` lets through, sorted by name.
    pub fn walk(
        root: &Root,
        directory: &Path,
        skip: impl Fn(&OsStr) -> bool + Sync,
    ) -> Result<Vec<Found>> {
        walk::walk(root, directory, &skip)
    }

    /// The content of what a walk of `directory` found, less what has gone since.
    pub fn entries(
        &self,
        root: &Root,
        directory: &Path,
        found: &[Found],
    ) -> Result<Vec<TreeEntry>> {
        let entry = |path: &mut PathBuf, found: &Found| {
            path.clear();
            if directory != Path::new(".") {
                path.push(directory);
            }
            path.push(&*found.name);
            let content = self.entry(root, path, &found.stat)?;
            Ok(TreeEntry { name: found.name.clone(), content })
        };
        let entries = found.par_iter().with_min_len(4).map_init(PathBuf::new, entry);
        let mut entries: Vec<_> = entries.collect::<Result<_>>()?;
        entries.retain(|entry| !entry.content.is_absent());
        Ok(entries)
    }

    fn entry(&self, root: &Root, path: &Path, stat: &Stat) -> Result<Content> {
        Ok(match stat.kind {
            Kind::File { executable } => match self.file(root, path, stat)? {
                Content::File(digest) if executable => Content::Program(digest),
                other => other,
            },
            Kind::Link => fs::read_link(root.join(path)).map_or(Content::Absent, |target| {
                Content::Link(Digest::of(target.as_os_str().as_bytes()))
            }),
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

        let next_write_will_show = self.clocks.has_passed(root, path, &stat);
        trace!(path = %path.display(), size = stat.stamp.size, next_write_will_show, "hashing");
        let hashed = hash::hash(&File::from(file), stat.stamp.size, &self.meter);
        let (digest, size) = hashed.map_err(Action::Read.on(path))?;
        if next_write_will_show && size == stat.stamp.size {
            self.cache.insert(path, stat.stamp, digest);
        }
        Ok(Content::File(digest))
    }
}
