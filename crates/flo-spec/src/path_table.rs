//! Paths as dense ids, so that the graph and the engine index arrays and compare no strings.

use std::hash::BuildHasher;
use std::ops::Index;
use std::sync::OnceLock;

use foldhash::fast::RandomState;
use hashbrown::HashTable;
use serde::{Deserialize, Serialize};

use crate::path::{ProjectPath, parent};

/// A path's place in its [`PathTable`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct PathId(u32);

impl PathId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A set of [`ProjectPath`]s that holds the parents of each. A parent's id is below its child's.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct PathTable {
    text: String,
    entries: Vec<Entry>,
    /// Built on first use: a run with nothing to do looks up no path by its text.
    #[serde(skip)]
    lookup: OnceLock<HashTable<PathId>>,
    #[serde(skip)]
    hasher: RandomState,
}

#[derive(Debug, Serialize, Deserialize)]
struct Entry {
    start: usize,
    end: usize,
    parent: Option<PathId>,
}

impl PathTable {
    pub fn intern(&mut self, path: &ProjectPath) -> PathId {
        let path = path.as_str();
        if let Some(known) = self.find_text(path) {
            return known;
        }
        let (mut above, mut unknown) = (None, Vec::new());
        for ancestor in std::iter::successors(parent(path), |path| parent(path)) {
            above = self.find_text(ancestor);
            if above.is_some() {
                break;
            }
            unknown.push(ancestor);
        }
        // New directories share the text of the path, or a deep one would take quadratic room.
        let start = self.store(path);
        for ancestor in unknown.into_iter().rev() {
            let start = if path.starts_with(ancestor) { start } else { self.store(ancestor) };
            above = Some(self.push(Entry { start, end: start + ancestor.len(), parent: above }));
        }
        self.push(Entry { start, end: start + path.len(), parent: above })
    }

    pub fn find(&self, path: &ProjectPath) -> Option<PathId> {
        self.find_text(path.as_str())
    }

    /// The longest path of the table that is `path` or holds it.
    pub fn nearest(&self, path: &ProjectPath) -> Option<PathId> {
        std::iter::successors(Some(path.as_str()), |path| parent(path))
            .find_map(|path| self.find_text(path))
    }

    pub fn parent(&self, path: PathId) -> Option<PathId> {
        self.entries[path.index()].parent
    }

    /// `path`, then each directory above it.
    pub fn ancestry(&self, path: PathId) -> impl Iterator<Item = PathId> {
        std::iter::successors(Some(path), |&path| self.parent(path))
    }

    /// Whether `path` is `directory` or lies below it.
    pub fn is_within(&self, path: PathId, directory: PathId) -> bool {
        self.ancestry(path).any(|ancestor| ancestor == directory)
    }

    /// The spelling of `path` relative to `directory`, which must hold it.
    pub fn relative(&self, path: PathId, directory: PathId) -> &str {
        match &self[directory] {
            "." => &self[path],
            prefix => self[path][prefix.len()..].trim_start_matches('/'),
        }
    }

    pub fn ids(&self) -> impl DoubleEndedIterator<Item = PathId> + ExactSizeIterator + use<> {
        (0..self.entries.len() as u32).map(PathId)
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    fn find_text(&self, path: &str) -> Option<PathId> {
        let lookup = self.lookup.get_or_init(|| {
            let mut lookup = HashTable::with_capacity(self.len());
            self.ids().for_each(|id| self.add_to(&mut lookup, id));
            lookup
        });
        lookup.find(self.hasher.hash_one(path), |&id| &self[id] == path).copied()
    }

    /// Where `path` starts in the table's text.
    fn store(&mut self, path: &str) -> usize {
        self.text.push_str(path);
        self.text.len() - path.len()
    }

    fn push(&mut self, entry: Entry) -> PathId {
        let id = PathId(self.entries.len() as u32);
        self.entries.push(entry);
        if let Some(mut lookup) = self.lookup.take() {
            self.add_to(&mut lookup, id);
            self.lookup = lookup.into();
        }
        id
    }

    fn add_to(&self, lookup: &mut HashTable<PathId>, id: PathId) {
        let hash = |&id: &PathId| self.hasher.hash_one(&self[id]);
        lookup.insert_unique(hash(&id), id, hash);
    }
}

impl Index<PathId> for PathTable {
    type Output = str;

    fn index(&self, path: PathId) -> &str {
        let entry = &self.entries[path.index()];
        &self.text[entry.start..entry.end]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn path(spelling: &str) -> ProjectPath {
        ProjectPath::new("/study".as_ref(), spelling)
    }

    #[test]
    fn a_path_brings_its_parents() {
        let mut table = PathTable::default();
        let file = table.intern(&path("a/b/c"));
        assert!(table.ancestry(file).map(|id| &table[id]).eq(["a/b/c", "a/b", "a", "."]));
        assert_eq!(table.intern(&path("./a/b//c")), file);

        let top = table.find(&path("a")).unwrap();
        assert_eq!(table.nearest(&path("a/other/x")), Some(top));
        assert_eq!(table.relative(file, top), "b/c");
    }
}
