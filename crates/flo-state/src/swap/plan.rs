//! All that it takes to carry a swap out, and to undo it.

use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};

use foldhash::HashMap;

use super::site::{Move, Stay};
use super::substitution::beside;
use super::{Area, Bin, Fate, Site};
use crate::line::{Fields, Writer};
use crate::view::Seen;
use crate::{Action, AttemptId, Digest, Result, Root, Stamp, TaskKey, Trial};

const MOVE_KINDS: [(&str, Fate, bool); 7] = [
    ("discard", Fate::Discard, false),
    ("discard-own", Fate::Discard, true),
    ("trash", Fate::Trash, false),
    ("trash-own", Fate::Trash, true),
    ("reserve", Fate::Reserve, false),
    ("reserve-own", Fate::Reserve, true),
    ("beside", Fate::Beside, false),
];

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Plan {
    pub(super) role: Role,
    pub(super) attempt: AttemptId,
    /// The workflow file and the task.
    pub(super) task: Option<(String, String)>,
    pub(crate) sites: Vec<Site>,
    /// The sites that flo has filled with a copy, each with the outline of that.
    pub(super) copies: HashMap<PathBuf, Digest>,
    /// Has no name if nothing goes there.
    trash: Bin,
}

/// What a swap is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// New files take the place of the old for good.
    Replace,
    /// They do so until the [`Trial`] ends.
    Trial,
    /// They do so for one run, and the swap is never committed.
    Substitute,
}

impl Plan {
    pub(super) fn new(
        role: Role,
        attempt: AttemptId,
        task: Option<TaskKey<'_>>,
        sites: Vec<Site>,
    ) -> Self {
        let has_trash = sites.iter().any(|site| site.has(Fate::Trash));
        let trash =
            if has_trash { Bin::new_in_trash() } else { Bin::new(Area::Trash, String::new()) };
        let task = task.map(|key| (key.workflow.to_owned(), key.task.to_owned()));
        Self { role, attempt, task, sites, copies: HashMap::default(), trash }
    }

    pub(crate) fn key(&self) -> Option<TaskKey<'_>> {
        self.task.as_ref().map(|(workflow, task)| TaskKey { workflow, task })
    }

    /// Makes one move, and returns where the thing is now.
    pub(super) fn put(&self, root: &Root, site: &Site, step: &Move) -> Result<PathBuf> {
        if let Some(bin) = self.bin(step.fate) {
            return bin.put(root, site, &step.name, step.is_in_own_directory);
        }
        let (path, place) = (site.path(), beside(site.path()));
        fs::rename(root.join(path), root.join(&place)).map_err(Action::Move.on(path))?;
        Ok(place)
    }

    /// Where the thing is, unless it has not left yet or is back already.
    pub(super) fn find(&self, root: &Root, site: &Site, step: &Move) -> Result<Option<PathBuf>> {
        if let Some(bin) = self.bin(step.fate) {
            return bin.find(root, &site.join(&step.name));
        }
        let place = beside(site.path());
        Ok(root.lstat(&place)?.map(|_| place))
    }

    /// What is left to do once the new files stand. It may be done twice.
    pub(super) fn conclude(&self, root: &Root) -> Result<()> {
        if self.role == Role::Trial {
            let mut rows = Vec::new();
            self.write(&mut rows);
            Trial::append(root, &rows)?;
        }
        self.used_bin(Fate::Discard).map_or(Ok(()), |bin| bin.discard(root))
    }

    /// From now on `root` sees the real files that this has moved as if they were back.
    pub(crate) fn imagine_undone(&self, root: &mut Root) -> Result<()> {
        for site in &self.sites {
            if self.role == Role::Substitute && !site.has_moves() {
                root.imagine_gone(site.path());
            }
            for step in site.moves.iter().filter(|step| step.fate.keeps_for_later()) {
                if let Some(place) = self.find(root, site, step)? {
                    root.imagine(site.join(&step.name), Seen::Moved(root.join(place)));
                }
            }
        }
        Ok(())
    }

    pub(super) fn used_bin(&self, fate: Fate) -> Option<Bin> {
        self.sites.iter().any(|site| site.has(fate)).then(|| self.bin(fate))?
    }

    fn bin(&self, fate: Fate) -> Option<Bin> {
        match fate {
            Fate::Stay | Fate::Beside => None,
            Fate::Discard => Some(Bin::new(Area::Aside, self.attempt.to_string())),
            Fate::Reserve => Some(Bin::new(Area::Real, self.attempt.to_string())),
            Fate::Trash => Some(self.trash.clone()),
        }
    }

    /// Its `begin` row.
    pub(super) fn write(&self, out: &mut Vec<u8>) {
        let key = self.key().unwrap_or(TaskKey { workflow: "", task: "" });
        let mut row = Writer::begin(out, "begin");
        row.hex(&self.attempt.0).text(key.workflow).text(key.task).text(&self.trash.name);
        match self.role {
            Role::Replace => &mut row,
            Role::Trial => row.text("for").text("trial"),
            Role::Substitute => row.text("for").text("substitutes"),
        };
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
        row.end();
    }

    /// From the fields of a `begin` row that follow the attempt.
    pub(crate) fn parse(attempt: AttemptId, fields: &mut Fields<'_>) -> Option<Self> {
        let (workflow, task, trash) = (fields.text()?, fields.text()?, fields.text()?);
        let key = (!task.is_empty()).then_some(TaskKey { workflow: &workflow, task: &task });
        let mut plan = Self::new(Role::Replace, attempt, key, Vec::new());
        plan.trash.name = trash.into();
        while let Some(kind) = fields.raw() {
            let name = fields.name()?;
            match (kind, name.as_encoded_bytes()) {
                (b"for", b"trial") => plan.role = Role::Trial,
                (b"for", b"substitutes") => plan.role = Role::Substitute,
                (b"site", _) => plan.sites.push(Site::vacant(Path::new(&name))),
                _ => {
                    let stamp = fields.hex().map(Stamp::from_bytes);
                    add_entry(plan.sites.last_mut()?, kind, name, stamp)?;
                }
            }
        }
        Some(plan)
    }
}

fn add_entry(site: &mut Site, kind: &[u8], name: Box<OsStr>, stamp: Option<Stamp>) -> Option<()> {
    let stay = match kind {
        b"stay" => Stay::Whole,
        b"directory" => Stay::Directory,
        b"link" => Stay::BehindLink(stamp?),
        _ => {
            let &(_, fate, is_in_own_directory) =
                MOVE_KINDS.iter().find(|k| k.0.as_bytes() == kind)?;
            site.moves.push(Move { name, fate, stamp: stamp?, is_in_own_directory });
            return Some(());
        }
    };
    site.stays.insert(name, stay);
    Some(())
}
