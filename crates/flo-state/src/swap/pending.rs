//! `.flo/pending.csv`: the swaps that have begun. It is there only while flo writes, or after a kill.
//!
//! ```text
//! flo-pending,1
//! begin,ATTEMPT,WORKFLOW,TASK,TRASH-BIN,site,PATH,KIND,NAME,STAMP,KIND,NAME,STAMP,…,site,PATH,…,CRC
//! commit,ATTEMPT,CRC
//! end,ATTEMPT,CRC
//! ```
//!
//! Nothing moves before its `begin` row is whole, so a torn one is passed over.

use std::fs::{self, File};
use std::io::Write;
use std::path::Path;

use parking_lot::Mutex;

use super::site::{Move, Stay};
use super::{Area, Bin, Fate, Site};
use crate::line::{self, Fields, Format, Writer};
use crate::{Action, AttemptId, Result, Root, Stamp, TaskKey};

pub const PENDING: &str = ".flo/pending.csv";
const FORMAT: Format = Format { name: "flo-pending", version: 1 };

const MOVE_KINDS: [(&str, Fate, bool); 4] = [
    ("discard", Fate::Discard, false),
    ("discard-own", Fate::Discard, true),
    ("trash", Fate::Trash, false),
    ("trash-own", Fate::Trash, true),
];

/// All that it takes to undo a swap.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct Plan {
    pub(super) attempt: AttemptId,
    /// The workflow file and the task.
    pub(super) task: Option<(String, String)>,
    pub(super) sites: Vec<Site>,
    aside: Bin,
    /// Has no name if nothing goes there.
    trash: Bin,
}

impl Plan {
    pub(super) fn new(attempt: AttemptId, task: Option<TaskKey<'_>>, sites: Vec<Site>) -> Self {
        let mut plan = Self::bare(attempt, task, String::new());
        plan.sites = sites;
        if plan.uses(Fate::Trash) {
            plan.trash = Bin::new_in_trash();
        }
        plan
    }

    fn bare(attempt: AttemptId, task: Option<TaskKey<'_>>, trash: String) -> Self {
        Self {
            attempt,
            task: task.map(|key| (key.workflow.to_owned(), key.task.to_owned())),
            sites: Vec::new(),
            aside: Bin::new(Area::Aside, attempt.to_string()),
            trash: Bin::new(Area::Trash, trash),
        }
    }

