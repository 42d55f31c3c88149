//! Names and directories that nobody else has.

use std::fs::Permissions;
use std::hash::{BuildHasher, RandomState};
use std::io;
use std::os::unix::fs::PermissionsExt;

use tempfile::TempDir;

/// The standard hasher's keys come from the system's randomness, and differ at each call.
pub(crate) fn token() -> u64 {
    RandomState::new().hash_one(())
}

/// Commands may hold secrets, and a cluster's machines have other users.
pub(crate) fn private_directory() -> io::Result<TempDir> {
    tempfile::Builder::new().prefix("flo-").permissions(Permissions::from_mode(0o700)).tempdir()
}
