//! Each task's record, and the file that keeps them.

mod journal;
mod record;
mod replay;
mod row;
mod table;

pub use journal::Journal;
pub use record::{Input, InputKind, Output, Record, Steadiness, TaskKey};
pub use replay::Damage;
pub use table::{Entry, Records};

#[cfg(test)]
mod tests;
