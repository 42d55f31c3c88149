//! Where a project keeps its history and its store.

use std::fs;
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};

use crate::{Digest, Root};

pub const RUNS: &str = ".flo/runs";
pub const STORE_VARIABLE: &str = "FLO_STORE";

/// In `.flo/`, the project's name in the directory that the variable gives. It goes along on a move.
const NAME: &str = ".flo/store-name";
/// In that directory, a link whose text is the name of the project that has it for itself.
const OWNER: &str = "project";

/// An absolute path, which need not exist.
///
/// Somebody will set the variable once for all projects. One project's `train` is not another's,
/// so each but the first gets a directory of its own in there.
pub fn home_of_runs(root: &Root) -> PathBuf {
    let Some(named) = std::env::var_os(STORE_VARIABLE).filter(|it| !it.is_empty()) else {
        return root.path().join(RUNS);
    };
    let (shared, name) = (root.path().join(named), name_of(root));
    let own = shared.join("projects").join(&name);
    if !own.exists() && claim(&shared, Path::new(&name)) { shared } else { own }
}

/// The first comes from its path, so that a project which loses `.flo/` finds its runs again.
fn name_of(root: &Root) -> String {
    let is_name = |it: &String| it.len() == 16 && it.bytes().all(|it| it.is_ascii_hexdigit());
    fs::read_to_string(root.join(NAME)).ok().filter(is_name).unwrap_or_else(|| {
        let name = format!("{:.16}", Digest::of(root.path().as_os_str().as_encoded_bytes()));
        let _the_path_gives_it_again = fs::write(root.join(NAME), &name);
        name
    })
}

fn claim(directory: &Path, name: &Path) -> bool {
    let link = directory.join(OWNER);
    if !link.is_symlink() {
        // Where no link can be made, the first write tells what is wrong.
        let _another_may_be_quicker =
            fs::create_dir_all(directory).and_then(|()| symlink(name, &link));
    }
    fs::read_link(&link).ok().is_none_or(|owner| owner == name)
}
