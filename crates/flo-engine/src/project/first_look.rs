//! One `lstat` for each path of the workflow, on all cores. This is most of a quick answer.

use flo_spec::{PathId, PathTable};
use flo_state::{Kind, Root, Stamp, Stat};
use rayon::prelude::*;
use xxhash_rust::xxh3::Xxh3Default;

/// The paths that one thread takes on at a time.
const BATCH: usize = 512;
/// For this many paths it pays to open their directory, so that the system walks to it only once.
const MANY_SIBLINGS: usize = 8;

#[derive(Debug)]
pub(crate) struct FirstLook {
    /// The paths of one directory stand together.
    batches: Vec<Vec<Option<Stat>>>,
    /// Among all batches, by the paths' ids.
    places: Vec<u32>,
}

impl FirstLook {
    pub(super) fn of(root: &Root, paths: &PathTable) -> Self {
        let mut by_parent: Vec<_> = paths.ids().map(|path| (paths.parent(path), path)).collect();
        by_parent.sort_by_key(|&(parent, _)| parent);
        let mut places = vec![0; paths.len()];
        for (place, (_, path)) in (0..).zip(&by_parent) {
            places[path.index()] = place;
        }
        let look = |batch| look_at(root, paths, batch);
        let batches = match Self::is_quick(paths) {
            true => vec![look(&by_parent)],
            false => by_parent.par_chunks(BATCH).with_max_len(1).map(look).collect(),
        };
        Self { batches, places }
    }

    /// Whether it is work for one thread.
    pub(super) fn is_quick(paths: &PathTable) -> bool {
        paths.len() <= BATCH
    }

    /// `None` for a path that is absent or out of reach. A second look tells which.
    pub(crate) fn get(&self, path: PathId) -> Option<Stat> {
        let place = *self.places.get(path.index())? as usize;
        self.batches[place / BATCH][place % BATCH]
    }

    /// A directory's stamp is left out: it moves with files that are none of the workflow's.
    pub(super) fn hash(&self) -> u128 {
        let mut hasher = Xxh3Default::new();
        for stat in self.batches.iter().flatten() {
            let (tag, stamp) = match stat {
                None => (b'a', None),
                Some(stat) if stat.is_directory() => (b'd', None),
                Some(stat) => (if stat.is_file() { b'f' } else { b'l' }, Some(stat.stamp)),
            };
            hasher.update(&[tag]);
            hasher.update(&stamp.map(Stamp::to_bytes).unwrap_or_default());
        }
        hasher.digest128()
    }

    pub(super) fn has_links(&self) -> bool {
        self.batches.iter().flatten().flatten().any(|stat| stat.kind == Kind::Link)
    }
}

fn look_at(
    root: &Root,
    paths: &PathTable,
    batch: &[(Option<PathId>, PathId)],
) -> Vec<Option<Stat>> {
    let mut stats = Vec::with_capacity(batch.len());
    for siblings in batch.chunk_by(|a, b| a.0 == b.0) {
        let parent = siblings[0].0.filter(|_| siblings.len() >= MANY_SIBLINGS && !root.has_view());
        let opened =
            parent.and_then(|parent| Some((parent, Root::open(&root.join(&paths[parent])).ok()?)));
        let look = |&(_, path): &(_, PathId)| match &opened {
            Some((parent, directory)) => directory.lstat(paths.relative(path, *parent)),
            None => root.lstat(&paths[path]),
        };
        stats.extend(siblings.iter().map(|path| look(path).ok().flatten()));
    }
    stats
}
