//! Takes a swap back, from whatever point it has reached.

use std::ffi::OsStr;
use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use foldhash::HashSet;

use super::pending::Plan;
use super::site::Stay;
use super::{Bin, Fate, Shelved, Site, force};
use crate::files::is_flos_own;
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
        Leftovers::Trash | Leftovers::Discard => Bin::new_in_trash(),
    };
    let undoing = Undoing { root, plan, files, leftovers, bin };
    let mut undone = Undone::default();
    // One site that cannot be mended must not keep the others from it.
    let results: Vec<_> =
        plan.sites.iter().rev().map(|site| undoing.site(site, &mut undone)).collect();
    results.into_iter().collect::<Result<()>>()?;

    for fate in [Fate::Discard, Fate::Trash].into_iter().filter(|&fate| plan.uses(fate)) {
        plan.bin(fate).remove_if_empty(root)?;
    }
    undone.restored.reverse();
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
        // What is not in its bin has not left yet, or is back already.
        let (mut away, mut at_home) = (Vec::new(), HashSet::default());
        for step in site.moves.iter().rev() {
            match self.plan.bin(step.fate).find(self.root, &site.join(&step.name))? {
                Some(place) => away.push((step, place)),
                None => drop(at_home.insert(&*step.name)),
            }
        }

        let mut shelved = Vec::new();
        for name in self.newcomers(site, &at_home)? {
            shelved.extend(self.take_away(site, name.as_os_str())?);
        }
        for (step, place) in &away {
            let path = site.join(&step.name);
            if self.root.lstat(&path)?.is_some() {
                shelved.extend(self.take_away(site, &step.name)?);
            }
            let to = self.root.join(&path);
            let parent = to.parent().unwrap_or(&to);
            fs::create_dir_all(parent)
                .and_then(|()| {
                    force::rename(
                        &self.root.join(place),
                        &to,
                        step.is_in_own_directory.then_some(parent),
                    )
                })
                .map_err(|cause| Error::Stranded {
                    path: path.clone(),
                    place: place.clone(),
                    cause,
                })?;
            self.files.inspect(|files| files.note_move(self.root, &path, &step.stamp));
        }

        undone.restored.extend((!away.is_empty()).then(|| site.path().to_owned()));
        undone.leftovers.extend(Shelved::abridge(shelved, site));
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
        if self.leftovers != Leftovers::Discard {
            match self.bin.put(self.root, site, name, !name.is_empty()) {
                Ok(now_at) => return Ok(Some(Shelved::new(path, now_at, self.root))),
                // On a full disk the last good output matters more than a failed one.
                Err(error) if error.is_disk_full() && self.leftovers != Leftovers::Trash => {}
                Err(error) => return Err(error),
            }
        }
        force::remove(&self.root.join(&path)).map_err(Action::Remove.on(path)).map(|()| None)
    }
}
