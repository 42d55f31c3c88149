//! The archives that a project has.

use std::fs;
use std::io::ErrorKind;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use chrono::{DateTime, Local, NaiveDateTime, SubsecRound, TimeDelta};
use flo_state::{Action, Root};

use crate::{Error, Result};

pub(crate) const DIRECTORY: &str = ".flo/archives";
const DIRECTORY_OF_FLO_1: &str = ".flo/archive";
const SUFFIX: &str = ".tar.bz2";
const STAMP: &str = "%Y%m%d%H%M%S";

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Archive {
    /// In local time. Its name tells, unless it was renamed.
    pub made: NaiveDateTime,
    /// From the root, or absolute.
    pub path: PathBuf,
    pub bytes: u64,
}

impl Archive {
    /// The oldest comes first.
    pub fn all(root: &Root) -> Result<Vec<Self>> {
        let mut archives = Vec::new();
        for directory in [DIRECTORY, DIRECTORY_OF_FLO_1] {
            let entries = match fs::read_dir(root.join(directory)) {
                Err(error) if error.kind() == ErrorKind::NotFound => continue,
                other => other.map_err(Action::Read.on(directory))?,
            };
            for entry in entries {
                let name = entry.map_err(Action::Read.on(directory))?.file_name();
                if name.as_bytes().ends_with(SUFFIX.as_bytes()) {
                    archives.extend(Self::at(root, Path::new(directory).join(name))?);
                }
            }
        }
        archives.sort();
        Ok(archives)
    }

    pub fn newest(root: &Root) -> Result<Self> {
        Self::all(root)?.pop().ok_or(Error::NoArchives)
    }

    /// By its path from the `current` directory or from the root, or by its bare name.
    pub fn named(root: &Root, current: &Path, name: &Path) -> Result<Self> {
        let mut with_suffix = name.as_os_str().to_owned();
        with_suffix.push(SUFFIX);
        let kept = [DIRECTORY, DIRECTORY_OF_FLO_1]
            .map(Path::new)
            .map(|directory| [directory.join(name), directory.join(&with_suffix)]);
        for path in [current.join(name), name.to_owned()].iter().chain(kept.as_flattened()) {
            let path = path.strip_prefix(root.path()).unwrap_or(path);
            if let Some(archive) = Self::at(root, path.to_owned())? {
                return Ok(archive);
            }
        }
        Err(Error::NoSuchArchive(name.to_owned()))
    }

    /// `None` if no regular file is there.
    pub(crate) fn at(root: &Root, path: PathBuf) -> Result<Option<Self>> {
        let Some(stat) = root.stat(&path)?.filter(|stat| stat.is_file()) else { return Ok(None) };
        let made = match time_in_name(&path) {
            Some(made) => made,
            None => {
                let modified = root.join(&path).metadata().and_then(|file| file.modified());
                DateTime::<Local>::from(modified.map_err(Action::Read.on(&path))?).naive_local()
            }
        };
        Ok(Some(Self { made, path, bytes: stat.stamp.size }))
    }
}

/// A name after all the others, also within one second, and after the clock was put back.
pub(crate) fn next_path(root: &Root) -> Result<PathBuf> {
    let now = Local::now().naive_local().trunc_subsecs(0);
    let newest = Archive::all(root)?.pop();
    let next = newest.and_then(|newest| newest.made.checked_add_signed(TimeDelta::seconds(1)));
    let time = next.map_or(now, |next| next.max(now));
    Ok(Path::new(DIRECTORY).join(format!("{}{SUFFIX}", time.format(STAMP))))
}

fn time_in_name(path: &Path) -> Option<NaiveDateTime> {
    NaiveDateTime::parse_from_str(path.file_name()?.to_str()?.strip_suffix(SUFFIX)?, STAMP).ok()
}
