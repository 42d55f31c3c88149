//! What stands at a path, reduced to what decides whether a task must run.

use std::sync::Arc;

use crate::{AttemptId, Digest, Tree};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Content {
    Absent,
    File(Digest),
    /// An empty output. It stands for a side effect, so each run of its task makes a new one.
    Marker(AttemptId),
    Directory(Arc<Tree>),
    /// A pipe, a socket or a device, which flo never opens.
    Special,
    /// In a [`Tree`]: a file with the executable bit.
    Program(Digest),
    /// In a [`Tree`]: a link to anything but a file, by its target text.
    Link(Digest),
    /// In a [`Tree`]: a directory, whose files are entries of their own.
    Subdirectory,
    /// In an output's [`Tree`]: litter or an ignored name, such as the `.git` of a clone. It decides
    /// nothing, but it is the task's to replace. The digest covers its names, sizes and dates.
    Uncounted(Digest),
}

impl Content {
    pub fn is_absent(&self) -> bool {
        matches!(self, Self::Absent)
    }

    /// Whether a change in it can put a task out of sync.
    pub fn counts(&self) -> bool {
        !matches!(self, Self::Uncounted(_))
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

    /// The hashes of the regular files that it stands for.
    pub fn files(&self) -> impl Iterator<Item = Digest> {
        let entries = self.as_tree().and_then(|tree| tree.entries()).unwrap_or_default();
        entries.iter().map(|entry| &entry.content).chain([self]).filter_map(|it| match it {
            Self::File(digest) | Self::Program(digest) => Some(*digest),
            _ => None,
        })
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
            Self::Uncounted(digest) => (b'u', digest.as_bytes()),
        }
    }
}
