//! Sends runs, and whatever of their content and notes the remote lacks.

use std::fs::File;
use std::io::{Cursor, ErrorKind, Read};
use std::path::{Path, PathBuf};

use flo_state::{Action, Digest, Files, Metered, Size};
use foldhash::HashMap;

use super::error::{RemoteError, Result, Setback, contain};
use super::parcel::Parcel;
use super::stock::Stock;
use super::upload::{Outgoing, PART};
use super::{Remote, Transfer, layout};
use crate::{Attachment, History, Run, RunFile, RunId};

/// All content of the chosen runs, each piece once.
struct Cargo<'a> {
    history: &'a History,
    stock: Stock<'a>,
    /// `None` for what is gone from this project.
    items: HashMap<Digest, Option<Item>>,
}

struct Item {
    /// The first that has it.
    run: RunId,
    size: u64,
    origin: Origin,
}

enum Origin {
    File(RunFile),
    Diff,
    Attachment(PathBuf),
}

/// A chosen run.
struct Load {
    parcel: Parcel,
    content: Vec<Digest>,
    is_new: bool,
}

impl Remote {
    /// Runs that have not finished stay behind.
    pub fn push(&self, history: &History, mut runs: Vec<Run>) -> Result<Transfer> {
        let unfinished = runs.extract_if(.., |run| !run.status.is_finished()).count();
        let mut transfer = Transfer { chosen: runs.len(), unfinished, ..Transfer::default() };
        if !self.has_marker {
            self.storage.write(&layout::MARKER.into(), layout::marker())?;
        }
        let mut noted = self.send_notes(history, &runs)?;

        let keys: Vec<_> = runs.iter().map(|run| layout::run(run.id)).collect();
        let sizes = self.storage.sizes(&layout::RUNS.into(), &keys)?;
        let files = Files::new(history.meter().clone());
        let mut cargo =
            Cargo { history, stock: Stock::for_any_run(history, &files)?, items: <_>::default() };
        let mut loads = Vec::new();
        for (run, size) in runs.into_iter().zip(sizes) {
            match run.files() {
                // A power cut can leave an empty file.
                Ok(files) => loads.push(cargo.load(run, files, size.unwrap_or(0) == 0)?),
                Err(error) => transfer.setbacks.push(Setback { run: run.id, cause: error.into() }),
            }
        }
        let there = self.send_content(&cargo, &mut transfer)?;
        let is_incomplete = |load: &&Load| !load.content.iter().all(|it| there.contains_key(it));
        transfer.incomplete =
            loads.iter().filter(is_incomplete).map(|it| it.parcel.run.id).collect();

        loads.retain(|load| load.is_new);
        let posted = self.storage.link.each(loads, |Load { mut parcel, content, .. }| {
            let size = |digest: &Digest| Some((digest.to_string(), (*there.get(digest)?)?));
            parcel.sizes = content.iter().filter_map(size).collect();
            Ok((parcel.run.id, contain(self.post(&parcel))?))
        })?;
        for (run, posted) in posted {
            noted.remove(&run);
            match posted {
                Ok(()) => transfer.runs += 1,
                Err(file) => transfer.setbacks.push(Setback { run, cause: file.into() }),
            }
        }
        Ok(Transfer { noted: noted.len(), ..transfer })
    }

