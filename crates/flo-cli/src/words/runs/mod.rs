//! Words for `flo runs`.

mod mistakes;

pub(crate) use mistakes::mistake;
