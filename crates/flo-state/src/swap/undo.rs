//! Takes a swap back, from whatever point it has reached.

use std::ffi::OsStr;
use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use foldhash::HashSet;

use super::site::{Move, Stay};
use super::{Bin, Fate, Plan, Shelved, Site, force};
use crate::files::{is_flos_own, outline};
use crate::{Action, Error, Files, Kind, Result, Root};

/// What to do with the things that have appeared at a swap's sites.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Leftovers<'a> {
    /// The task with this key has just written them. They are kept until its next run.
    Partial(&'a str),
    /// Nobody watched, so they may be a person's.
    Trash,
    /// flo itself has just written them.
    Discard,
}

#[derive(Debug, Default, PartialEq, Eq)]
pub struct Undone {
    /// The sites that got files back.
    pub restored: Vec<PathBuf>,
    pub leftovers: Vec<Shelved>,
}

pub(super) fn undo(
    root: &Root,
    plan: &Plan,
    files: Option<&Files>,
    leftovers: Leftovers<'_>,
) -> Result<Undone> {
    let bin = match leftovers {
        Leftovers::Partial(task) => Bin::partial(task),
        Leftovers::Trash | Leftovers::Discard => Bin::in_trash_for(plan.attempt),
    };
    let undoing = Undoing { root, plan, files, leftovers, bin };
    let mut undone = Undone::default();
    // One site that cannot be mended must not keep the others from it.
    let results: Vec<_> =
        plan.sites.iter().rev().map(|site| undoing.site(site, &mut undone)).collect();
    results.into_iter().collect::<Result<()>>()?;
    if matches!(leftovers, Leftovers::Partial(_)) && !undone.leftovers.is_empty() {
        let _or_no_restart_takes_them = undoing.bin.sign(root, plan.attempt);
    }

    let fates = [Fate::Discard, Fate::Trash, Fate::Reserve];
    for bin in fates.into_iter().filter_map(|fate| plan.used_bin(fate)) {
        bin.remove_if_empty(root)?;
    }
    undone.restored.reverse();
    Ok(undone)
}

/// Brings back what a swap of a trial has set aside. Days may have passed, so only what is in the
/// way goes to the trash.
pub(crate) fn bring_back(root: &Root, plan: &Plan, files: &Files) -> Result<Undone> {
    let (leftovers, bin) = (Leftovers::Trash, Bin::new_in_trash());
    let undoing = Undoing { root, plan, files: Some(files), leftovers, bin };
    let mut undone = Undone::default();
    for site in &plan.sites {
        let (mut shelved, mut has_restored) = (Vec::new(), false);
        for step in site.moves.iter().rev().filter(|step| step.fate == Fate::Reserve) {
            if let Some(place) = plan.find(root, site, step)? {
                undoing.merge(site, step, &place, &mut shelved)?;
                has_restored = true;
            }
        }
        undone.restored.extend(has_restored.then(|| site.path().to_owned()));
        undone.leftovers.extend(Shelved::abridge(shelved, site));
    }
    plan.used_bin(Fate::Reserve).map_or(Ok(()), |bin| bin.remove_if_empty(root))?;
    Ok(undone)
}

struct Undoing<'a> {
    root: &'a Root,
    plan: &'a Plan,
    files: Option<&'a Files>,
    leftovers: Leftovers<'a>,
    bin: Bin,
}

