//! Follows a symbolic link through a tree that does not exist yet.
//!
//! Its text alone does not tell where it leads: if `a` is a link to `.`, then `a/..` is outside.

use std::path::{Component, Path, PathBuf};

use super::stage::is_internal;
use crate::error::Refusal;

/// More than any system follows. A path that takes more is a loop, and leads nowhere.
const MOST_HOPS: usize = 64;

/// Checks that following `link` never leaves the tree. `destination` gives the text of the link at
/// a path in it, if there is one.
pub(super) fn check(
    link: &Path,
    destination: impl Fn(&Path) -> Option<PathBuf>,
) -> Result<(), Refusal> {
    let (mut here, mut ahead) = (PathBuf::new(), link.to_owned());
    let mut hops = 0;
    while hops <= MOST_HOPS {
        let mut components = ahead.components();
        match components.next() {
            None => break,
            Some(Component::CurDir) => {}
            Some(Component::ParentDir) if here.pop() => {}
            Some(Component::Normal(name)) if !is_internal(name) => here.push(name),
            Some(_) => return Err(Refusal::LeadsOutside),
        }
        ahead = components.as_path().to_owned();
        if let Some(destination) = destination(&here) {
            here.pop();
            ahead = destination.join(ahead);
            hops += 1;
        }
    }
    Ok(())
}
