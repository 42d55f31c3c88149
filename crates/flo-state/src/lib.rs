//! What is on the disk now, and what flo remembers in `.flo/`.
//!
//! [`Files`] turns paths under a [`Root`] into [`Content`], behind the stat cache. [`Records`] holds
//! the content that each task read and made at its last success, and a [`Journal`] keeps them in
//! `state.csv`. [`Durations`] is `duration.csv`, and a [`CacheFile`] is anything that may be lost.
//!
//! Whoever writes holds the [`Lock`], and changes a user's file only through a [`Swap`].
//! What a swap replaces goes to the [`Store`].
//! A [`Trial`] is what the runs with a profile have changed, and how to take that back.

mod attempt;
mod cache_file;
mod content;
mod digest;
mod disk;
mod durations;
mod error;
mod files;
mod garbage;
mod hex_text;
mod line;
mod lock;
mod records;
mod root;
mod stat;
mod store;
mod swap;
mod tree;
mod trial;
mod view;

pub use attempt::AttemptId;
pub use cache_file::CacheFile;
pub use content::Content;
pub use digest::{Digest, DigestBuilder};
pub use durations::Durations;
pub use error::{Action, Error, Result};
pub use files::{Files, Found, Meter, Metered, Walk, is_flos_own};
pub use garbage::{Garbage, remove_internals};
pub use hex_text::NotHex;
pub use lock::{Holder, Lock, host};
pub use records::{
    Bystanders, Damage, Entry, Flo1State, Input, InputKind, Journal, MadeLinks, Origin, Output,
    Record, Records, Steadiness, Stored, TaskKey, Unchanged, Update,
};
pub use root::{INTERNAL, Root};
pub use stat::{Kind, Stamp, Stat};
pub use store::{FAR_LIMIT, Object, RUNS, STORE_VARIABLE, Store, audience, home_of_runs};
pub use swap::{
    Area, Bin, During, Fate, Leftovers, PENDING, Pending, Recovered, Role, Salvage, Shelved, Site,
    Size, Swap, Swaps, Undone, move_into_place, recover, remove,
};
pub use tree::{Change, Tree, TreeEntry};
pub use trial::{Claims, Ended, Trial};
pub use view::MOST_LINKS;
