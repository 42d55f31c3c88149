//! Looks on the remote for a result that spares a task its commands.

use std::cmp::Reverse;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use flo_state::{Digest, Files};

use super::catalogue::{Catalogue, Offer};
use super::error::{RemoteError, Result, Setback, contain};
use super::ledger::Ledger;
use super::stock::Stock;
use super::{Address, Purpose, Remote, layout};
use crate::{Error, History, Run, RunId, Status};

/// Runs of one fingerprint differ only in their forgotten inputs, and each look takes a request.
const CANDIDATES: usize = 20;

/// One serves all tasks and trials of a command, so that a remote that fails is asked only once.
#[derive(Debug, Default)]
pub struct Scout {
    named: OnceLock<Address>,
    /// Made at the first search.
    contact: OnceLock<Option<Contact>>,
    has_given_up: AtomicBool,
}

#[derive(Debug)]
struct Contact {
    address: Address,
    remote: Remote,
    files: Files,
}

pub(crate) struct Search<'a> {
    pub(crate) history: &'a History,
    /// The workflow's `remote`.
    pub(crate) setting: Option<&'a str>,
    pub(crate) fingerprint: &'a Digest,
    /// Whether the run's outputs are the task's own, and would put that in sync.
    pub(crate) fits: &'a dyn Fn(&Run) -> bool,
    pub(crate) warn: &'a dyn Fn(Error),
}

impl Scout {
    /// In place of the one that the environment or the workflow names.
    pub fn send_to(&self, address: Address) {
        self.named.get_or_init(|| address);
    }

    /// Pulls runs that fit, newest first, until `take` is content with one.
    pub(crate) fn find<T>(
        &self,
        search: &Search<'_>,
        take: impl Fn(&Run) -> Option<T>,
    ) -> Option<T> {
        let contact = self.contact.get_or_init(|| self.connect(search)).as_ref()?;
        if self.has_given_up.load(Relaxed) {
            return None;
        }
        contact.find(search, take).unwrap_or_else(|cause| {
            if matches!(cause, RemoteError::Local(_)) || !self.has_given_up.swap(true, Relaxed) {
                search.report(Some(&contact.address), cause);
            }
            None
        })
    }

    /// `None` too for a remote that nothing has been pushed to.
    fn connect(&self, search: &Search<'_>) -> Option<Contact> {
        let (root, meter) = (search.history.root().path(), search.history.meter());
        let address = match self.named.get() {
            Some(named) => named.clone(),
            None => Address::from_variable(root)
                .or_else(|| search.setting.map(|text| Address::from_setting(text, root)))?
                .map_err(|cause| search.report(None, cause))
                .ok()?,
        };
        let remote = Remote::open(&address, Purpose::Lookup, meter.clone());
        let remote = remote.map_err(|cause| search.report(Some(&address), cause)).ok()?;
        remote.has_marker.then(|| Contact { address, remote, files: Files::new(meter.clone()) })
    }
}

impl Contact {
    fn find<T>(&self, search: &Search<'_>, take: impl Fn(&Run) -> Option<T>) -> Result<Option<T>> {
        let mut listed = self.remote.storage.list(&layout::results_of(search.fingerprint), 1000)?;
        listed.sort_by_key(|file| Reverse(file.last_modified));
        let ids = listed.iter().filter_map(|file| layout::result_at(&file.location));
        for id in ids.take(CANDIDATES) {
            let setbacks = match contain(self.remote.offer(search.history, id))? {
                Ok(Some(offer)) if search.wants(offer.run()) => {
                    let run = offer.run().clone();
                    let setbacks = self.pull(search.history, id, offer)?;
                    // Damaged notes are no reason to go without the result.
                    if let Some(taken) = search.history.get(id)?.and_then(|_| take(&run)) {
                        return Ok(Some(taken));
                    }
                    setbacks
                }
                Ok(_) => continue,
                Err(file) => vec![Setback { run: id, cause: file.into() }],
            };
            setbacks.into_iter().for_each(|it| (search.warn)(it.at(&self.address)));
        }
        Ok(None)
    }

    fn pull(&self, history: &History, id: RunId, offer: Offer) -> Result<Vec<Setback>> {
        let ledger = Ledger::of_run(history, id)?;
        let (news, setbacks) = self.remote.news(&layout::notes_of(id), &ledger)?;
        let offers = [(id, offer)].into_iter().collect();
        let stock = Stock::for_fitting_run(history, &self.files);
        let catalogue = Catalogue { offers, ledger, news, setbacks };
        Ok(self.remote.pull_to(stock, catalogue, &[id])?.setbacks)
    }
}

impl Search<'_> {
    /// To delete a run here is the way to refuse it.
    fn wants(&self, run: &Run) -> bool {
        (run.status, run.fingerprint.as_ref()) == (Status::Completed, Some(self.fingerprint))
            && !run.notes.is_deleted
            && (self.fits)(run)
    }

    fn report(&self, address: Option<&Address>, cause: RemoteError) {
        if !matches!(cause, RemoteError::Interrupted) {
            (self.warn)(cause.at(address));
        }
    }
}
