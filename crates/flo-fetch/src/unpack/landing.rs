//! Moves staged members into the target, among whatever is there: all of them, or none.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use crate::error::{Error, Result};
use crate::watch::Watch;

/// Takes back what it has made, if it is dropped before it has received everything.
pub(super) struct Landing<'a> {
    target: &'a Path,
    has_made_target: bool,
    arrived: Vec<PathBuf>,
    watch: &'a Watch<'a>,
}

impl<'a> Landing<'a> {
    /// Sees to it that `target` is a directory, or a link to one.
    pub(super) fn prepare(target: &'a Path, watch: &'a Watch<'a>) -> Result<Self> {
        let is_missing = !target.is_dir();
        if is_missing {
            watch.clear(target)?;
            fs::create_dir(target).map_err(Error::disk(target))?;
        }
        Ok(Self { target, has_made_target: is_missing, arrived: Vec::new(), watch })
    }

    pub(super) fn receive(mut self, stage: TempDir) -> Result<()> {
        let merged = self.merge(stage.path(), self.target);
        // It lies in the target, which can only be taken back empty.
        drop(stage);
        merged?;
        self.has_made_target = false;
        self.arrived.clear();
        Ok(())
    }

    fn merge(&mut self, staged: &Path, directory: &Path) -> Result<()> {
        for name in sorted_names(staged).map_err(Error::disk(directory))? {
            self.watch.go_on()?;
            let (from, to) = (staged.join(&name), directory.join(&name));
            if is_real_directory(&from) && is_real_directory(&to) {
                self.merge(&from, &to)?;
            } else {
                self.watch.clear(&to)?;
                fs::rename(&from, &to).map_err(Error::disk(&to))?;
                self.arrived.push(to);
            }
        }
        Ok(())
    }
}

impl Drop for Landing<'_> {
    fn drop(&mut self) {
        // The error that led here is the one to report.
        for path in &self.arrived {
            let _ = fs::remove_file(path).or_else(|_| fs::remove_dir_all(path));
        }
        if self.has_made_target {
            let _ = fs::remove_dir(self.target);
        }
    }
}

fn sorted_names(directory: &Path) -> io::Result<Vec<PathBuf>> {
    let names = fs::read_dir(directory)?.map(|entry| Ok(entry?.file_name().into()));
    let mut names = names.collect::<io::Result<Vec<PathBuf>>>()?;
    names.sort_unstable();
    Ok(names)
}

fn is_real_directory(path: &Path) -> bool {
    path.symlink_metadata().is_ok_and(|found| found.is_dir())
}
