//! Writes a project to a tar.bz2, and restores it from one. Never prints.
//!
//! An [`Inventory`] is what a project's archive is to hold, and writing it gives an [`Archive`] in
//! `.flo/archives/`. To go back, a [`Checked`] archive is read to its end, and only then restored.
//! A [`package`] has only what it takes to make the results again, and is read the same way.
//! `tarball` has the container format and knows nothing of projects.

mod catalog;
mod error;
mod manifest;
mod name;
pub mod package;
mod restore;
mod tarball;
mod unpack;
mod watch;
mod write;

pub use catalog::Archive;
pub use error::{Error, Flaw, Result};
pub use restore::{Checked, Restored};
pub use unpack::Sort;
pub use watch::Watch;
pub use write::{Inventory, Omission};
