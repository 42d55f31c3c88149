//! Takes runs into the history, after whatever of their content it lacks.

use flo_state::Files;

use super::catalogue::{Catalogue, Offer};
use super::download::{Destination, Want};
use super::error::{Result, Setback, contain};
use super::ledger::News;
use super::stock::Stock;
use super::{Remote, Transfer};
use crate::{FileKind, FileRole, History, Run, RunId};

/// A chosen run, and what has to come for it.
struct Order {
    offer: Offer,
    wants: Vec<Want>,
}

impl Remote {
    /// A run with a damaged file is left out. One with a file that the remote lacks is not.
    pub fn pull(&self, history: &History, from: Catalogue, chosen: &[RunId]) -> Result<Transfer> {
        let files = Files::new(history.meter().clone());
        self.pull_to(Stock::for_any_run(history, &files)?, from, chosen)
    }

    pub(super) fn pull_to(
        &self,
        mut stock: Stock<'_>,
        from: Catalogue,
        chosen: &[RunId],
    ) -> Result<Transfer> {
        let history = stock.history();
        let Catalogue { mut offers, ledger, mut news, setbacks } = from;
        let mut transfer = Transfer { chosen: chosen.len(), setbacks, ..Transfer::default() };
        let mut orders = Vec::new();
        for offer in chosen.iter().filter_map(|id| offers.remove(id)) {
            let wants = transfer.tolerate(offer.run().id, lacking(offer.run(), &mut stock))?;
            orders.extend(wants.map(|wants| Order { offer, wants }));
        }
        let orders = self.storage.link.each(orders, |order| self.complete(order))?;
        let haul = self.download(history, orders.iter().flat_map(|it| it.wants.iter().copied()))?;
        transfer.content = haul.size();

        let (mut new, mut taken) = (Vec::new(), News::default());
        for Order { offer, wants } in orders {
            let id = offer.run().id;
            let mut outcomes = wants.iter().filter_map(|want| haul.0.get(want));
            if let Some(file) = outcomes.clone().find_map(|it| it.as_ref().err()) {
                transfer.setbacks.push(Setback { run: id, cause: file.clone().into() });
                continue;
            }
            if outcomes.any(|it| matches!(it, Ok(None))) {
                transfer.incomplete.push(id);
            }
            taken.extend(news.remove_entry(&id));
            match offer {
                Offer::New(parcel) => new.push(parcel.run),
                Offer::Known(_) => transfer.noted += usize::from(taken.contains_key(&id)),
            }
        }
        transfer.runs = new.len();
        history.insert(new.into_iter().rev())?;
        ledger.take_in(history, &taken)?;
        secure_marked(taken.keys().copied(), &mut stock)?;
        Ok(transfer)
    }

    /// Adds what only the run's parcel tells: sizes, and for a new run its attachments.
    fn complete(&self, Order { offer, mut wants }: Order) -> Result<Order> {
        let read;
        let parcel = match &offer {
            Offer::New(parcel) => {
                wants.extend(parcel.attachments().map(|(attachment, digest)| {
                    let destination = Destination::Attachment(attachment, parcel.run.id);
                    Want { digest, size: None, destination }
                }));
                Some(parcel)
            }
            Offer::Known(_) if wants.is_empty() => None,
            Offer::Known(run) => {
                read = contain(self.parcel(run.id))?.ok().flatten();
                read.as_ref()
            }
        };
        wants.iter_mut().for_each(|it| it.size = parcel.and_then(|from| from.size_of(&it.digest)));
        Ok(Order { offer, wants })
    }
}

fn lacking(run: &Run, stock: &mut Stock<'_>) -> Result<Vec<Want>> {
    let mut wants = Vec::new();
    for file in run.files()?.iter().filter(|file| file.has_content()) {
        if stock.size_of(run, file)?.is_none() {
            let is_small = file.role == FileRole::Source || file.kind == FileKind::Link;
            let destination = if is_small { Destination::Database } else { Destination::Store };
            wants.push(Want { digest: file.digest, size: None, destination });
        }
    }
    if let Some(digest) = run.diff
        && stock.size_of_blob(&digest)?.is_none()
    {
        wants.push(Want { digest, size: None, destination: Destination::Database });
    }
    Ok(wants)
}

/// A mark promises the outputs, also those that were not fetched because they are in place.
fn secure_marked(ids: impl Iterator<Item = RunId>, stock: &mut Stock<'_>) -> Result<()> {
    let history = stock.history();
    for id in ids {
        let Some(run) = history.get(id)?.filter(|run| run.notes.is_marked) else { continue };
        for file in run.outputs()? {
            if stock.size_of(&run, &file)?.is_some() {
                history.secure_file(&file)?;
            }
        }
    }
    Ok(())
}
