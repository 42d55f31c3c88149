//! Tells the links that tasks made from those that people did.

use std::path::{Path, PathBuf};

use foldhash::HashSet;

use super::{Origin, Records};
use crate::{Content, Digest, Files, Root};

/// Each with the digest of its text.
#[derive(Debug)]
pub struct MadeLinks(HashSet<(PathBuf, Digest)>);

impl Records {
    /// In every workflow file.
    pub fn made_links(&self) -> MadeLinks {
        let mut links = HashSet::default();
        for output in self.successes().flat_map(|record| record.outputs) {
            let path = Path::new(if &*output.path == "." { "" } else { &output.path });
            if let Origin::Linked(text) = output.origin {
                links.insert((path.to_owned(), text));
            }
            let tree = output.content.as_tree().filter(|_| !output.is_adopted);
            for entry in tree.and_then(|tree| tree.entries()).unwrap_or_default() {
                if let Content::Link(text) = entry.content {
                    links.insert((path.join(&*entry.name), text));
                }
            }
        }
        MadeLinks(links)
    }
}

impl MadeLinks {
    /// Whether a task made the link that is at `path` now.
    pub fn has(&self, root: &Root, path: &Path) -> bool {
        Files::link_target(root, path).is_some_and(|text| self.0.contains(&(path.into(), text)))
    }
}
