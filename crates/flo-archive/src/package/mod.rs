//! One tar with all that it takes to make a project's results again.
//!
//! It has the sources at their own paths, and in `.flo/package/`:
//!
//! ```text
//! package.json   the description; it is the first member
//! ID.tar         each image, as its engine has saved it
//! checksum       the BLAKE3 of all bytes before it; it is the last member
//! ```
//!
//! A [`Draft`] writes one. A [`Package`] has been checked to its last byte, and can be unpacked, or
//! be built into an `image`.

mod description;
mod draft;
mod image;
mod opened;

pub(crate) use self::description::check_version;
pub use self::description::{Comparison, Description, Invocation, PackedImage};
pub use self::draft::Draft;
pub use self::opened::Package;

pub(crate) const HOME: &str = ".flo/package";
pub(crate) const DESCRIPTION: &str = ".flo/package/package.json";
const CHECKSUM: &str = ".flo/package/checksum";

/// The header and the block of the checksum, and the two blocks that end a tar.
const TRAILER: u64 = 4 * 512;

fn is_image_id(text: &str) -> bool {
    text.len() == 64 && text.bytes().all(|it| it.is_ascii_hexdigit())
}

fn member_of_image(id: &str) -> String {
    format!("{HOME}/{id}.tar")
}
