//! A blake3 hash.

use std::fs::File;
use std::{fmt, io};

use crate::Meter;
use crate::files::hash::hash;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Digest(pub(crate) [u8; blake3::OUT_LEN]);

impl Digest {
    /// The digest of no bytes.
    pub const EMPTY: Self = Self([
        0xaf, 0x13, 0x49, 0xb9, 0xf5, 0xf9, 0xa1, 0xa6, 0xa0, 0x40, 0x4d, 0xea, 0x36, 0xdc, 0xc9,
        0x49, 0x9b, 0xcb, 0x25, 0xc9, 0xad, 0xc1, 0x12, 0xb7, 0xcc, 0x9a, 0x93, 0xca, 0xe4, 0x1f,
        0x32, 0x62,
    ]);

    pub fn of(bytes: &[u8]) -> Self {
        blake3::hash(bytes).into()
    }

    /// Of all of a regular file. Its position does not move.
    pub fn of_file(file: &File, meter: &Meter) -> io::Result<Self> {
        Ok(hash(file, file.metadata()?.len(), meter)?.0)
    }

    pub fn is_of(&self, file: &File, meter: &Meter) -> io::Result<bool> {
        Ok(Self::of_file(file, meter)? == *self)
    }

    pub fn as_bytes(&self) -> &[u8] {
        &self.0
    }
}

impl From<blake3::Hash> for Digest {
    fn from(hash: blake3::Hash) -> Self {
        Self(hash.into())
    }
}

impl fmt::Display for Digest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&blake3::Hash::from(self.0).to_hex())
    }
}

impl fmt::Debug for Digest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self:.12}")
    }
}

/// Hashes a sequence of fields. Each goes in after its length, so that no two sequences collide.
#[derive(Debug, Default)]
pub struct DigestBuilder(Vec<u8>);

impl DigestBuilder {
    pub fn field(&mut self, bytes: impl AsRef<[u8]>) -> &mut Self {
        let bytes = bytes.as_ref();
        self.0.extend((bytes.len() as u64).to_le_bytes());
        self.0.extend(bytes);
        self
    }

    pub fn finish(&self) -> Digest {
        Digest::of(&self.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_empty_digest_is_that_of_no_bytes() {
        assert_eq!(Digest::EMPTY, Digest::of(b""));
    }

    #[test]
    fn fields_keep_their_borders() {
        let digest = |a, b| DigestBuilder::default().field(a).field(b).finish();
        assert_ne!(digest("ab", "c"), digest("a", "bc"));
    }
}
