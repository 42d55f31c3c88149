//! What stands at a path, reduced to what decides whether a task must run.

use std::sync::Arc;

use crate::{Digest, Tree};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Content {
    Absent,
    File(Digest),
    /// An empty output. It stands for a side effect, so each run of its task makes a new one.
    Marker(MarkerId),
    Directory(Arc<Tree>),
    /// A pipe, a socket or a device, which flo never opens.
    Special,
    /// In a [`Tree`]: a file with the executable bit.
    Program(Digest),
    /// In a [`Tree`]: a link to anything but a file, by its target text.
    Link(Digest),
    /// In a [`Tree`]: a directory, whose files are entries of their own.
    Subdirectory,
}

impl Content {
    pub fn is_absent(&self) -> bool {
        matches!(self, Self::Absent)
    }

    pub fn is_empty_file(&self) -> bool {
        matches!(self, Self::File(Digest::EMPTY) | Self::Program(Digest::EMPTY))
    }

    pub fn as_tree(&self) -> Option<&Arc<Tree>> {
        match self {
            Self::Directory(tree) => Some(tree),
            _ => None,
        }
    }

    /// A letter for the kind, and the bytes that tell two of a kind apart. Both are stored.
    pub(crate) fn parts(&self) -> (u8, &[u8]) {
        match self {
            Self::Absent => (b'a', &[]),
            Self::File(digest) => (b'f', digest.as_bytes()),
            Self::Marker(id) => (b'm', &id.0),
            Self::Directory(tree) => (b't', tree.digest().as_bytes()),
            Self::Special => (b's', &[]),
            Self::Program(digest) => (b'x', digest.as_bytes()),
            Self::Link(digest) => (b'l', digest.as_bytes()),
            Self::Subdirectory => (b'd', &[]),
        }
    }
}

/// Tells one making of a marker from all others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MarkerId(pub(crate) [u8; 8]);

impl MarkerId {
    pub fn fresh() -> Self {
        use std::hash::BuildHasher;
        // The standard hasher's keys come from the system's randomness, and differ at each call.
        Self(std::hash::RandomState::new().hash_one(std::time::SystemTime::now()).to_be_bytes())
    }
}
