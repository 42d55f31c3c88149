//! What is on the disk now, and what flo remembers in `.flo/`.
//!
//! [`Files`] turns paths under a [`Root`] into [`Content`], behind the stat cache. [`Records`] holds
//! the content that each task read and made at its last success, and a [`Journal`] keeps them in
//! `state.csv`. [`Durations`] is `duration.csv`, and a [`CacheFile`] is anything that may be lost.

mod cache_file;
mod content;
mod digest;
mod durations;
mod error;
mod files;
mod records;
mod root;
mod stat;
mod tree;

pub use cache_file::CacheFile;
pub use content::{Content, MarkerId};
pub use digest::{Digest, DigestBuilder};
pub use durations::Durations;
pub use error::{Action, Error, Result};
pub use files::{Files, Found, Meter};
pub use records::{
    Damage, Entry, Input, InputKind, Journal, Output, Record, Records, Steadiness, TaskKey,
};
pub use root::{INTERNAL, Root};
pub use stat::{Kind, Stamp, Stat};
pub use tree::{Change, Tree, TreeEntry};
