//! Runs and their content in a directory or in S3, for other machines to use.
//!
//! A [`Remote`] is opened at an [`Address`]. To pull is to read its [`Catalogue`], and to choose from
//! that. A [`Scout`] pulls single runs for `flo run`. `layout` has the format. All that is read from a
//! remote is checked before it is kept.

mod address;
mod cargo;
mod catalogue;
mod download;
mod error;
mod layout;
mod ledger;
mod link;
mod notes;
mod parcel;
mod pull;
mod push;
mod s3;
mod scout;
mod stock;
mod storage;
mod upload;

use std::fs;
use std::time::Duration;

use flo_state::{Meter, Size};

pub use address::Address;
pub use catalogue::Catalogue;
pub use error::{BadFile, Flaw, Mishap, RemoteError, Setback};
pub use scout::Scout;
pub(crate) use scout::Search;

use self::address::Place;
use self::error::Result;
use self::storage::Storage;
use crate::RunId;

#[derive(Debug)]
pub struct Remote {
    storage: Storage,
    /// Without one, nothing has been pushed yet.
    has_marker: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// A directory that is missing is made.
    Push,
    Pull,
    /// A task is waiting, and can do without the remote.
    Lookup,
}

/// What a push or a pull has done.
#[derive(Debug, Default)]
pub struct Transfer {
    pub chosen: usize,
    /// Those that the other side did not have.
    pub runs: usize,
    /// Those that it had, with other notes.
    pub noted: usize,
    pub content: Size,
    pub unfinished: usize,
    /// Those with content that neither side has.
    pub incomplete: Vec<RunId>,
    pub setbacks: Vec<Setback>,
}

impl Transfer {
    /// `None` if `run` has met with something that need not stop the others.
    fn tolerate<T>(&mut self, run: RunId, result: Result<T>) -> Result<Option<T>> {
        match result {
            Err(cause) if cause.is_of_one_run() => self.setbacks.push(Setback { run, cause }),
            other => return other.map(Some),
        }
        Ok(None)
    }
}

impl Remote {
    /// Transfers show in `meter`, and end when that is given up.
    pub fn open(address: &Address, purpose: Purpose, meter: Meter) -> Result<Self> {
        let (seconds_for_first_answer, seconds_for_others, retries) =
            if purpose == Purpose::Lookup { (3, 8, 1) } else { (15, 60, 4) };
        let (place, for_storage) = (address.place.clone(), meter.clone());
        link::within(Duration::from_secs(seconds_for_first_answer), &meter, move || {
            if let (Place::Directory(path), Purpose::Push) = (&place, purpose)
                && !path.exists()
            {
                fs::create_dir_all(path).map_err(link::failed)?;
            }
            let patience = Duration::from_secs(seconds_for_others);
            Self::on(Storage::at(&place, patience, retries, for_storage)?)
        })
    }

    fn on(storage: Storage) -> Result<Self> {
        let marker = match error::contain(storage.read(&layout::MARKER.into(), 4096))? {
            Ok(marker) => marker,
            Err(BadFile { flaw: Flaw::Unreadable(cause), .. }) => {
                return Err(RemoteError::Denied(cause));
            }
            Err(_) => return Err(RemoteError::BadMarker),
        };
        marker.as_deref().map(layout::check_marker).transpose()?;
        Ok(Self { storage, has_marker: marker.is_some() })
    }
}
