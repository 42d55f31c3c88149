//! Finds the earlier result that spares a task its commands.

use flo_engine::{Earlier, Fits};
use flo_state::{Digest, Record};

use super::Recorder;
use crate::remote::Search;
use crate::{Error, History, Run};

/// More runs than this of one fingerprint come from `--force`, and are alike.
const CANDIDATES: usize = 100;

impl Recorder<'_> {
    /// The newest that fits, and whose outputs are all there.
    pub(super) fn recall_local(&self, fingerprint: &Digest, fits: Fits<'_>) -> Option<Earlier> {
        let history = self.history()?;
        let runs = self.tolerate(history.with_fingerprint(fingerprint, CANDIDATES))?;
        runs.iter().find_map(|run| self.recall_from(history, run, fits))
    }

    /// It comes into the history first, as by a pull.
    pub(super) fn recall_remote(&self, fingerprint: &Digest, fits: Fits<'_>) -> Option<Earlier> {
        let history = self.history()?;
        let search = Search {
            history,
            setting: self.remote,
            fingerprint,
            fits: &|run| self.fitting_record(run, fits).is_some(),
            warn: &|error| (self.warn)(&error),
        };
        self.scout.find(&search, |run| self.recall_from(history, run, fits))
    }

    fn fitting_record(&self, run: &Run, fits: Fits<'_>) -> Option<Record> {
        // The fingerprint is what keeps a profile's results apart, and the record cannot show that.
        let record = self.tolerate(run.record())??;
        let profile = run.profile.as_deref().filter(|_| run.is_for_profile);
        let is_genuine = run.fingerprint == Some(record.fingerprint(profile));
        (is_genuine && fits(&record, &run.by_products)).then_some(record)
    }

    fn recall_from(&self, history: &History, run: &Run, fits: Fits<'_>) -> Option<Earlier> {
        match history.make_ready(run, self.fitting_record(run, fits)?) {
            Err(Error::NotKept { .. }) => None,
            Err(Error::Disk(error)) if error.is_interrupted() => None,
            ready => self.tolerate(ready),
        }
    }
}
