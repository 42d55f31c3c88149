//! `.flo/pending.csv`: the swaps that have begun. It is there only while flo writes, or after a kill.
//!
//! ```text
//! flo-pending,1
//! begin,ATTEMPT,WORKFLOW,TASK,TRASH-BIN,site,PATH,KIND,NAME,STAMP,KIND,NAME,STAMP,…,site,PATH,…,CRC
//! begin,ATTEMPT,WORKFLOW,TASK,TRASH-BIN,for,ROLE,site,…,CRC
//! copy,ATTEMPT,PATH,OUTLINE,CRC
//! commit,ATTEMPT,CRC
//! end,ATTEMPT,CRC
//! ```
//!
//! Nothing moves before its `begin` row is whole, so a torn one is passed over.

use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};

use parking_lot::Mutex;

use super::{Area, Plan, Role, Site};
use crate::line::{self, Fields, Format, Writer};
use crate::{Action, AttemptId, Claims, Digest, Result, Root};

pub const PENDING: &str = ".flo/pending.csv";
const FORMAT: Format = Format { name: "flo-pending", version: 1 };

/// The swaps that have not ended, in order, each with whether a row has committed it.
#[derive(Debug, Default)]
pub struct Pending(pub(super) Vec<(Plan, bool)>);

impl Pending {
    /// `None` if there is no such file.
    pub fn load(root: &Root) -> Result<Option<Self>> {
        let Some(bytes) = root.read(PENDING)? else { return Ok(None) };
        let (lines, mut pending) = (line::split(&bytes), Self::default());
        FORMAT.check_header(PENDING, &lines)?;
        for row in lines.into_iter().filter_map(Fields::checked) {
            pending.apply(row);
        }
        Ok(Some(pending))
    }

    /// The paths at which a profile's substitutes stand, or are about to.
    pub fn substituted(&self) -> Vec<&Path> {
        let plans = self.0.iter().filter(|(plan, _)| plan.role == Role::Substitute);
        plans.flat_map(|(plan, _)| &plan.sites).map(Site::path).collect()
    }

    /// Adds the outputs that tasks of a trial are at work on, or were killed at.
    pub fn add_claims(&self, claims: &mut Claims) {
        let plans = self.0.iter().filter(|(plan, _)| plan.role == Role::Trial);
        plans.for_each(|(plan, _)| claims.add(plan.key(), &plan.sites));
    }

    /// From now on `root` sees what these swaps have moved for the sake of `role` as if it were back.
    pub fn imagine_undone(&self, role: Role, root: &mut Root) -> Result<()> {
        let mut plans = self.0.iter().rev().filter(|(plan, _)| plan.role == role);
        plans.try_for_each(|(plan, _)| plan.imagine_undone(root))
    }

    /// `None` for a row that makes no sense.
    fn apply(&mut self, mut row: Fields<'_>) -> Option<()> {
        let (kind, attempt) = (row.raw()?, AttemptId(row.hex()?));
        match (kind, self.0.iter().position(|(plan, _)| plan.attempt == attempt)) {
            (b"begin", _) => self.0.push((Plan::parse(attempt, &mut row)?, false)),
            (b"copy", Some(place)) => {
                self.0[place].0.copies.insert(PathBuf::from(&row.name()?), Digest(row.hex()?));
            }
            (b"commit", Some(place)) => self.0[place].1 = true,
            (b"end", Some(place)) => drop(self.0.remove(place)),
            _ => return None,
        }
        Some(())
    }
}

#[derive(Debug, Default)]
pub(super) struct Log(Mutex<Tail>);

#[derive(Debug, Default)]
struct Tail {
    file: Option<File>,
    has_header: bool,
    is_torn: bool,
    unended: usize,
}

impl Log {
    /// Makes these the only swaps in the file.
    pub(super) fn with_only(root: &Root, plans: &[Plan]) -> Result<Self> {
        let mut rows = FORMAT.header().into_bytes();
        for plan in plans {
            plan.write(&mut rows);
            for (path, outline) in &plan.copies {
                row(&mut rows, "copy", plan).text(path).hex(&outline.0).end();
            }
        }
        root.replace(Path::new(PENDING), |draft| {
            draft.write_all(&rows).and_then(|()| draft.flush())?;
            draft.get_ref().sync_data()
        })?;
        let file = Some(root.open_to_append(Path::new(PENDING))?);
        Ok(Self(Tail { file, has_header: true, is_torn: false, unended: plans.len() }.into()))
    }

    pub(super) fn begin(&self, root: &Root, plan: &Plan) -> Result<()> {
        let mut tail = self.0.lock();
        let file = tail.append(root, |rows| plan.write(rows))?;
        // Outputs can be made again after a power cut, but the user's data must not go astray.
        if plan.role == Role::Substitute {
            file.sync_data().map_err(Action::Write.on(PENDING))?;
        }
        tail.unended += 1;
        Ok(())
    }

    pub(super) fn copy(
        &self,
        root: &Root,
        plan: &Plan,
        path: &Path,
        outline: Digest,
    ) -> Result<()> {
        let write = |rows: &mut Vec<u8>| row(rows, "copy", plan).text(path).hex(&outline.0).end();
        self.0.lock().append(root, write).map(drop)
    }

    pub(super) fn commit(&self, root: &Root, plan: &Plan) -> Result<()> {
        self.0.lock().append(root, |rows| row(rows, "commit", plan).end()).map(drop)
    }

    pub(super) fn end(&self, root: &Root, plan: &Plan) {
        let mut tail = self.0.lock();
        tail.unended -= 1;
        // A swap that has ended is harmless to recover, and `close` needs no room on the disk.
        let _only_saves_work = tail.append(root, |rows| row(rows, "end", plan).end());
    }

    pub(super) fn close(&self, root: &Root) {
        let mut tail = self.0.lock();
        if tail.file.is_some() && tail.unended == 0 && remove(root).is_ok() {
            *tail = Tail::default();
        }
    }
}

impl Tail {
    fn append(&mut self, root: &Root, write: impl FnOnce(&mut Vec<u8>)) -> Result<&File> {
        let file = match &mut self.file {
            Some(file) => file,
            none => none.insert(root.open_to_append(Path::new(PENDING))?),
        };
        let mut rows = Vec::from(if self.is_torn { "\n" } else { "" });
        if !self.has_header {
            rows.extend(FORMAT.header().bytes());
        }
        write(&mut rows);

        let written = file.write_all(&rows);
        self.is_torn = written.is_err();
        self.has_header |= written.is_ok();
        written.map(|()| &*file).map_err(Action::Write.on(PENDING))
    }
}

fn row<'a>(out: &'a mut Vec<u8>, kind: &str, plan: &Plan) -> Writer<'a> {
    let mut row = Writer::begin(out, kind);
    row.hex(&plan.attempt.0);
    row
}

pub(super) fn remove(root: &Root) -> Result<()> {
    let _only_if_empty = fs::remove_dir(root.join(Area::Aside.path()));
    super::remove(&root.join(PENDING)).map_err(Action::Remove.on(PENDING))
}
