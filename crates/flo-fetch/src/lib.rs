//! Downloads a file, checks it and unpacks it. Never prints.
//!
//! [`download`] carries out a [`Download`] under the eyes of a [`Watcher`]. `net` brings the bytes
//! into a `Spool`, a file without a name. Only once they are whole and have the right checksum is
//! the spool given its name, or handed to `unpack`.

mod error;
mod login;
mod net;
mod spool;
#[cfg(test)]
mod tests;
mod unpack;
mod watch;

use std::path::Path;

use flo_state::Meter;

pub use error::{Error, Refusal};
pub use login::shown;
pub use watch::Watcher;

use error::Result;
use net::{Client, Settings};
use spool::Spool;
use watch::Watch;

/// What to fetch, and where to put it.
#[derive(Clone, Copy)]
pub struct Download<'a> {
    /// With the scheme `http` or `https`.
    pub url: &'a str,
    /// Of the file as it is served, in 64 lower-case hex digits.
    pub sha256: Option<&'a str>,
    pub unpack: bool,
    /// Absolute. Its parent exists.
    pub target: &'a Path,
}

/// Leaves out the password.
impl std::fmt::Debug for Download<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Download")
            .field("url", &shown(self.url))
            .field("sha256", &self.sha256)
            .field("unpack", &self.unpack)
            .field("target", &self.target)
            .finish()
    }
}

/// Carries out `download`. After an error, nothing that it made is left.
pub fn download(download: &Download<'_>, meter: &Meter, watcher: &dyn Watcher) -> Result<()> {
    download_with(&Settings::REAL, download, meter, watcher)
}

fn download_with(
    settings: &Settings<'_>,
    download: &Download<'_>,
    meter: &Meter,
    watcher: &dyn Watcher,
) -> Result<()> {
    let watch = Watch::new(watcher, meter);
    // A stop passes through libraries, which each make an error of their own of it.
    carry_out(settings, download, &watch)
        .map_err(|error| if watch.has_stopped() { Error::Stopped } else { error })
}

fn carry_out(settings: &Settings<'_>, download: &Download<'_>, watch: &Watch<'_>) -> Result<()> {
    let &Download { url, sha256, unpack, target } = download;
    // A directory that is there may be a link to a roomier disk.
    let mut spool =
        if unpack && target.is_dir() { Spool::within(target)? } else { Spool::beside(target)? };
    let actual = Client::new(settings, watch).fetch(url, &mut spool)?;
    if let Some(expected) = sha256.filter(|&expected| expected != actual) {
        return Err(Error::WrongChecksum { expected: expected.to_owned(), actual });
    }
    if unpack { unpack::unpack(spool, target, watch) } else { spool.place(target, watch) }
}
