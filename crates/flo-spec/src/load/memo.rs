//! The drafts of a long file, kept by the text that they came from. So an edit costs only the parts
//! that it touches.

use std::collections::BTreeMap;

use bytes::Bytes;
use serde::{Deserialize, Serialize};

use super::plain::Draft;
use crate::Origin;
use crate::limits::Usage;

/// Batches past this are left out, or the memo would double the memory at stake.
const MOST_BYTES: usize = 32 << 20;
/// A memo is worth replacing when it lacks one in this many batches.
const BATCHES_PER_MISS: usize = 8;

/// The hash of all the text that a batch's drafts follow from.
pub(super) type Key = u128;

/// It holds for one root and one build of flo.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Memo(BTreeMap<Key, Bytes>);

/// The drafts of one batch.
#[derive(Serialize, Deserialize)]
pub(super) struct Drafts {
    pub(super) tasks: Vec<Draft>,
    /// Where the batch starts.
    pub(super) start: Origin,
    /// What they took from the file's limits.
    pub(super) usage: Usage,
}

/// One batch's share of the next memo.
pub(super) struct Page {
    key: Key,
    bytes: Bytes,
    is_new: bool,
}

impl Memo {
    /// The drafts for `key`, as they would be of a batch at `start`.
    pub(super) fn recall(&self, key: Key, start: Origin) -> Option<(Drafts, Page)> {
        let bytes = self.0.get(&key)?.clone();
        let mut drafts: Drafts = postcard::from_bytes(&bytes).ok()?;
        let old = std::mem::replace(&mut drafts.start, start);
        for Draft { origin, .. } in &mut drafts.tasks {
            origin.document = origin.document - old.document + start.document;
            origin.item = origin.item.and_then(|item| Some(item - old.item? + start.item?));
        }
        Some((drafts, Page { key, bytes, is_new: false }))
    }
}

impl Page {
    pub(super) fn new(key: Key, drafts: &Drafts) -> Option<Self> {
        Some(Self { key, bytes: postcard::to_stdvec(drafts).ok()?.into(), is_new: true })
    }
}

#[derive(Default)]
pub(super) struct NextMemo {
    memo: Memo,
    bytes: usize,
    misses: usize,
}

impl NextMemo {
    pub(super) fn add(&mut self, page: Page) {
        self.bytes += page.bytes.len();
        if self.bytes <= MOST_BYTES {
            self.misses += usize::from(page.is_new);
            self.memo.0.insert(page.key, page.bytes);
        }
    }

    /// `None` if the earlier memo will do.
    pub(super) fn finish(self) -> Option<Memo> {
        (self.misses * BATCHES_PER_MISS > self.memo.0.len()).then_some(self.memo)
    }
}
