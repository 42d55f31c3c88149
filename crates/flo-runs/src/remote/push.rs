//! Sends runs, and whatever of their content and notes the remote lacks.

use flo_state::{Digest, Files, Size};
use foldhash::HashMap;

use super::cargo::{Cargo, Item, Load};
use super::error::{Result, contain};
use super::stock::Stock;
use super::upload::PART;
use super::{Remote, Transfer, layout};
use crate::{History, Run};

/// What has become of a piece of content.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Fate {
    /// With its size, if this project can vouch for that.
    There(Option<u64>),
    /// Neither side has it.
    Gone,
    Failed,
}

impl Remote {
    /// Runs that have not finished stay behind, and so does one with a file that cannot be read.
    pub fn push(&self, history: &History, mut runs: Vec<Run>) -> Result<Transfer> {
        let unfinished = runs.extract_if(.., |run| !run.status.is_finished()).count();
        let mut transfer = Transfer { chosen: runs.len(), unfinished, ..Transfer::default() };
        if !self.has_marker {
            self.storage.write(&layout::MARKER.into(), layout::marker())?;
        }
        let noted = self.send_notes(history, &runs)?;

        let keys: Vec<_> = runs.iter().map(|run| layout::run(run.id)).collect();
        let sizes = self.storage.sizes(&layout::RUNS.into(), &keys)?;
        let files = Files::new(history.meter().clone());
        let mut cargo = Cargo::from(Stock::for_any_run(history, &files)?);
        let mut loads = Vec::new();
        for (run, size) in runs.into_iter().zip(sizes) {
            // A power cut can leave an empty file.
            let (id, is_new) = (run.id, size.unwrap_or(0) == 0);
            transfer.noted += usize::from(!is_new && noted.contains(&id));
            loads.extend(transfer.tolerate(id, cargo.load(run, is_new))?);
        }

        let fates = self.send_content(history, &cargo, &mut transfer)?;
        let meets = |load: &Load, fate| load.content.iter().any(|it| fates.get(it) == Some(&fate));
        loads.retain(|load| !meets(load, Fate::Failed));
        let incomplete = loads.iter().filter(|load| meets(load, Fate::Gone));
        transfer.incomplete = incomplete.map(|load| load.parcel.run.id).collect();

        loads.retain(|load| load.is_new);
        let posted = self.storage.link.each(loads, |Load { mut parcel, content, .. }| {
            for digest in content {
                if let Some(&Fate::There(Some(size))) = fates.get(&digest) {
                    parcel.sizes.insert(digest.to_string(), size);
                }
            }
            Ok((parcel.run.id, contain(self.post(&parcel))?))
        })?;
        for (id, posted) in posted {
            transfer.runs +=
                usize::from(transfer.tolerate(id, posted.map_err(Into::into))?.is_some());
        }
        Ok(transfer)
    }

    fn send_content(
        &self,
        history: &History,
        cargo: &Cargo<'_>,
        transfer: &mut Transfer,
    ) -> Result<HashMap<Digest, Fate>> {
        let mut items: Vec<_> = cargo.items.iter().collect();
        items.sort_by_key(|(digest, _)| digest.as_bytes());
        let keys: Vec<_> = items.iter().map(|(digest, _)| layout::content(digest)).collect();
        let sizes = self.storage.sizes(&layout::CONTENT.into(), &keys)?;
        let (mut fates, mut lacking) = (HashMap::default(), Vec::new());
        for ((&digest, item), size) in items.into_iter().zip(sizes) {
            let fate = match (item, size) {
                (None, None) => Fate::Gone,
                (None, Some(_)) => Fate::There(None),
                (Some(item), _) => Fate::There(Some(item.size)),
            };
            fates.insert(digest, fate);
            // A copy of another size is damaged, and this mends it.
            lacking.extend(item.as_ref().filter(|it| size != Some(it.size)).map(|it| (digest, it)));
        }

        let link = &self.storage.link;
        let progress = link.meter().begin(lacking.iter().map(|(_, it)| it.size).sum());
        let send = |(digest, item): (Digest, _)| {
            let sent =
                Item::open(item, history, digest).and_then(|it| self.storage.upload(it, &progress));
            match sent {
                Err(error) if !error.is_of_one_run() => Err(error),
                sent => Ok((digest, item, sent)),
            }
        };
        // The parts of one big file go side by side, so big files take turns. That bounds memory.
        let (big, small): (Vec<_>, Vec<_>) =
            lacking.into_iter().partition(|(_, it)| it.size > PART);
        let mut outcomes = link.each(small, send)?;
        outcomes.extend(big.into_iter().map(send).collect::<Result<Vec<_>>>()?);
        let mut sent = Vec::new();
        for (digest, item, outcome) in outcomes {
            match transfer.tolerate(item.run, outcome)? {
                Some(()) => sent.push(Size { files: 1, bytes: item.size }),
                None => _ = fates.insert(digest, Fate::Failed),
            }
        }
        transfer.content = sent.into_iter().sum();
        Ok(fates)
    }
}
