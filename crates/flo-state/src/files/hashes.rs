//! The hashes that flo knows without reading.
//!
//! A trial puts other files at the real ones' paths. It has a cache of its own for those, or each
//! real file would be read again afterwards. An entry is true by itself, so both caches serve all.

use std::path::Path;
use std::sync::OnceLock;

use super::stat_cache::StatCache;
use crate::view::Last;
use crate::{Digest, Root, Stamp};

/// An answer from precedents reads neither cache.
#[derive(Debug, Default)]
pub(super) struct Hashes {
    real: OnceLock<StatCache>,
    trial: OnceLock<StatCache>,
}

impl Hashes {
    pub(super) fn get(&self, root: &Root, path: &Path, stamp: &Stamp) -> Option<Digest> {
        let get = |path: &Path| Some(self.find(root, path, stamp)?.1);
        get(path).or_else(|| root.has_view().then(|| get(&root.locate(path, Last::Follow)))?)
    }

    pub(super) fn insert(&self, root: &Root, path: &Path, stamp: Stamp, digest: Digest) {
        let place = root.locate(path, Last::Follow);
        self.cache(root, root.is_in_trial()).insert(&place, stamp, digest);
    }

    /// The file that is known by `path` and the stamp `old` has got a `new` one.
    pub(super) fn restamp(&self, root: &Root, path: &Path, old: &Stamp, new: Stamp) {
        self.find(root, path, old).inspect(|(cache, digest)| cache.insert(path, new, *digest));
    }

    pub(super) fn save(&self, root: &Root) {
        self.real.get().into_iter().chain(self.trial.get()).for_each(|cache| cache.save(root));
    }

    fn find(&self, root: &Root, path: &Path, stamp: &Stamp) -> Option<(&StatCache, Digest)> {
        [false, true].into_iter().find_map(|of_trial| {
            let cache = self.cache(root, of_trial);
            Some((cache, cache.get(path, stamp)?))
        })
    }

    fn cache(&self, root: &Root, of_trial: bool) -> &StatCache {
        let (cache, name) =
            if of_trial { (&self.trial, "trial-stat") } else { (&self.real, "stat") };
        cache.get_or_init(|| StatCache::load(root, name))
    }
}
