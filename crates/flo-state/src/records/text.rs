//! One record on its own, as the rows that `state.csv` would have for it.

use std::sync::Arc;

use bytes::Bytes;
use foldhash::{HashMap, HashSet};

use super::row::{self, Head, Kind};
use super::{Record, TaskKey};
use crate::{Content, Tree, line};

impl Record {
    /// In the text, an input directory with more entries is known by its digest alone.
    pub const MOST_INPUT_ENTRIES: usize = 1000;

    pub fn to_text(&self, key: TaskKey<'_>) -> String {
        let small_inputs = self.inputs.iter().filter_map(|it| it.content.as_tree());
        let small_inputs = small_inputs
            .filter(|tree| tree.entries().is_some_and(|it| it.len() <= Self::MOST_INPUT_ENTRIES));
        let outputs = self.outputs.iter().filter_map(|it| it.content.as_tree());
        let mut wanted: HashSet<_> = small_inputs.chain(outputs).map(|it| *it.digest()).collect();
        let mut rows = Vec::new();
        row::write_done(&mut rows, key, self, |tree| wanted.remove(tree));
        // Rows escape all that is not UTF-8.
        String::from_utf8(rows).unwrap_or_default()
    }

    /// `None` if the text is damaged. It may come from anywhere, so each tree is hashed again.
    pub fn from_text(text: &str) -> Option<Self> {
        let (mut trees, mut record) = (HashMap::default(), None);
        for line in line::split(text.as_bytes()) {
            match Head::of(line)? {
                Head::Tree(digest) => {
                    let entries =
                        row::tree(digest, Bytes::copy_from_slice(line)).entries()?.to_vec();
                    entries.is_sorted_by(|a, b| a.name < b.name).then_some(())?;
                    let tree = Tree::new(entries);
                    (*tree.digest() == digest).then_some(())?;
                    trees.insert(digest, Arc::new(tree));
                }
                Head::Task(Kind::Done, _) => record = row::record(line),
                Head::Task(..) => return None,
            }
        }
        let mut record = record?;
        for content in record.contents_mut() {
            if let Some(whole) = content.as_tree().and_then(|tree| trees.get(tree.digest())) {
                *content = Content::Directory(Arc::clone(whole));
            }
        }
        Some(record)
    }
}
