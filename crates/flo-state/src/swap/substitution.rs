//! Lets other data stand at the paths of the user's own, for the time of one run.
//!
//! An original waits beside its path, where no `rm -r .flo` can reach it. What stands in is a copy,
//! so that a command can harm neither the original nor the substitute.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, Read};
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};

use flo_spec::Substitute;
use rustix::fs::OFlags;

use super::{Fate, Leftovers, Plan, Role, Site, Swap, Swaps};
use crate::files::{ORIGINAL_PREFIX, outline};
use crate::view::{Last, Seen};
use crate::{Action, AttemptId, Error, Files, Found, Kind, Meter, Result, Root, Walk, is_flos_own};

/// A signal is heeded after this many bytes.
const PIECE: u64 = 16 << 20;

impl Swaps {
    /// If that fails, it leaves all as it was. Undoing the swap is its only end.
    pub fn substitute<'a>(
        &'a self,
        root: &'a Root,
        substitutes: &[Substitute],
        files: &Files,
    ) -> Result<Swap<'a>> {
        let sites = substitutes.iter().map(|it| site(root, Path::new(it.original.as_str())));
        let plan =
            Plan::new(Role::Substitute, AttemptId::fresh(), None, sites.collect::<Result<_>>()?);
        let mut swap = self.carry_out(root, plan)?;
        swap.note_moves(files);
        match swap.fill(substitutes, files.meter()) {
            Ok(()) => Ok(swap),
            Err(error) => swap.undo(Some(files), Leftovers::Discard).and(Err(error)),
        }
    }
}

impl Swap<'_> {
    fn fill(&mut self, substitutes: &[Substitute], meter: &Meter) -> Result<()> {
        // A sample is often made of links into the real data.
        let mut before = self.root.try_clone()?;
        self.plan.imagine_undone(&mut before)?;
        let copier = Copier { from: &before, to: self.root, meter };
        for Substitute { original, substitute, .. } in substitutes {
            let (from, to) = (Path::new(substitute.as_str()), Path::new(original.as_str()));
            to.parent().map_or(Ok(()), |parent| self.root.create_directory(parent))?;
            copier.copy(from, to, true)?;
            let Some(lstat) = self.root.lstat(to)? else { continue };
            let outline = outline(self.root, to, &lstat)?;
            self.plan.copies.insert(to.to_owned(), outline);
            self.log.copy(self.root, &self.plan, to, outline)?;
        }
        Ok(())
    }
}

impl Root {
    /// From now on it sees the files as they would be during [`Swaps::substitute`].
    pub fn imagine_substitutes(&mut self, substitutes: &[Substitute]) {
        let place = |it: &Substitute| {
            self.path().join(self.locate(Path::new(it.substitute.as_str()), Last::Follow))
        };
        let places: Vec<_> = substitutes.iter().map(place).collect();
        for (Substitute { original, .. }, place) in substitutes.iter().zip(places) {
            self.imagine(original.as_str(), Seen::Copied(place));
        }
    }

    /// Fails if an original waits in `directory`. That is for when no swap is known to be pending.
    pub fn check_no_original_waits_in(&self, directory: &Path) -> Result<()> {
        for entry in fs::read_dir(self.join(directory)).into_iter().flatten().flatten() {
            if let Some(name) = entry.file_name().to_string_lossy().strip_prefix(ORIGINAL_PREFIX) {
                let path = directory.join(name);
                return Err(forsaken(path.strip_prefix(".").unwrap_or(&path)));
            }
        }
        Ok(())
    }
}

/// Where the original at `path` waits.
pub(super) fn beside(path: &Path) -> PathBuf {
    let mut name = OsString::from(ORIGINAL_PREFIX);
    name.push(path.file_name().unwrap_or_default());
    path.with_file_name(name)
}

fn site(root: &Root, path: &Path) -> Result<Site> {
    if root.lstat(beside(path))?.is_some() {
        return Err(forsaken(path));
    }
    Ok(root.lstat(path)?.map_or(Site::vacant(path), |it| Site::whole(path, &it, Fate::Beside)))
}

fn forsaken(path: &Path) -> Error {
    Error::Forsaken { path: path.to_owned(), place: beside(path) }
}

struct Copier<'a> {
    from: &'a Root,
    to: &'a Root,
    meter: &'a Meter,
}

impl Copier<'_> {
    fn copy(&self, from: &Path, to: &Path, is_top: bool) -> Result<()> {
        if !self.from.stat(from)?.is_some_and(|stat| stat.is_directory()) {
            return self.file(from, to);
        }
        fs::create_dir(self.to.join(to)).map_err(Action::Create.on(to))?;
        let is_users = |name: &_| !Path::new(name).file_name().is_some_and(is_flos_own);
        let found = Files::walk(self.from, from, Walk::Everything, is_users)?;
        found.iter().filter(|found| found.counts).try_for_each(|Found { name, stat, .. }| {
            self.entry(&from.join(&**name), &to.join(&**name), stat.kind, is_top)
        })
    }

    /// A link to a file becomes that file. A link to a directory of an original would lead into the
    /// copy, and so becomes that directory. Only `is_top` ones do, or there might be no end.
    fn entry(&self, from: &Path, to: &Path, kind: Kind, is_top: bool) -> Result<()> {
        match (kind, self.from.stat(from)?.map(|behind| behind.kind)) {
            (_, Some(Kind::File { .. })) => self.file(from, to),
            (Kind::Link, Some(Kind::Directory)) if is_top && self.from.is_imagined(from) => {
                self.copy(from, to, false)
            }
            (Kind::Link, _) => {
                let text = fs::read_link(self.from.join(from)).map_err(Action::Read.on(from))?;
                symlink(text, self.to.join(to)).map_err(Action::Create.on(to))
            }
            (Kind::Directory, _) => fs::create_dir(self.to.join(to)).map_err(Action::Create.on(to)),
            _ => Ok(()),
        }
    }

    /// The copy keeps the old date, so that any write to it shows.
    fn file(&self, from: &Path, to: &Path) -> Result<()> {
        let source = self.from.open_with(from, OFlags::RDONLY | OFlags::NONBLOCK);
        let source = File::from(source.map_err(Action::Read.on(from))?);
        let metadata = source.metadata().map_err(Action::Read.on(from))?;
        let progress = self.meter.begin(metadata.len());
        let copy = || -> io::Result<()> {
            let mut copy = File::create_new(self.to.join(to))?;
            copy.set_permissions(metadata.permissions())?;
            let mut copied = PIECE;
            while copied == PIECE {
                progress.may_go_on()?;
                copied = io::copy(&mut (&source).take(PIECE), &mut copy)?;
                progress.advance(copied);
            }
            copy.set_modified(metadata.modified()?)
        };
        copy().map_err(Action::Write.on(to))
    }
}
