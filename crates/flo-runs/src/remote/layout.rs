//! The keys of a remote's files.
//!
//! ```text
//! flo-remote                  `flo-remote,1`
//! content/ab/cdef…            bytes, by their hash
//! notes/ID/HASH.json          one change to the notes of a run
//! fingerprints/HASH/ID        empty: the completed run ID has this fingerprint
//! runs/ID.json                a run, written after all of the above
//! ```
//!
//! No file is changed or removed, and all who write one write the same. So there is no lock.

use flo_state::Digest;
use object_store::path::Path as Key;

use super::error::{RemoteError, Result};
use crate::RunId;

pub(super) const MARKER: &str = "flo-remote";
pub(super) const CONTENT: &str = "content";
pub(super) const NOTES: &str = "notes";
pub(super) const RUNS: &str = "runs";

const VERSION: u64 = 1;

pub(super) fn marker() -> Vec<u8> {
    format!("{MARKER},{VERSION}\n").into()
}

pub(super) fn check_marker(bytes: &[u8]) -> Result<()> {
    let text = String::from_utf8_lossy(bytes);
    let mut fields = text.lines().next().unwrap_or_default().split(',');
    match (fields.next(), fields.next().map(str::parse)) {
        (Some(MARKER), Some(Ok(1..=VERSION))) => Ok(()),
        (Some(MARKER), Some(Ok(newer @ 1..))) => Err(RemoteError::NewerFormat(newer)),
        _ => Err(RemoteError::BadMarker),
    }
}

pub(super) fn content(digest: &Digest) -> Key {
    let name = digest.to_string();
    format!("{CONTENT}/{}/{}", &name[..2], &name[2..]).into()
}

pub(super) fn run(id: RunId) -> Key {
    format!("{RUNS}/{id}.json").into()
}

/// `None` for a file that flo has not put there.
pub(super) fn run_at(key: &Key) -> Option<RunId> {
    key.filename()?.strip_suffix(".json")?.parse().ok().filter(|&id| run(id) == *key)
}

pub(super) fn notes_of(id: RunId) -> Key {
    format!("{NOTES}/{id}").into()
}

pub(super) fn note(id: RunId, digest: &Digest) -> Key {
    notes_of(id).join(format!("{digest}.json"))
}

pub(super) fn note_at(key: &Key) -> Option<(RunId, Digest)> {
    let (id, name) = key.as_ref().strip_prefix(NOTES)?.strip_prefix('/')?.split_once('/')?;
    Some((id.parse().ok()?, name.strip_suffix(".json")?.parse().ok()?))
}

pub(super) fn results_of(fingerprint: &Digest) -> Key {
    format!("fingerprints/{fingerprint}").into()
}

pub(super) fn result(fingerprint: &Digest, id: RunId) -> Key {
    results_of(fingerprint).join(id.to_string())
}

pub(super) fn result_at(key: &Key) -> Option<RunId> {
    key.filename()?.parse().ok()
}
