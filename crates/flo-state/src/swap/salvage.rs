//! Moves the outputs that a swap has replaced into the store, just before their bin is destroyed.

use std::fs::File;
use std::path::{Path, PathBuf};

use super::site::Move;
use super::{Fate, Plan, Site};
use crate::{Content, Digest, Files, Kind, Meter, Output, Result, Root, Stat, Store, Walk};

#[derive(Clone, Copy)]
pub struct Salvage<'a> {
    pub store: &'a Store,
    /// What was at the sites. A file of which they do not tell is hashed.
    pub old: &'a [Output],
    /// What is there now, and so need not be stored.
    pub new: &'a [Output],
    /// Whether a file is worth a copy of any size.
    pub is_treasured: &'a dyn Fn(&Digest) -> bool,
}

impl<'a> Salvage<'a> {
    pub(crate) fn of(store: &'a Store, old: &'a [Output]) -> Self {
        Self { store, old, new: &[], is_treasured: &|_| false }
    }

    /// Returns the content that it has kept.
    pub(super) fn carry_out(&self, root: &Root, plan: &Plan) -> Result<Vec<Digest>> {
        let (mut kept, old, new) = (Vec::new(), by_path(self.old), by_path(self.new));
        for site in &plan.sites {
            let (old, new) = (old.get(site.path()).copied(), new.get(site.path()).copied());
            if old.is_some() && old == new {
                continue;
            }
            for step in site.moves.iter().filter(|step| step.fate == Fate::Discard) {
                for (name, place, stat) in files_of(root, plan, site, step)? {
                    let digest = match old {
                        Some(old) => digest_in(old, &name),
                        None => hash(&place),
                    };
                    let is_there =
                        |it: &Digest| new.and_then(|new| digest_in(new, &name)) == Some(*it);
                    if let Some(digest) = digest.filter(|it| stat.stamp.size > 0 && !is_there(it))
                        && self.store.take(&place, &digest, || (self.is_treasured)(&digest))?
                    {
                        kept.push(digest);
                    }
                }
            }
        }
        Ok(kept)
    }
}

impl std::fmt::Debug for Salvage<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Salvage").field("old", &self.old).finish_non_exhaustive()
    }
}

/// A regular file that has been moved: its name at the site, and the absolute path that it has now.
type Moved = (PathBuf, PathBuf, Stat);

fn files_of(root: &Root, plan: &Plan, site: &Site, step: &Move) -> Result<Vec<Moved>> {
    let Some(place) = plan.find(root, site, step)? else { return Ok(Vec::new()) };
    let name = Path::new(&step.name);
    Ok(match root.lstat(&place)? {
        // A process that had it open may have written to it since.
        Some(stat) if stat.is_file() && !stat.stamp.was_written_since(&step.stamp) => {
            vec![(name.to_owned(), root.join(place), stat)]
        }
        Some(Stat { kind: Kind::Directory, .. }) => {
            let found = Files::walk(root, &place, Walk::Output, |_| true)?.into_iter();
            found
                .filter(|it| it.counts && it.stat.is_file() && !it.is_link)
                .map(|it| (name.join(&*it.name), root.join(place.join(&*it.name)), it.stat))
                .collect()
        }
        _ => Vec::new(),
    })
}

fn hash(path: &Path) -> Option<Digest> {
    Digest::of_file(&File::open(path).ok()?, &Meter::default()).ok()
}

fn by_path(outputs: &[Output]) -> foldhash::HashMap<&Path, &Content> {
    outputs.iter().map(|output| (Path::new(&*output.path), &output.content)).collect()
}

fn digest_in(output: &Content, name: &Path) -> Option<Digest> {
    let content = if name == "" { output } else { output.as_tree()?.get(name.as_os_str())? };
    match content {
        Content::File(digest) | Content::Program(digest) => Some(*digest),
        _ => None,
    }
}
