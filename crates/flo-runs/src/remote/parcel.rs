//! A run as a remote has it: `{"hash": HASH, "body": BODY}`, with the hash of the text of `BODY`.

use std::collections::BTreeMap;

use chrono::{DateTime, Datelike, Utc};
use flo_state::Digest;
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

use super::error::{Flaw, Result};
use super::{Remote, layout};
use crate::{Attachment, Notes, Run, RunId};

/// It is enough for outputs of about a million files.
const MOST_BYTES: u64 = 128 << 20;
/// About a century.
const MOST_SECONDS: f64 = 3e9;

#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Parcel {
    /// Without its notes.
    pub(super) run: Run,
    pub(super) log: Option<Digest>,
    pub(super) series: Option<Digest>,
    /// By their hashes, of the content that the sender had.
    pub(super) sizes: BTreeMap<String, u64>,
}

#[derive(Serialize, Deserialize)]
struct Wrapping<'a> {
    hash: Digest,
    #[serde(borrow)]
    body: &'a RawValue,
}

impl Remote {
    pub(super) fn parcel(&self, id: RunId) -> Result<Option<Parcel>> {
        let key = layout::run(id);
        let bytes = self.storage.read(&key, MOST_BYTES)?;
        Ok(bytes.map(|it| Parcel::unwrap(id, &it)).transpose().map_err(|flaw| flaw.of(&key))?)
    }

    /// All its content must be there already. Its own file comes last, and makes it count.
    pub(super) fn post(&self, parcel: &Parcel) -> Result<()> {
        let Run { id, fingerprint, status, .. } = parcel.run;
        let key = layout::run(id);
        let bytes = parcel.wrap().map_err(|flaw| flaw.of(&key))?;
        if let (Some(fingerprint), crate::Status::Completed) = (fingerprint, status) {
            self.storage.write(&layout::result(&fingerprint, id), Vec::new())?;
        }
        self.storage.write(&key, bytes)
    }
}

impl Parcel {
    pub(super) fn of(run: Run) -> Self {
        let run = Run { notes: Notes::default(), ..run };
        Self { run, log: None, series: None, sizes: BTreeMap::new() }
    }

    pub(super) fn size_of(&self, digest: &Digest) -> Option<u64> {
        self.sizes.get(&digest.to_string()).copied()
    }

    pub(super) fn attachments(&self) -> impl Iterator<Item = (Attachment, Digest)> {
        let both = [(Attachment::Log, self.log), (Attachment::Series, self.series)];
        both.into_iter().filter_map(|(attachment, digest)| Some((attachment, digest?)))
    }

    fn wrap(&self) -> Result<Vec<u8>, Flaw> {
        let body = serde_json::value::to_raw_value(self).map_err(invalid)?;
        let wrapping = Wrapping { hash: Digest::of(body.get().as_bytes()), body: &body };
        let mut bytes = serde_json::to_vec(&wrapping).map_err(invalid)?;
        bytes.push(b'\n');
        match bytes.len() as u64 {
            found if found > MOST_BYTES => Err(Flaw::TooBig { found, most: MOST_BYTES }),
            _ => Ok(bytes),
        }
    }

    fn unwrap(id: RunId, bytes: &[u8]) -> Result<Self, Flaw> {
        let Wrapping { hash, body } = serde_json::from_slice(bytes).map_err(invalid)?;
        if Digest::of(body.get().as_bytes()) != hash {
            return Err(Flaw::WrongHash);
        }
        let mut parcel: Self = serde_json::from_str(body.get()).map_err(invalid)?;
        parcel.run.notes = Notes::default();
        objection(id, &parcel.run).map_or(Ok(parcel), |reason| Err(invalid(reason)))
    }
}

/// Whoever can write to a remote can also give it the right hash.
fn objection(id: RunId, run: &Run) -> Option<&'static str> {
    let has_times =
        is_plausible(run.started) && run.seconds.is_none_or(|it| (0.0..MOST_SECONDS).contains(&it));
    match () {
        () if run.id != id => Some("it is of another run"),
        () if !run.status.is_finished() => Some("the run has not finished"),
        () if !has_times => Some("its times are out of range"),
        () if run.files().is_err() => Some("its record is damaged"),
        () => None,
    }
}

pub(super) fn is_plausible(time: DateTime<Utc>) -> bool {
    (1969..9999).contains(&time.year())
}

/// A parser's message may quote any amount of what it has read.
pub(super) fn invalid(reason: impl ToString) -> Flaw {
    Flaw::Invalid(reason.to_string().chars().take(200).collect())
}
