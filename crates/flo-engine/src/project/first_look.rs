//! One `lstat` for each path of the workflow, on all cores. This is most of a quick answer.

use flo_spec::{PathId, PathTable};
use flo_state::{Root, Stat};
use rayon::prelude::*;

/// The paths that one thread takes on at a time.
const BATCH: usize = 512;
/// For this many paths it pays to open their directory, so that the system walks to it only once.
const MANY_SIBLINGS: usize = 8;

/// By the paths' ids.
pub(super) fn of(root: &Root, paths: &PathTable) -> Vec<Option<Stat>> {
    let mut by_parent: Vec<_> = paths.ids().map(|path| (paths.parent(path), path)).collect();
    by_parent.sort_unstable();
    let batches: Vec<_> =
        by_parent.par_chunks(BATCH).map(|batch| look_at(root, paths, batch)).collect();

    let mut stats = vec![None; paths.len()];
    for ((_, path), stat) in by_parent.iter().zip(batches.into_iter().flatten()) {
        stats[path.index()] = stat;
    }
    stats
}

fn look_at(
    root: &Root,
    paths: &PathTable,
    batch: &[(Option<PathId>, PathId)],
) -> Vec<Option<Stat>> {
    let mut stats = Vec::with_capacity(batch.len());
    for siblings in batch.chunk_by(|a, b| a.0 == b.0) {
        let parent = siblings[0].0.filter(|_| siblings.len() >= MANY_SIBLINGS);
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
