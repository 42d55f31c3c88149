//! What a workflow file can say, as data: the [`Key`]s of tasks, the `sections` within them, and the
//! `shape` and description of each.
//!
//! The loader knows no key that is not here, and the JSON [`schema()`] is made from the same tables.

mod key;
mod schema;
pub(crate) mod sections;
mod shape;

pub use key::Key;
pub(crate) use key::{IfMentioned, Mentions, TASKS};
pub use schema::schema;
pub(crate) use shape::Section;