impl Undoing<'_> {
    fn site(&self, site: &Site, undone: &mut Undone) -> Result<()> {
        let (mut away, mut at_home) = (Vec::new(), HashSet::default());
        for step in site.moves.iter().rev() {
            match self.plan.find(self.root, site, step)? {
                Some(place) => away.push((step, place)),
                None => drop(at_home.insert(&*step.name)),
            }
        }

        let mut shelved = Vec::new();
        for name in self.newcomers(site, &at_home)? {
            shelved.extend(self.take_away(site, name.as_os_str())?);
        }
        for (step, place) in &away {
            shelved.extend(self.put_back(site, step, place)?);
        }

        undone.restored.extend((!away.is_empty()).then(|| site.path().to_owned()));
        undone.leftovers.extend(Shelved::abridge(shelved, site));
        Ok(())
    }

    /// Takes one move back, and returns what had to make way.
    fn put_back(&self, site: &Site, step: &Move, place: &Path) -> Result<Option<Shelved>> {
        let (root, path) = (self.root, site.join(&step.name));
        let shelved = match root.lstat(&path)? {
            Some(_) => self.take_away(site, &step.name)?,
            None => None,
        };
        // A file that has waited for long is known by the stamp that it had there.
        let waiting = root.lstat(place)?.filter(|_| step.fate.keeps_for_later());
        let stamp = waiting.map_or(step.stamp, |stat| stat.stamp);
        let to = root.join(&path);
        let parent = to.parent().unwrap_or(&to);
        let own = step.is_in_own_directory.then_some(parent);
        fs::create_dir_all(parent)
            .and_then(|()| force::rename(&root.join(place), &to, own))
            .map_err(|cause| Error::Stranded { path: path.clone(), place: place.into(), cause })?;
        self.files.inspect(|files| files.note_move(root, &path, &stamp, &path));
        Ok(shelved)
    }

    /// The same, but a directory that meets another gives its files to that.
    fn merge(
        &self,
        site: &Site,
        step: &Move,
        place: &Path,
        shelved: &mut Vec<Shelved>,
    ) -> Result<()> {
        let is_directory = |path: &Path| {
            Ok::<_, Error>(self.root.lstat(path)?.is_some_and(|it| it.is_directory()))
        };
        if !(is_directory(place)? && is_directory(&site.join(&step.name))?) {
            shelved.extend(self.put_back(site, step, place)?);
            return Ok(());
        }
        for name in self.names_in(place, Path::new(""))? {
            let inner = Path::new(&step.name).join(&name).into_os_string().into();
            self.merge(site, &Move { name: inner, ..*step }, &place.join(name), shelved)?;
        }
        Ok(())
    }

    /// The names at a site that were not there when it was cleared. A new directory is one name.
    fn newcomers(&self, site: &Site, at_home: &HashSet<&OsStr>) -> Result<Vec<PathBuf>> {
        let (mut newcomers, mut ahead) = (Vec::new(), vec![PathBuf::new()]);
        while let Some(name) = ahead.pop() {
            let path = site.join(name.as_os_str());
            let Some(stat) = self.root.lstat(&path)? else { continue };
            match (site.stays.get(name.as_os_str()), stat.kind) {
                _ if at_home.contains(name.as_os_str())
                    || name.file_name().is_some_and(is_flos_own) => {}
                (Some(Stay::Whole), _) => {}
                // The files behind any other link are none of the site's.
                (Some(Stay::BehindLink(old)), Kind::Link) if !stat.stamp.was_written_since(old) => {
                    ahead.extend(self.names_in(&path, &name)?);
                }
                (Some(_), Kind::Directory) => ahead.extend(self.names_in(&path, &name)?),
                _ => newcomers.push(name),
            }
        }
        newcomers.sort();
        Ok(newcomers)
    }

    fn names_in(&self, directory: &Path, name: &Path) -> Result<Vec<PathBuf>> {
        let entries = match fs::read_dir(self.root.join(directory)) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(Vec::new()),
            other => other.map_err(Action::Read.on(directory))?,
        };
        let names = entries.map(|entry| entry.map(|entry| name.join(entry.file_name())));
        names.collect::<Result<_, _>>().map_err(Action::Read.on(directory))
    }

    fn take_away(&self, site: &Site, name: &OsStr) -> Result<Option<Shelved>> {
        let path = site.join(name);
        if self.leftovers != Leftovers::Discard && !self.is_untouched_copy(&path) {
            match self.bin.put(self.root, site, name, !name.is_empty()) {
                Ok(now_at) => return Ok(Some(Shelved::new(path, now_at, self.root))),
                // On a full disk the last good output matters more than a failed one.
                Err(error) if error.is_disk_full() && self.leftovers != Leftovers::Trash => {}
                Err(error) => return Err(error),
            }
        }
        force::remove(&self.root.join(&path)).map_err(Action::Remove.on(path)).map(|()| None)
    }

    fn is_untouched_copy(&self, path: &Path) -> bool {
        let now = || outline(self.root, path, &self.root.lstat(path).ok()??).ok();
        self.plan.copies.get(path).is_some_and(|&then| now() == Some(then))
    }
}
