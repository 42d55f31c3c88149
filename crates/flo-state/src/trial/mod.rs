//! What the runs with one profile have done to a project, until the first command without it.
//!
//! A trial keeps its records in a copy of `state.csv`, so the real ones stay as they are. The swap
//! that first clears an output for it sets the real files aside in `.flo/real/`, and is then written
//! down in `.flo/trial/moves.csv`:
//!
//! ```text
//! flo-trial,1
//! profile,WORKFLOW,NAME,CRC
//! begin,…,CRC              as in `pending.csv`
//! made,PATH,CRC            a directory that flo made for an output
//! in-place,PATH,CRC        an output that a task may change without a swap
//! ```
//!
//! To end, a trial removes its `leavings`, then its records, and then brings the real files back.
//! So one without records is over, and whoever finds it so has only the last step left to do.

mod claims;
mod leavings;

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use flo_spec::Disk;

pub use claims::Claims;

use self::leavings::Leavings;
use crate::line::{self, Fields, Format, Writer};
use crate::swap::{self, Plan};
use crate::view::Seen;
use crate::{
    Action, Area, AttemptId, Fate, Files, INTERNAL, Journal, Result, Root, Salvage, Shelved, Site,
    Store, Swaps, Undone, remove,
};

const DIRECTORY: &str = ".flo/trial";
const MOVES: &str = ".flo/trial/moves.csv";
pub(crate) const RECORDS: &str = ".flo/trial/state.csv";
pub(crate) const DURATIONS: &str = ".flo/trial/duration.csv";
const FORMAT: Format = Format { name: "flo-trial", version: 1 };

/// As it was when it was loaded.
#[derive(Debug, Default)]
pub struct Trial {
    workflow: String,
    profile: String,
    swaps: Vec<Plan>,
    made: Vec<PathBuf>,
    in_place: Vec<PathBuf>,
    is_over: bool,
}

/// How a trial ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Ended {
    pub profile: String,
    /// The outputs at which its tasks had left something.
    pub removed: Vec<PathBuf>,
    /// Those that got real files back.
    pub restored: Vec<PathBuf>,
    pub trashed: Vec<Shelved>,
}

impl Ended {
    pub fn has_moved_files(&self) -> bool {
        !(self.removed.is_empty() && self.restored.is_empty())
    }
}

impl Trial {
    pub fn load(root: &Root) -> Result<Option<Self>> {
        let Some(bytes) = root.read(MOVES)? else { return Ok(None) };
        let lines = line::split(&bytes);
        FORMAT.check_header(MOVES, &lines)?;
        let mut trial = Self { is_over: root.stat(RECORDS)?.is_none(), ..Self::default() };
        for row in lines.into_iter().filter_map(Fields::checked) {
            trial.apply(row);
        }
        Ok(Some(trial))
    }

    /// There must be no other. It starts from the `real` records.
    pub fn begin(root: &Root, workflow: &str, profile: &str, real: &Journal) -> Result<()> {
        remove(&root.join(DIRECTORY)).map_err(Action::Remove.on(DIRECTORY))?;
        root.create_directory(DIRECTORY)?;
        root.replace(Path::new(RECORDS), |file| real.write_to(file))?;
        let mut rows = FORMAT.header().into_bytes();
        Writer::begin(&mut rows, "profile").text(workflow).text(profile).end();
        root.replace(Path::new(MOVES), |file| file.write_all(&rows))
    }

    /// From now on `root` sees the files as they would be after [`begin`](Self::begin).
    pub fn imagine_begun(root: &mut Root) {
        root.imagine(RECORDS, Seen::Moved(root.join(Journal::PATH)));
        root.imagine(DURATIONS, Seen::Nothing);
    }

    /// Before a task of the trial starts, for which flo is about to make the directories `made`, and
    /// which may leave files at the outputs `in_place` that no record tells of.
    pub fn note(root: &Root, made: &[&Path], in_place: &[&Path]) -> Result<()> {
        let mut rows = Vec::new();
        for (kind, paths) in [("made", made), ("in-place", in_place)] {
            paths.iter().for_each(|path| Writer::begin(&mut rows, kind).text(path).end());
        }
        if rows.is_empty() { Ok(()) } else { Self::append(root, &rows) }
    }

    pub(crate) fn append(root: &Root, rows: &[u8]) -> Result<()> {
        // Its loss must not leave a swap that can never be concluded.
        root.create_directory(DIRECTORY)?;
        let mut file = root.open_to_append(Path::new(MOVES))?;
        // Whoever wrote last may have been cut short.
        file.write_all(&[b"\n", rows].concat()).map_err(Action::Write.on(MOVES))
    }

