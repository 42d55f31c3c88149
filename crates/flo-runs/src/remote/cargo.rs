//! The content of the runs that are pushed, each piece once, and where to read it.

use std::fs::File;
use std::io::{Cursor, Read};
use std::path::{Path, PathBuf};

use flo_state::{Action, Digest};
use foldhash::HashMap;

use super::error::Result;
use super::parcel::Parcel;
use super::stock::Stock;
use super::upload::Outgoing;
use crate::{Attachment, Error, History, Run, RunFile, RunId};

pub(super) struct Cargo<'a> {
    stock: Stock<'a>,
    /// `None` for what is gone from this project.
    pub(super) items: HashMap<Digest, Option<Item>>,
}

pub(super) struct Item {
    /// The first that has it.
    pub(super) run: RunId,
    pub(super) size: u64,
    origin: Origin,
}

enum Origin {
    File(RunFile),
    Diff,
    Attachment(PathBuf),
}

/// One run's part of the cargo.
pub(super) struct Load {
    pub(super) parcel: Parcel,
    pub(super) content: Vec<Digest>,
    /// Whether the remote lacks the run itself.
    pub(super) is_new: bool,
}

impl<'a> Cargo<'a> {
    pub(super) fn from(stock: Stock<'a>) -> Self {
        Self { stock, items: HashMap::default() }
    }

    pub(super) fn load(&mut self, run: Run, is_new: bool) -> Result<Load> {
        let (id, mut content) = (run.id, Vec::new());
        for file in run.files()?.into_iter().filter(RunFile::has_content) {
            content.push(file.digest);
            if !matches!(self.items.get(&file.digest), Some(Some(_))) {
                let size = self.stock.size_of(&run, &file)?;
                self.add(id, file.digest, size, Origin::File(file));
            }
        }
        if let Some(diff) = run.diff {
            content.push(diff);
            self.add(id, diff, self.stock.size_of_blob(&diff)?, Origin::Diff);
        }
        let mut parcel = Parcel::of(run);
        parcel.log = self.attach(id, Attachment::Log)?;
        parcel.series = self.attach(id, Attachment::Series)?;
        content.extend(parcel.attachments().map(|(_, digest)| digest));
        Ok(Load { parcel, content, is_new })
    }

    fn attach(&mut self, run: RunId, attachment: Attachment) -> Result<Option<Digest>> {
        let history = self.stock.history();
        let path = attachment.path(history.home(), run);
        let Some(metadata) = path.metadata().ok().filter(|it| it.is_file()) else {
            return Ok(None);
        };
        let digest = File::open(&path).and_then(|file| Digest::of_file(&file, history.meter()));
        let digest = digest.map_err(Action::Read.on(&path))?;
        self.add(run, digest, Some(metadata.len()), Origin::Attachment(path));
        Ok(Some(digest))
    }

    fn add(&mut self, run: RunId, digest: Digest, size: Option<u64>, origin: Origin) {
        let slot = self.items.entry(digest).or_default();
        *slot = slot.take().or(size.map(|size| Item { run, size, origin }));
    }
}

impl Item {
    pub(super) fn open<'a>(&'a self, history: &'a History, digest: Digest) -> Result<Outgoing<'a>> {
        let (path, bytes): (&Path, Option<Box<dyn Read + Send>>) = match &self.origin {
            Origin::File(file) => (&file.path, history.content(file)?.map(|(bytes, _)| bytes)),
            Origin::Diff => {
                (history.home(), history.blob(&digest)?.map(|it| Box::new(Cursor::new(it)) as _))
            }
            Origin::Attachment(path) => {
                (path, Some(Box::new(File::open(path).map_err(Action::Read.on(path))?)))
            }
        };
        let bytes = bytes.ok_or_else(|| Error::NotKept { run: self.run, path: path.into() })?;
        Ok(Outgoing { digest, size: self.size, bytes, path })
    }
}
