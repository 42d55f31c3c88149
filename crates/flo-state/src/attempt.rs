//! The name of one try at changing files.

use std::hash::{BuildHasher, RandomState};
use std::time::SystemTime;

/// Tells one execution of a task, or one clean or restore, from all others.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct AttemptId(pub(crate) [u8; 8]);

impl AttemptId {
    pub fn fresh() -> Self {
        // The standard hasher's keys come from the system's randomness, and differ at each call.
        Self(RandomState::new().hash_one(SystemTime::now()).to_be_bytes())
    }
}

impl std::fmt::Display for AttemptId {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(&format!("{:016x}", u64::from_be_bytes(self.0)))
    }
}
