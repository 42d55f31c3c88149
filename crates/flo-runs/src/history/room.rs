//! Holds the store to its cap.

use std::fs;

use flo_spec::Workflow;
use flo_state::{Object, Size, Store};

use super::{Attachment, DATABASE, History};
use crate::Result;

/// In bytes.
pub const USUAL_CAP: u64 = 10 << 30;

pub fn cap_of(workflow: &Workflow) -> u64 {
    workflow.store_size.unwrap_or(USUAL_CAP)
}

/// What the store holds, and what of that can go.
#[derive(Debug)]
pub struct Holdings {
    all: Vec<Object>,
    doomed: Vec<Object>,
    pub exempt: Size,
}

impl Holdings {
    pub fn total(&self) -> Size {
        Size::of_objects(&self.all)
    }

    /// What is damaged, and what is over the cap.
    pub fn doomed(&self) -> Size {
        Size::of_objects(&self.doomed)
    }
}

impl History {
    pub fn holdings(&self, cap: u64) -> Result<Holdings> {
        // In this order, what is marked or pinned in between is spared.
        let (all, exempt) = (self.store.objects()?, self.exempt()?);
        let mut doomed = Store::excess(&all, cap, |digest| exempt.contains(digest));
        doomed.extend(all.iter().filter(|object| object.is_damaged));
        let spared = all.iter().filter(|it| !it.is_damaged && exempt.contains(&it.digest));
        Ok(Holdings { exempt: Size::of_objects(spared), all, doomed })
    }

    pub fn free(&self, holdings: &Holdings) -> Result<Size> {
        Ok(self.store.drop_objects(&holdings.doomed, &holdings.all)?)
    }

    /// The bytes of the database and the attachments, which no cap holds.
    pub fn own_size(&self) -> u64 {
        let size = |kind: &Attachment| Size::of(&self.root, &kind.directory(&self.home)).bytes;
        let database = fs::metadata(self.home.join(DATABASE)).map_or(0, |it| it.len());
        database + Attachment::ALL.iter().map(size).sum::<u64>()
    }

    /// Lists the store only if that may be needed. What is damaged stays for `verify` to report.
    pub(crate) fn hold_to(&self, cap: u64) -> Result<()> {
        if self.store.estimate() <= cap {
            return Ok(());
        }
        let mut holdings = self.holdings(cap)?;
        holdings.doomed.retain(|object| !object.is_damaged);
        self.free(&holdings).map(drop)
    }
}
