//! Answers `run` and `runs` in `depends` from the history.

mod matches;
mod result;

use std::sync::Arc;

use flo_engine::{FoundRuns, Kin, Lack, RunFinder, Search, Sieve};
use flo_spec::{Ignore, RunInput};
use flo_state::{Meter, Root};
use parking_lot::Mutex;

use self::matches::Matches;
use self::result::OneResult;
use crate::{Error, Filter, History, Result, Run, RunFile, RunId};

/// Opens the history only when it is asked for a run.
#[derive(Debug)]
pub struct Finder {
    root: Root,
    meter: Meter,
    history: Mutex<Option<Arc<History>>>,
}

impl Finder {
    pub fn new(root: Root, meter: Meter) -> Self {
        Self { root, meter, history: Mutex::default() }
    }

    /// With all runs up to now. The first run of this command may be the one that creates it.
    fn history(&self) -> Result<Arc<History>> {
        let mut opened = self.history.lock();
        if let Some(history) = opened.as_ref().filter(|it| it.is_on_disk()) {
            return history.catch_up().map(|()| Arc::clone(history));
        }
        Ok(Arc::clone(opened.insert(History::open(&self.root, self.meter.clone())?.into())))
    }
}

impl RunFinder for Finder {
    fn sieve(&self, filter: &str) -> Option<Sieve> {
        let filter = Filter::parse(filter).ok()?;
        Some(Box::new(move |task| filter.may_match_task(task)))
    }

    fn run_of(&self, search: &Search<'_>) -> Result<Option<Arc<dyn FoundRuns>>, Lack> {
        let Some(result) = OneResult::find(self.history()?, search)? else { return Ok(None) };
        if search.input.select.as_ref().is_some_and(|it| !it.is_empty()) && result.is_empty() {
            return if search.input.is_optional() { Ok(None) } else { Err(Lack::NothingSelected) };
        }
        Ok(Some(Arc::new(result)))
    }

    fn matching(
        &self,
        input: &RunInput,
        filter: &str,
        excluded: &[Kin<'_>],
        profile: Option<&str>,
    ) -> Result<Arc<dyn FoundRuns>, Lack> {
        let filter = Filter::parse(filter).map_err(|it| Lack::Unreachable(it.to_string()))?;
        Ok(Arc::new(Matches::find(self.history()?, input, filter, excluded, profile)?))
    }

    fn knows(&self, run: RunId) -> bool {
        self.history().and_then(|history| history.get(run)).is_ok_and(|run| run.is_some())
    }
}

impl From<Error> for Lack {
    fn from(error: Error) -> Self {
        if is_loss(&error) {
            Self::Lost(error.to_string())
        } else {
            Self::Unreachable(error.to_string())
        }
    }
}

/// Whether content is gone or damaged, as opposed to out of reach for now.
fn is_loss(error: &Error) -> bool {
    matches!(error, Error::NotKept { .. } | Error::Disk(flo_state::Error::DamagedContent { .. }))
}

/// The files among the run's outputs that the patterns pick. Without any, it is all.
fn selected(run: &Run, select: Option<&Ignore>) -> Result<Vec<RunFile>> {
    let mut files = run.outputs()?;
    files.retain(|file| select.is_none_or(|patterns| patterns.matches(&file.path)));
    Ok(files)
}