    /// Where it keeps its own version of a file in `.flo/`.
    pub fn own(path: &Path) -> PathBuf {
        Path::new(DIRECTORY).join(path.strip_prefix(INTERNAL).unwrap_or(path))
    }

    pub fn profile(&self) -> &str {
        &self.profile
    }

    /// Whether a run of this workflow file with this profile goes on with it.
    pub fn is_of(&self, workflow: &str, profile: &str) -> bool {
        !self.is_over && self.workflow == workflow && self.profile == profile
    }

    pub fn claims(&self) -> Claims {
        let mut claims = Claims::default();
        self.swaps.iter().for_each(|plan| claims.add(plan.key(), &plan.sites));
        claims
    }

    /// The outputs that it has cleared for its own.
    pub fn outputs(&self) -> Vec<&Path> {
        self.swaps.iter().flat_map(|plan| &plan.sites).map(Site::path).collect()
    }

    /// Those whose real files are set aside.
    pub fn set_aside(&self) -> Vec<&Path> {
        let sites = self.swaps.iter().flat_map(|plan| &plan.sites);
        sites.filter(|site| site.has(Fate::Reserve)).map(Site::path).collect()
    }

    /// Removes what its tasks have made, and brings the real results back. It needs no workflow.
    pub fn end(self, root: &Root, swaps: &Swaps, files: &Files) -> Result<Ended> {
        let leavings = Leavings::of(&self, root)?;
        let (sites, outputs) = (leavings.sites(Some(files))?, leavings.into_outputs());
        let removed = sites.iter().map(|site| site.path().to_owned()).collect();
        let mut trashed = Vec::new();
        if !sites.is_empty() {
            let swap = swaps.begin(root, AttemptId::fresh(), None, sites)?;
            trashed.extend_from_slice(swap.trashed());
            let store = Store::of(root, files.meter().clone());
            let _no_result_depends_on_it = swap.commit_keeping(Salvage::of(&store, &outputs))?;
        }
        remove(&root.join(RECORDS)).map_err(Action::Remove.on(RECORDS))?;
        let Undone { restored, leftovers } = self.finish(root, files)?;
        trashed.extend(leftovers);
        Ok(Ended { profile: self.profile, removed, restored, trashed })
    }

    /// From now on `root` sees the files as they would be after [`end`](Self::end).
    pub fn imagine_ended(&self, root: &mut Root) -> Result<()> {
        let sites = Leavings::of(self, root)?.sites(None)?;
        sites.iter().flat_map(Site::moved).for_each(|path| root.imagine_gone(&path));
        for directory in self.made.iter().rev() {
            if root.list(&directory.to_string_lossy()).is_ok_and(|entries| entries.is_empty()) {
                root.imagine_gone(directory);
            }
        }
        self.swaps.iter().rev().try_for_each(|plan| plan.imagine_undone(root))
    }

    /// Goes on with an end that a kill has cut short.
    pub(crate) fn recover(root: &Root, files: &Files) -> Result<Undone> {
        match Self::load(root)? {
            Some(trial) if trial.is_over => trial.finish(root, files),
            Some(_) => Ok(Undone::default()),
            None => Ok(Undone { restored: Vec::new(), leftovers: swap::rescue(root, Area::Real)? }),
        }
    }

    fn finish(&self, root: &Root, files: &Files) -> Result<Undone> {
        for directory in self.made.iter().rev() {
            let _only_if_empty = fs::remove_dir(root.join(directory));
        }
        let mut all = Undone::default();
        for plan in self.swaps.iter().rev() {
            let undone = swap::bring_back(root, plan, files)?;
            all.restored.extend(undone.restored.into_iter().rev());
            all.leftovers.extend(undone.leftovers);
        }
        all.restored.reverse();
        all.leftovers.extend(swap::rescue(root, Area::Real)?);
        for directory in [Area::Real.path(), DIRECTORY.into()] {
            remove(&root.join(&directory)).map_err(Action::Remove.on(directory))?;
        }
        Ok(all)
    }

    /// `None` for a row that makes no sense.
    fn apply(&mut self, mut row: Fields<'_>) -> Option<()> {
        match row.raw()? {
            b"profile" => (self.workflow, self.profile) = (row.text()?.into(), row.text()?.into()),
            b"begin" => self.swaps.push(Plan::parse(AttemptId(row.hex()?), &mut row)?),
            b"made" => self.made.push(row.name()?.into_os_string().into()),
            b"in-place" => self.in_place.push(row.name()?.into_os_string().into()),
            _ => return None,
        }
        Some(())
    }
}
