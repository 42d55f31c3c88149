//! How links go into an archive.
//!
//! A link that leads to another place in the project goes in as a link, and that place goes in
//! too. A link that leads out of the project is read through, unless a task made it.

use std::path::{Path, PathBuf};
use std::{fs, io};

use flo_spec::ProjectPath;
use flo_state::{Kind, Result};

use super::{Inventory, Item, Omission};
use crate::name;

/// As many as Linux follows.
const MOST_LINKS: usize = 40;

impl Inventory<'_> {
    /// Adds the links on the way to `name` that go in as links, and returns the name under which
    /// its content goes in. There is none if a task's link leads out of the project.
    pub(super) fn follow(&mut self, mut name: PathBuf) -> Result<Option<PathBuf>> {
        'hops: for _ in 0..MOST_LINKS {
            let (mut link, mut rest) = (PathBuf::new(), name.iter());
            while let Some(part) = rest.next() {
                link.push(part);
                if self.root().lstat(&link)?.is_none_or(|stat| stat.kind != Kind::Link) {
                    continue;
                }
                if let Some(mut target) = self.target_in_project(&link) {
                    self.insert(link, Item::Link);
                    target.extend(rest);
                    self.note_parents(&target);
                    name = target;
                    continue 'hops;
                } else if self.made_links.has(self.root(), &link) {
                    self.insert(link, Item::Link);
                    self.omit(&name, Omission::Outside);
                    return Ok(None);
                }
            }
            break;
        }
        Ok(Some(name))
    }

    pub(super) fn text_of_link(&self, link: &Path) -> io::Result<PathBuf> {
        let text = fs::read_link(self.root().join(link))?;
        let target = (self.is_portable && text.is_absolute()).then(|| self.target_in_project(link));
        let to_root = || name::parents(link).map(|_| "..").chain(["."]).collect::<PathBuf>();
        Ok(target.flatten().map_or(text, |target| to_root().join(target)))
    }

    fn target_in_project(&self, link: &Path) -> Option<PathBuf> {
        let (root, link) = (self.root().path(), self.root().join(link));
        let target = link.parent()?.canonicalize().ok()?.join(fs::read_link(&link).ok()?);
        let name = name::of(ProjectPath::new(root, target.to_str()?).as_str())?;
        // A `..` that comes after another link leads elsewhere than its spelling says.
        let is_same = root.join(&name).canonicalize().ok() == link.canonicalize().ok();
        (is_same && !name::is_internal(&name)).then_some(name)
    }

    /// A link that is read through may also lie in a declared directory. No tar can hold both.
    pub(super) fn drop_links_above_items(&mut self) {
        let links = self.items.iter().filter(|(_, item)| **item == Item::Link);
        let above = links.filter(|(link, _)| name::within(&self.items, link).nth(1).is_some());
        for link in above.map(|(link, _)| link.clone()).collect::<Vec<_>>() {
            self.items.remove(&link);
        }
    }
}
