//! What a restore must know beyond the members, since it cannot count on a workflow file.
//!
//! It is the tar's comment, so that `tar x` gives the project's files and nothing else:
//! `flo-archive,VERSION JSON`, on one line. Fields may be added within a version.

use std::collections::BTreeSet;
use std::io;
use std::path::{Path, PathBuf};

use flo_spec::Ignore;
use flo_state::{Files, Found, Root, Walk};
use serde::{Deserialize, Serialize};

use crate::{Flaw, name};

const FORMAT: &str = "flo-archive,";
const VERSION: u64 = 1;

#[derive(Debug, Default, Serialize, Deserialize)]
pub(crate) struct Manifest {
    /// The workflow files whose records the archive holds.
    pub(crate) workflows: BTreeSet<PathBuf>,
    pub(crate) directories: BTreeSet<Directory>,
    /// The directories above declared paths, each of which the user may replace by a link.
    pub(crate) above: BTreeSet<PathBuf>,
    /// Inputs and outputs that did not exist.
    pub(crate) missing: BTreeSet<PathBuf>,
    /// Forgotten inputs, which a restore must not take for newer work.
    pub(crate) withheld: BTreeSet<PathBuf>,
}

/// An input or output directory. The archive holds all that counts in it.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Directory {
    pub(crate) name: PathBuf,
    pub(crate) is_output: bool,
    pub(crate) ignore: Vec<String>,
    /// What an entry's name is joined to before it meets the patterns.
    pub(crate) base: PathBuf,
}

impl Manifest {
    pub(crate) fn to_comment(&self) -> io::Result<String> {
        Ok(format!("{FORMAT}{VERSION} {}", serde_json::to_string(self)?))
    }

    /// `None` if it is not flo's comment.
    pub(crate) fn from_comment(comment: &[u8]) -> Result<Option<Self>, Flaw> {
        let Some(text) = comment.strip_prefix(FORMAT.as_bytes()) else { return Ok(None) };
        let mut values = serde_json::Deserializer::from_slice(text);
        let version = u64::deserialize(&mut values).map_err(io::Error::other)?;
        if version > VERSION {
            return Err(Flaw::NewerFormat(version));
        }
        let manifest = Self::deserialize(&mut values).map_err(io::Error::other)?;
        // These are the names at which a restore removes files.
        for path in manifest.directories.iter().map(|it| &it.name).chain(&manifest.missing) {
            if name::of(path).is_none_or(|name| name != *path) {
                return Err(Flaw::Outside(path.clone()));
            } else if name::is_internal(path) {
                return Err(Flaw::Internal(path.clone()));
            }
        }
        Ok(Some(manifest))
    }
}

impl Directory {
    /// What counts in it now, by names from the root. No link in it is followed.
    pub(crate) fn walk(&self, root: &Root) -> flo_state::Result<Vec<(PathBuf, Found)>> {
        let ignore = Ignore::new(&self.ignore);
        let counts = |entry: &_| !ignore.matches(&self.base.join(entry));
        let found = Files::walk(root, name::as_path(&self.name), Walk::Output, counts)?;
        let counted = found.into_iter().filter(|found| found.counts);
        Ok(counted.map(|found| (self.name.join(Path::new(&found.name)), found)).collect())
    }
}