    /// Returns what the remote has afterwards, with the sizes that this project can vouch for.
    fn send_content(
        &self,
        cargo: &Cargo<'_>,
        transfer: &mut Transfer,
    ) -> Result<HashMap<Digest, Option<u64>>> {
        let mut items: Vec<_> = cargo.items.iter().collect();
        items.sort_by_key(|(digest, _)| digest.as_bytes());
        let keys: Vec<_> = items.iter().map(|(digest, _)| layout::content(digest)).collect();
        let sizes = self.storage.sizes(&layout::CONTENT.into(), &keys)?;
        let (mut there, mut lacking) = (HashMap::default(), Vec::new());
        for ((&digest, item), size) in items.into_iter().zip(sizes) {
            match item {
                // A copy of another size is damaged, and this mends it.
                Some(item) if size != Some(item.size) => lacking.push((digest, item)),
                _ => there.extend(size.map(|size| (digest, item.as_ref().map(|_| size)))),
            }
        }

        let progress = self.storage.link.meter().begin(lacking.iter().map(|(_, it)| it.size).sum());
        let send = |(digest, item)| match self.send(cargo.history, digest, item, &progress) {
            Err(cause @ RemoteError::Local(_)) => Ok((digest, item, Err(cause))),
            sent => Ok((digest, item, Ok(sent?))),
        };
        // The parts of one big file go side by side, so big files take turns. That bounds memory.
        let (big, small): (Vec<_>, Vec<_>) =
            lacking.into_iter().partition(|(_, it)| it.size > PART);
        let mut outcomes = self.storage.link.each(small, send)?;
        outcomes.extend(big.into_iter().map(send).collect::<Result<Vec<_>>>()?);
        for (digest, item, outcome) in outcomes {
            match outcome {
                Ok(Some(bytes)) => {
                    there.insert(digest, Some(bytes));
                    transfer.content =
                        [transfer.content, Size { files: 1, bytes }].into_iter().sum();
                }
                Ok(None) => {}
                Err(cause) => transfer.setbacks.push(Setback { run: item.run, cause }),
            }
        }
        Ok(there)
    }

    /// Returns its size, unless it has gone meanwhile.
    fn send(
        &self,
        history: &History,
        digest: Digest,
        item: &Item,
        progress: &Metered<'_>,
    ) -> Result<Option<u64>> {
        fn boxed(bytes: impl Read + Send + 'static, size: u64) -> (Box<dyn Read + Send>, u64) {
            (Box::new(bytes), size)
        }
        let (path, content): (&Path, _) = match &item.origin {
            Origin::File(file) => (&file.path, history.content(file)?),
            Origin::Diff => {
                (history.home(), history.blob(&digest)?.map(|it| boxed(Cursor::new(it), item.size)))
            }
            Origin::Attachment(path) => (path, open(path)?.map(|file| boxed(file, item.size))),
        };
        let Some((bytes, size)) = content else { return Ok(None) };
        self.storage.upload(Outgoing { digest, size, bytes, path }, progress).map(|()| Some(size))
    }
}

impl Cargo<'_> {
    fn load(&mut self, run: Run, files: Vec<RunFile>, is_new: bool) -> Result<Load> {
        let (id, mut content) = (run.id, Vec::new());
        for file in files.into_iter().filter(RunFile::has_content) {
            content.push(file.digest);
            if !matches!(self.items.get(&file.digest), Some(Some(_))) {
                let size = self.stock.size_of(&run, &file)?;
                self.add(id, file.digest, size, Origin::File(file));
            }
        }
        if let Some(diff) = run.diff.filter(|it| *it != Digest::EMPTY) {
            content.push(diff);
            self.add(id, diff, self.stock.size_of_blob(&diff)?, Origin::Diff);
        }
        let mut parcel = Parcel::of(run);
        if is_new {
            parcel.log = self.attach(id, Attachment::Log)?;
            parcel.series = self.attach(id, Attachment::Series)?;
            content.extend(parcel.attachments().map(|(_, digest)| digest));
        }
        Ok(Load { parcel, content, is_new })
    }

    fn attach(&mut self, run: RunId, attachment: Attachment) -> Result<Option<Digest>> {
        let path = attachment.path(self.history.home(), run);
        let Some(file) = open(&path)? else { return Ok(None) };
        let size = file.metadata().map_err(Action::Read.on(&path))?.len();
        let digest =
            Digest::of_file(&file, self.history.meter()).map_err(Action::Read.on(&path))?;
        self.add(run, digest, Some(size), Origin::Attachment(path));
        Ok(Some(digest))
    }

    fn add(&mut self, run: RunId, digest: Digest, size: Option<u64>, origin: Origin) {
        let slot = self.items.entry(digest).or_default();
        *slot = slot.take().or(size.map(|size| Item { run, size, origin }));
    }
}

fn open(path: &Path) -> Result<Option<File>> {
    match File::open(path) {
        Err(cause) if cause.kind() == ErrorKind::NotFound => Ok(None),
        file => Ok(Some(file.map_err(Action::Read.on(path))?)),
    }
}
