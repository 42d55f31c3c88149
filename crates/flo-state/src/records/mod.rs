//! Each task's record, and the file that keeps them.

mod flo_1;
mod journal;
mod made_links;
mod record;
mod replay;
mod row;
mod table;
mod text;

pub use flo_1::{Flo1State, Unchanged};
pub use journal::Journal;
pub use made_links::MadeLinks;
pub use record::{Input, InputKind, Origin, Output, Record, Steadiness, TaskKey, Update};
pub use replay::Damage;
pub use table::{Bystanders, Entry, Records, Stored};

#[cfg(test)]
mod tests;
