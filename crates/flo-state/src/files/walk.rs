//! Lists a directory tree, on all cores and without recursion.

use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use flo_spec::LITTER;
use rayon::prelude::*;
use rustix::fs::{Dir, OFlags};

use super::clock::PROBE_PREFIX;
use crate::root::unless_absent;
use crate::view::Last;
use crate::{Action, INTERNAL, Kind, Result, Root, Stat};

/// Where flo keeps files that must stay on another file system than that of `.flo/`.
pub(crate) const SHELF: &str = ".flo-shelf";

/// While a profile's substitute stands in, the original has this before its name.
pub(crate) const ORIGINAL_PREFIX: &str = ".flo-original.";

/// Fewer calls of `stat` than this are not worth another thread.
const BATCH: usize = 256;

#[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
pub struct Found {
    /// Relative to the directory that was walked.
    pub name: Box<OsStr>,
    pub stat: Stat,
    /// Then `stat` may be of the file that it leads to.
    pub is_link: bool,
    /// What does not count is listed without what is in it.
    pub counts: bool,
}

impl Found {
    pub fn is_flos_own(&self) -> bool {
        Path::new(&self.name).file_name().is_some_and(is_flos_own)
    }

    /// Whether it has a name under which a profile keeps real data.
    pub(crate) fn is_original(&self) -> bool {
        let name = Path::new(&self.name).file_name();
        name.is_some_and(|name| name.as_bytes().starts_with(ORIGINAL_PREFIX.as_bytes()))
    }
}

/// What a directory is walked as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Walk {
    /// Only what counts is listed, and a link to a file stands for that file.
    Input,
    /// All is listed, and a link stands for itself.
    Output,
    /// The same, and there is no litter.
    Everything,
}

type Counts<'a> = &'a (dyn Fn(&OsStr) -> bool + Sync);

pub(super) fn walk(root: &Root, top: &Path, walk: Walk, counts: Counts<'_>) -> Result<Vec<Found>> {
    let mut found = list(root, top, OsStr::new(""), walk, counts)?;
    let mut level = 0..found.len();
    while !level.is_empty() {
        let directories: Vec<_> =
            found[level.clone()].iter().filter(|f| f.counts && f.stat.is_directory()).collect();
        let lists =
            directories.par_iter().map(|directory| list(root, top, &directory.name, walk, counts));
        let lists: Vec<_> = lists.collect::<Result<_>>()?;
        found.reserve(lists.iter().map(Vec::len).sum());
        found.extend(lists.into_iter().flatten());
        level = level.end..found.len();
    }
    // A stable sort, because it profits from the sorted runs that `list` returns.
    found.par_sort_by(|a, b| a.name.cmp(&b.name));
    Ok(found)
}

/// What stands directly in `top/below`.
fn list(
    root: &Root,
    top: &Path,
    below: &OsStr,
    walk: Walk,
    counts: Counts<'_>,
) -> Result<Vec<Found>> {
    let path = if below.is_empty() { top.to_owned() } else { top.join(below) };
    let opened = unless_absent(root.open_with(&path, OFlags::RDONLY | OFlags::DIRECTORY));
    let Some(opened) = opened.map_err(Action::Read.on(&path))? else { return Ok(Vec::new()) };
    let mut directory = Dir::new(opened).map_err(Action::Read.on(&path))?;

    let prefix = if below.is_empty() { 0 } else { below.len() + 1 };
    let mut names = Vec::new();
    let mut add = |own_name: &OsStr| {
        let mut name = OsString::with_capacity(prefix + own_name.len());
        if !below.is_empty() {
            name.extend([below, OsStr::new("/")]);
        }
        name.push(own_name);
        let counts = (walk == Walk::Everything || !is_litter(own_name)) && counts(&name);
        if counts || walk != Walk::Input {
            names.push((name.into_boxed_os_str(), counts));
        }
    };
    for entry in &mut directory {
        let entry = entry.map_err(Action::Read.on(&path))?;
        let own_name = entry.file_name().to_bytes();
        if !matches!(own_name, b"." | b"..") {
            add(OsStr::from_bytes(own_name));
        }
    }
    root.imagined_in(&path).into_iter().for_each(add);
    names.sort_unstable();
    names.dedup();

    let directory = directory.fd().map_err(Action::Read.on(&path))?;
    let look = |(name, counts): (Box<OsStr>, bool)| {
        let stat_with = |last| {
            if root.has_view() {
                return root.stat_with(&top.join(&*name), last);
            }
            let stat = rustix::fs::statat(directory, &name.as_bytes()[prefix..], last.flags());
            let stat = unless_absent(stat).map(|stat| stat.map(Stat::from));
            stat.map_err(|cause| Action::Read.on(top.join(&*name))(cause))
        };
        let stat = stat(stat_with, walk).transpose()?;
        Some(stat.map(|(stat, is_link)| Found { name, stat, is_link, counts }))
    };
    names.into_par_iter().with_min_len(BATCH).filter_map(look).collect()
}

/// Also tells whether it is a link.
fn stat(stat: impl Fn(Last) -> Result<Option<Stat>>, walk: Walk) -> Result<Option<(Stat, bool)>> {
    Ok(stat(Last::Keep)?.map(|own| {
        let is_link = own.kind == Kind::Link;
        let behind = (walk == Walk::Input && is_link).then(|| stat(Last::Follow).ok()?);
        (behind.flatten().filter(Stat::is_file).unwrap_or(own), is_link)
    }))
}

fn is_litter(name: &OsStr) -> bool {
    LITTER.iter().any(|&litter| litter == name) || is_flos_own(name)
}

/// Whether a file of this name, in any directory, is one that flo keeps for itself.
pub fn is_flos_own(name: &OsStr) -> bool {
    let starts_with = |prefix: &str| name.as_bytes().starts_with(prefix.as_bytes());
    name == INTERNAL || name == SHELF || starts_with(PROBE_PREFIX) || starts_with(ORIGINAL_PREFIX)
}
