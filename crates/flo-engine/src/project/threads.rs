//! Starting the threads takes longer than all that a small workflow needs for a quick answer.

/// Side by side, if that `pays`.
pub(super) fn join_if<A: Send, B: Send>(
    pays: bool,
    first: impl FnOnce() -> A + Send,
    second: impl FnOnce() -> B + Send,
) -> (A, B) {
    if pays { rayon::join(first, second) } else { (first(), second()) }
}
