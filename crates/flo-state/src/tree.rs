//! The content of a directory.

use std::cmp::Ordering;
use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::sync::LazyLock;

use crate::{Content, Digest, DigestBuilder};

/// Everything below a directory, flat and sorted by name. Two trees are equal if their digests are.
#[derive(Debug)]
pub struct Tree {
    digest: Digest,
    entries: LazyLock<Entries, Box<dyn FnOnce() -> Entries + Send>>,
}

/// `None` if damage to `state.csv` left only the digest.
type Entries = Option<Vec<TreeEntry>>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TreeEntry {
    /// Relative to the directory.
    pub name: Box<OsStr>,
    pub content: Content,
}

/// How something differs from what was recorded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Change {
    Added,
    Modified,
    Removed,
}

impl Tree {
    /// `entries` must be sorted by name.
    pub fn new(entries: Vec<TreeEntry>) -> Self {
        let mut digest = DigestBuilder::default();
        for entry in &entries {
            let (kind, bytes) = entry.content.parts();
            digest.field(entry.name.as_bytes()).field([kind]).field(bytes);
        }
        Self::recorded(digest.finish(), || Some(entries))
    }

    pub(crate) fn recorded(
        digest: Digest,
        entries: impl FnOnce() -> Entries + Send + 'static,
    ) -> Self {
        Self { digest, entries: LazyLock::new(Box::new(entries)) }
    }

    pub fn digest(&self) -> &Digest {
        &self.digest
    }

    pub fn entries(&self) -> Option<&[TreeEntry]> {
        self.entries.as_deref()
    }

    pub fn get(&self, name: &OsStr) -> Option<&Content> {
        let entries = self.entries()?;
        let place = entries.binary_search_by(|entry| (*entry.name).cmp(name)).ok()?;
        Some(&entries[place].content)
    }

    /// The entries in which `self` differs from `earlier`, by name, if the entries are known.
    pub fn changes_since<'a>(
        &'a self,
        earlier: &'a Self,
    ) -> Option<impl Iterator<Item = (&'a TreeEntry, Change)>> {
        let mut old = earlier.entries()?.iter().peekable();
        let mut new = self.entries()?.iter().peekable();
        Some(std::iter::from_fn(move || {
            loop {
                let order = match (old.peek(), new.peek()) {
                    (Some(old), Some(new)) => old.name.cmp(&new.name),
                    (Some(_), None) => Ordering::Less,
                    (None, _) => Ordering::Greater,
                };
                match order {
                    Ordering::Less => return Some((old.next()?, Change::Removed)),
                    Ordering::Greater => return Some((new.next()?, Change::Added)),
                    Ordering::Equal => {
                        let (old, new) = (old.next()?, new.next()?);
                        if old.content != new.content {
                            return Some((new, Change::Modified));
                        }
                    }
                }
            }
        }))
    }
}

impl PartialEq for Tree {
    fn eq(&self, other: &Self) -> bool {
        self.digest == other.digest
    }
}

impl Eq for Tree {}

#[cfg(test)]
mod tests {
    use super::*;

    fn tree(files: &[(&str, &str)]) -> Tree {
        let entry = |&(name, text): &(&str, &str)| TreeEntry {
            name: OsStr::new(name).into(),
            content: Content::File(Digest::of(text.as_bytes())),
        };
        Tree::new(files.iter().map(entry).collect())
    }

    #[test]
    fn changes_name_each_entry_that_differs() {
        let old = tree(&[("a", "1"), ("b", "2"), ("c", "3")]);
        let new = tree(&[("b", "2"), ("c", "4"), ("d", "1")]);
        let changes = new.changes_since(&old).unwrap();
        let changes: Vec<_> = changes.map(|(e, how)| (e.name.to_str().unwrap(), how)).collect();
        assert_eq!(
            changes,
            [("a", Change::Removed), ("c", Change::Modified), ("d", Change::Added)]
        );
    }

    #[test]
    fn swapped_contents_make_another_tree() {
        assert_ne!(tree(&[("a", "1"), ("b", "2")]), tree(&[("a", "2"), ("b", "1")]));
    }
}
