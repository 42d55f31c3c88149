//! YAML text to [`Node`]s, with scalars as typed.
//!
//! serde_yaml holds a whole document in memory, and is slow on deep brackets. So an [`Outline`]
//! first goes over the `tokens`, refuses what is past a limit, and cuts the text into [`Part`]s
//! that `reader` can hand to serde_yaml one by one, on any thread.

mod node;
mod outline;
mod pitfalls;
mod place;
mod reader;
mod tokens;

pub(crate) use node::{Content, Entry, Node, Scalar};
pub(crate) use outline::{Outline, Part};
pub(crate) use place::NodePlace;
pub(crate) use reader::read;
