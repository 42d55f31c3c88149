//! The runs that a remote has, to choose from.

use foldhash::HashMap;

use super::error::{Result, Setback, contain};
use super::ledger::{Ledger, News};
use super::parcel::Parcel;
use super::{Remote, layout};
use crate::{History, Run, RunId};

#[derive(Debug)]
pub struct Catalogue {
    pub(super) offers: HashMap<RunId, Offer>,
    pub(super) ledger: Ledger,
    pub(super) news: News,
    pub(super) setbacks: Vec<Setback>,
}

#[derive(Debug)]
pub(super) enum Offer {
    /// As the history has it. A finished run never changes, so the remote's word does not count.
    Known(Run),
    New(Parcel),
}

impl Remote {
    /// It reads only the runs and the notes that `history` lacks.
    pub fn catalogue(&self, history: &History) -> Result<Catalogue> {
        if !self.has_marker && !self.storage.is_empty()? {
            return Err(super::RemoteError::NotARemote);
        }
        let listed = self.storage.list(&layout::RUNS.into(), usize::MAX)?;
        let ledger = Ledger::of(history)?;
        let (news, mut setbacks) = self.news(&layout::NOTES.into(), &ledger)?;
        let ids = listed.iter().filter_map(|file| layout::run_at(&file.location));
        let mut offers = HashMap::default();
        for (run, offer) in
            self.storage.link.each(ids, |id| Ok((id, contain(self.offer(history, id))?)))?
        {
            match offer {
                Ok(offer) => offers.extend(offer.map(|it| (run, it))),
                Err(file) => setbacks.push(Setback { run, cause: file.into() }),
            }
        }
        Ok(Catalogue { offers, ledger, news, setbacks })
    }

    pub(super) fn offer(&self, history: &History, id: RunId) -> Result<Option<Offer>> {
        Ok(match history.get(id)? {
            Some(run) => Some(Offer::Known(run)),
            None => self.parcel(id)?.map(Offer::New),
        })
    }
}

impl Catalogue {
    /// Its runs with the notes that they would have after a pull, for filters to work on.
    pub fn preview(&self, beside: &History) -> Result<History> {
        let mut runs: Vec<_> = self.offers.values().map(|offer| offer.run().clone()).collect();
        runs.sort_by_key(|run| (run.started, run.id.to_string()));
        runs.iter_mut().for_each(|run| self.ledger.merge(run.id, &self.news, &mut run.notes));
        let preview = beside.blank_in_memory()?;
        preview.insert(runs)?;
        Ok(preview)
    }

    /// The files that could not be read, and so are in no preview.
    pub fn take_setbacks(&mut self) -> Vec<Setback> {
        std::mem::take(&mut self.setbacks)
    }

    pub fn keep_setbacks_of(&mut self, runs: &[RunId]) {
        self.setbacks.retain(|setback| runs.contains(&setback.run));
    }
}

impl Offer {
    pub(super) fn run(&self) -> &Run {
        match self {
            Self::Known(run) | Self::New(Parcel { run, .. }) => run,
        }
    }
}