    pub(super) fn key(&self) -> Option<TaskKey<'_>> {
        self.task.as_ref().map(|(workflow, task)| TaskKey { workflow, task })
    }

    pub(super) fn bin(&self, fate: Fate) -> &Bin {
        if fate == Fate::Trash { &self.trash } else { &self.aside }
    }

    pub(super) fn uses(&self, fate: Fate) -> bool {
        self.sites.iter().flat_map(|site| &site.moves).any(|step| step.fate == fate)
    }

    pub(super) fn discard(&self, root: &Root) -> Result<()> {
        if self.uses(Fate::Discard) { self.aside.discard(root) } else { Ok(()) }
    }

    fn write(&self, row: &mut Writer<'_>) {
        let key = self.key().unwrap_or(TaskKey { workflow: "", task: "" });
        row.text(key.workflow).text(key.task).text(&self.trash.name);
        for site in &self.sites {
            row.text("site").text(site.path());
            for step in &site.moves {
                let kind =
                    MOVE_KINDS.iter().find(|k| (k.1, k.2) == (step.fate, step.is_in_own_directory));
                row.text(kind.map_or("", |kind| kind.0))
                    .text(&step.name)
                    .hex(&step.stamp.to_bytes());
            }
            for (name, stay) in &site.stays {
                match stay {
                    Stay::Whole => row.text("stay").text(name).hex(&[]),
                    Stay::Directory => row.text("directory").text(name).hex(&[]),
                    Stay::BehindLink(stamp) => row.text("link").text(name).hex(&stamp.to_bytes()),
                };
            }
        }
    }

    fn parse(attempt: AttemptId, fields: &mut Fields<'_>) -> Option<Self> {
        let (workflow, task, trash) = (fields.text()?, fields.text()?, fields.text()?);
        let key = (!task.is_empty()).then_some(TaskKey { workflow: &workflow, task: &task });
        let mut plan = Self::bare(attempt, key, trash.into());
        while let Some(kind) = fields.raw() {
            let name = fields.name()?;
            if kind == b"site" {
                plan.sites.push(Site::vacant(Path::new(&name)));
                continue;
            }
            let (site, stamp) = (plan.sites.last_mut()?, fields.hex().map(Stamp::from_bytes));
            let stay = match kind {
                b"stay" => Stay::Whole,
                b"directory" => Stay::Directory,
                b"link" => Stay::BehindLink(stamp?),
                _ => {
                    let &(_, fate, is_in_own_directory) =
                        MOVE_KINDS.iter().find(|k| k.0.as_bytes() == kind)?;
                    site.moves.push(Move { name, fate, stamp: stamp?, is_in_own_directory });
                    continue;
                }
            };
            site.stays.insert(name, stay);
        }
        Some(plan)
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
    pub(super) fn begin(&self, root: &Root, plan: &Plan) -> Result<()> {
        let mut tail = self.0.lock();
        tail.append(root, "begin", plan, Plan::write)?;
        tail.unended += 1;
        Ok(())
    }

    pub(super) fn commit(&self, root: &Root, plan: &Plan) -> Result<()> {
        self.0.lock().append(root, "commit", plan, |_, _| {})
    }

    pub(super) fn end(&self, root: &Root, plan: &Plan) {
        let mut tail = self.0.lock();
        tail.unended -= 1;
        // A swap that has ended is harmless to recover, and `close` needs no room on the disk.
        let _only_saves_work = tail.append(root, "end", plan, |_, _| {});
    }

    pub(super) fn close(&self, root: &Root) {
        let mut tail = self.0.lock();
        if tail.file.is_some() && tail.unended == 0 && remove(root).is_ok() {
            *tail = Tail::default();
        }
    }
}

impl Tail {
    fn append(
        &mut self,
        root: &Root,
        kind: &str,
        plan: &Plan,
        more: impl FnOnce(&Plan, &mut Writer<'_>),
    ) -> Result<()> {
        let file = match &mut self.file {
            Some(file) => file,
            none => none.insert(root.open_to_append(Path::new(PENDING))?),
        };
        let mut rows = Vec::from(if self.is_torn { "\n" } else { "" });
        if !self.has_header {
            rows.extend(FORMAT.header().bytes());
        }
        let mut row = Writer::begin(&mut rows, kind);
        more(plan, row.hex(&plan.attempt.0));
        row.end();

        let written = file.write_all(&rows);
        self.is_torn = written.is_err();
        self.has_header |= written.is_ok();
        written.map_err(Action::Write.on(PENDING))
    }
}

pub(super) fn remove(root: &Root) -> Result<()> {
    let _only_if_empty = fs::remove_dir(root.join(Area::Aside.path()));
    super::remove(&root.join(PENDING)).map_err(Action::Remove.on(PENDING))
}

/// The swaps that have not ended, each with whether a row has committed it.
pub(super) fn unended(bytes: &[u8]) -> Result<Vec<(Plan, bool)>> {
    let lines = line::split(bytes);
    FORMAT.check_header(PENDING, &lines)?;
    let mut plans: Vec<(Plan, bool)> = Vec::new();
    for mut fields in lines.into_iter().filter_map(Fields::checked) {
        let Some((kind, attempt)) = fields.raw().zip(fields.hex().map(AttemptId)) else { continue };
        match (kind, plans.iter().position(|(plan, _)| plan.attempt == attempt)) {
            (b"begin", _) => {
                plans.extend(Plan::parse(attempt, &mut fields).map(|plan| (plan, false)));
            }
            (b"commit", Some(place)) => plans[place].1 = true,
            (b"end", Some(place)) => drop(plans.remove(place)),
            _ => {}
        }
    }
    Ok(plans)
}
