//! Finds the workflow file, and with it the project's root, or the place for a new one.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use crate::Error;
use crate::path::relative_to;
use crate::problem::Problem;

const NAMES: [&str; 2] = ["flo.yaml", "flo.yml"];

/// Where a workflow file is.
#[derive(Clone, Debug)]
pub struct Location {
    /// The directory that holds the file: absolute and canonical. A link as the file itself is not
    /// resolved, so that projects can share one workflow.
    pub root: PathBuf,
    /// The file's name.
    pub name: String,
    /// The file as messages show it: relative to the current directory.
    pub shown: PathBuf,
}

impl Location {
    /// The file or directory that `config` names, else the nearest workflow in or above `cwd`.
    pub fn find(cwd: &Path, config: Option<&Path>) -> Result<Location, Error> {
        let cwd = canonical(cwd, cwd)?;
        if let Some(config) = config {
            return Self::named(&cwd, config);
        }
        for directory in cwd.ancestors() {
            if let Some(location) = Self::within(&cwd, directory)? {
                return Ok(location);
            }
        }
        let near_miss = cwd.ancestors().find_map(misnamed_file);
        let near_miss = near_miss.map(|path| relative_to(&cwd, &path));
        Err(Problem::NoWorkflow { directory: cwd, or_above: true, near_miss }.into())
    }

    /// Writes a new workflow where [`Self::find`] would look first. It never replaces anything.
    pub fn create(cwd: &Path, config: Option<&Path>, text: &str) -> Result<Location, Error> {
        let named = config.unwrap_or("".as_ref());
        let is_directory = cwd.join(named).is_dir() || named.to_string_lossy().ends_with('/');
        let candidates =
            if is_directory { NAMES.map(|it| named.join(it)).into() } else { vec![named.into()] };
        if let Some(taken) = candidates.iter().find(|it| is_present(&cwd.join(it))) {
            return Err(Problem::Exists(taken.clone()).into());
        }
        let file = &candidates[0];
        write_new(&cwd.join(file), text)
            .map_err(|cause| Problem::Unwritable { file: file.clone(), cause: cause.into() })?;
        Self::find(cwd, Some(file))
    }

    pub fn path(&self) -> PathBuf {
        self.root.join(&self.name)
    }

    /// How messages show a file of the project.
    pub(crate) fn show(&self, path: &str) -> PathBuf {
        self.shown.with_file_name("").join(path)
    }

    fn named(cwd: &Path, config: &Path) -> Result<Self, Error> {
        let path = cwd.join(config);
        let unreadable = |cause| Problem::unreadable(config, cause);
        if fs::metadata(&path).map_err(unreadable)?.is_dir() {
            let directory = canonical(&path, config)?;
            return Self::within(cwd, &directory)?.ok_or_else(|| {
                let near_miss = misnamed_file(&directory).map(|path| relative_to(cwd, &path));
                Problem::NoWorkflow { directory, or_above: false, near_miss }.into()
            });
        }
        match (path.parent(), path.file_name().and_then(|name| name.to_str())) {
            (Some(directory), Some(name)) => {
                Self::of_file(cwd, canonical(directory, config)?, name)
            }
            _ => Err(unreadable(ErrorKind::InvalidFilename.into()).into()),
        }
    }

    fn within(cwd: &Path, directory: &Path) -> Result<Option<Self>, Error> {
        let mut present = NAMES.iter().filter(|name| is_present(&directory.join(name)));
        let Some(name) = present.next() else { return Ok(None) };
        let location = Self::of_file(cwd, directory.into(), name)?;
        let resolve = |name| fs::canonicalize(directory.join(name)).ok();
        match present.next() {
            Some(other) if resolve(other) != resolve(name) => {
                let other = location.shown.with_file_name(other);
                Err(Problem::TwoWorkflows(location.shown, other).into())
            }
            _ => Ok(Some(location)),
        }
    }

    fn of_file(cwd: &Path, root: PathBuf, name: &str) -> Result<Self, Error> {
        let path = root.join(name);
        let shown = relative_to(cwd, &path);
        match fs::metadata(&path) {
            Ok(metadata) if metadata.is_file() => Ok(Self { root, name: name.into(), shown }),
            Ok(_) => Err(Problem::NotAFile(shown).into()),
            Err(cause) => Err(Problem::unreadable(shown, cause).into()),
        }
    }
}

/// A dangling link counts, so that it is reported and no outer project runs in its place.
fn is_present(path: &Path) -> bool {
    path.symlink_metadata().is_ok()
}

fn write_new(path: &Path, text: &str) -> io::Result<()> {
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    File::create_new(path)?.write_all(text.as_bytes()).inspect_err(|_| {
        // Half a file would stand in the way of the next try.
        let _the_first_error_tells_more = fs::remove_file(path);
    })
}

fn canonical(path: &Path, shown: &Path) -> Result<PathBuf, Problem> {
    fs::canonicalize(path).map_err(|cause| Problem::unreadable(shown, cause))
}

/// A file such as `Flo.yaml`, or the `flo.yaml.txt` that Notepad saves.
fn misnamed_file(directory: &Path) -> Option<PathBuf> {
    let entries = fs::read_dir(directory).ok()?.flatten();
    let misnamed = entries.filter(|entry| {
        let name = entry.file_name().to_string_lossy().to_lowercase();
        NAMES.iter().any(|proper| name.starts_with(proper))
    });
    misnamed.map(|entry| entry.path()).min()
}
