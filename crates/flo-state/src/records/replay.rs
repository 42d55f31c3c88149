//! Reads the lines of `state.csv` back into records, past any damage.

use std::sync::Arc;

use foldhash::HashMap;
use rayon::prelude::*;

use super::Records;
use super::row::{self, Row};
use crate::{Content, Digest, Tree};

/// Lines of the file that could not be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Damage {
    pub first_line: usize,
    pub lines: usize,
}

/// The state that a sequence of rows leads to.
#[derive(Default)]
pub(super) struct Replay {
    pub(super) records: Records,
    pub(super) trees: HashMap<Digest, Arc<Tree>>,
    pub(super) damage: Option<Damage>,
}

impl Replay {
    pub(super) fn of(lines: &[&[u8]], first_line: usize) -> Self {
        let rows: Vec<_> =
            lines.par_iter().with_min_len(512).map(|line| row::parse(line)).collect();
        let mut replay = Self::default();
        replay.records.reserve(rows.len());
        for ((number, line), row) in (first_line..).zip(lines).zip(rows) {
            match row {
                Some(row) => replay.apply(row),
                None if line.is_empty() => {}
                None => {
                    replay.damage.get_or_insert(Damage { first_line: number, lines: 0 }).lines += 1;
                    // An older record of the task must not stand in for the lost one.
                    if let Some(owner) = row::owner_of_damaged(line) {
                        replay.records.start(owner.key(), None);
                    }
                }
            }
        }
        replay
    }

    fn apply(&mut self, row: Row<'_>) {
        match row {
            Row::Tree(tree) => drop(self.trees.insert(*tree.digest(), Arc::new(tree))),
            Row::Start(owner, bystanders) => self.records.start(owner.key(), bystanders),
            Row::Forget(owner) => self.records.forget(owner.key()),
            Row::Done(owner, mut record) => {
                let inputs = record.inputs.iter_mut().map(|input| &mut input.content);
                for content in inputs.chain(record.outputs.iter_mut().map(|out| &mut out.content)) {
                    if let Some(whole) = content.as_tree().and_then(|t| self.trees.get(t.digest()))
                    {
                        *content = Content::Directory(whole.clone());
                    }
                }
                self.records.finish(owner.key(), record);
            }
        }
    }
}
