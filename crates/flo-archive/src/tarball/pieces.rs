//! The tar is cut into pieces, and each is a bzip2 stream of its own. So all cores can work on
//! it in both directions, and other decoders read the streams as one.

use std::sync::mpsc::{self, Receiver};

/// Just under one block of `bzip2 -9`, so that cutting costs next to no room.
pub(super) const PIECE: usize = 896_000;

/// Enough that no thread runs dry while the oldest piece is a slow one.
pub(super) fn most_underway() -> usize {
    2 * rayon::current_num_threads()
}

/// The work goes to one of rayon's threads, so none of those may wait for the result.
pub(super) fn start<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> Receiver<T> {
    let (sender, receiver) = mpsc::channel();
    rayon::spawn(move || drop(sender.send(work())));
    receiver
}
