//! A tar.bz2 that streams in constant memory, with a comment that other tools pass over.
//!
//! It is GNU tar, in which names are bytes of any length. The comment is in pax global headers,
//! as in an archive from git.

mod compressor;
mod decompressor;
mod pieces;
mod reader;
mod writer;

pub(crate) use compressor::Compressor;
pub(crate) use decompressor::Decompressor;
pub(crate) use reader::{Entry, Kind, Reader};
pub(crate) use writer::{Attributes, Writer};

const COMMENT_KEY: &str = "comment";

/// bsdtar refuses a header of more than 1 MiB, so a longer comment takes several.
const COMMENT_PIECE: usize = 768 << 10;

#[cfg(test)]
mod tests;
