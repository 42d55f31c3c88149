//! The words that the history has to offer.

use clap_complete::engine::CompletionCandidate;
use flo_runs::{History, Query, Run};
use flo_spec::Location;
use flo_state::{Meter, Root};

use super::words::{Source, candidates};
use crate::words::runs::{local_time, short};

/// Nobody picks an older run from a menu.
const LATEST: usize = 100;

impl Source {
    pub(super) fn runs(&self) -> Vec<CompletionCandidate> {
        let about = |run: &Run| format!("{}, {}", run.task, local_time(run.started));
        let runs: Vec<_> = self.latest().iter().map(|run| (short(run.id), about(run))).collect();
        candidates(runs.iter().map(|(id, about)| (id.clone(), Some(about))))
    }

    /// A task, and once that is typed a run.
    pub(super) fn uses(&self) -> Vec<CompletionCandidate> {
        let typed = self.typed.strip_prefix("--use=").unwrap_or(&self.typed);
        match typed.rsplit_once('=') {
            Some((id, _)) => {
                self.runs().into_iter().map(|run| run.add_prefix(format!("{id}="))).collect()
            }
            None => candidates(
                self.ids().iter().map(|id| (format!("{}=", id.get_value().display()), None)),
            ),
        }
    }

    pub(super) fn tags(&self) -> Vec<CompletionCandidate> {
        candidates(self.latest().into_iter().flat_map(|run| run.notes.tags).map(|tag| (tag, None)))
    }

    fn latest(&self) -> Vec<Run> {
        let list = || {
            let location = Location::find(&self.directory, self.config.as_deref()).ok()?;
            let history =
                History::open(&Root::open(&location.root).ok()?, Meter::default()).ok()?;
            history.list(&Query::default(), Some(LATEST)).ok()
        };
        list().unwrap_or_default()
    }
}
