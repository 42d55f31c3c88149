//! Where a project keeps its history and its store.

use std::fs;
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};

use crate::{Digest, INTERNAL, Root};

pub const RUNS: &str = ".flo/runs";
pub const STORE_VARIABLE: &str = "FLO_STORE";

/// A link to the project that has the directory for itself.
const OWNER: &str = "project";

/// An absolute path, which need not exist.
///
/// Somebody will set the variable once for all projects. One project's `train` is not another's,
/// so each but the first gets a directory of its own in there.
pub fn home_of_runs(root: &Root) -> PathBuf {
    let Some(named) = std::env::var_os(STORE_VARIABLE).filter(|it| !it.is_empty()) else {
        return root.path().join(RUNS);
    };
    let shared = root.path().join(named);
    let name = Digest::of(root.path().as_os_str().as_encoded_bytes());
    let own = shared.join("projects").join(format!("{name:.16}"));
    if !own.exists() && claim(&shared, root.path()) { shared } else { own }
}

/// A project that is no longer where the link leads has most likely been moved here.
fn claim(directory: &Path, project: &Path) -> bool {
    let link = directory.join(OWNER);
    match fs::read_link(&link) {
        Ok(owner) if owner == project => return true,
        Ok(owner) if owner.join(INTERNAL).exists() => return false,
        Ok(_) => drop(fs::remove_file(&link)),
        Err(_) => drop(fs::create_dir_all(directory)),
    }
    // Where no link can be made, the first write tells what is wrong.
    symlink(project, &link).is_ok() || fs::read_link(&link).ok().is_none_or(|it| it == project)
}
