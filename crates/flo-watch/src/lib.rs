//! Tells when any of a set of paths may have changed. Never prints.
//!
//! A path changes when what it leads to is made, written, replaced or removed. A directory also
//! changes when it has other names in it, and what lies in it has to be named to be watched.
//!
//! ```no_run
//! # fn read_files() -> Vec<std::path::PathBuf> { Vec::new() }
//! let mut watcher = flo_watch::Watcher::new();
//! loop {
//!     let paths_that_were_read = read_files();
//!     watcher.watch(paths_that_were_read);
//!     if watcher.wait() == flo_watch::Wake::Interrupted {
//!         break;
//!     }
//! }
//! ```
//!
//! That loop misses nothing: a [`Watcher`] notes changes also while nobody waits, and a path that is
//! new to it counts as changed. An [`Interrupter`] ends the wait from another thread.
//!
//! The system's `events` make it quick. They can be out of reach, and NFS has none for what other
//! hosts write. So it also takes a [`Look`] at every path now and then, as often as a quarter of a
//! percent of a core allows.

mod bell;
mod events;
mod look;
#[cfg(test)]
mod tests;
mod watcher;

pub use bell::{Interrupter, Wake};
pub use look::Look;
pub use watcher::Watcher;
