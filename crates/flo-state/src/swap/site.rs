//! What is to happen to everything at one path.

use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use foldhash::{HashMap, HashSet};

use crate::{Found, Kind, Stamp, Stat};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fate {
    Stay,
    /// Set aside, and destroyed at the commit. Only for what a task wrote, unchanged since.
    Discard,
    Trash,
    /// Set aside until the trial ends.
    Reserve,
    /// Given another name in its directory, until the swap is undone.
    Beside,
}

impl Fate {
    /// Whether the thing is meant to come back.
    pub(super) fn keeps_for_later(self) -> bool {
        matches!(self, Self::Reserve | Self::Beside)
    }
}

/// Names in it are relative to its path, and the empty name is the path itself.
#[derive(Debug, PartialEq, Eq)]
pub struct Site {
    path: PathBuf,
    /// A file goes before the directory that holds it.
    pub(super) moves: Vec<Move>,
    pub(super) stays: BTreeMap<Box<OsStr>, Stay>,
}

#[derive(Debug, PartialEq, Eq)]
pub(super) struct Move {
    pub(super) name: Box<OsStr>,
    pub(super) fate: Fate,
    pub(super) stamp: Stamp,
    /// Whether a task made the directory around it, so that flo may lift its write protection.
    pub(super) is_in_own_directory: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Stay {
    /// With whatever is in it.
    Whole,
    /// A directory whose entries have fates of their own.
    Directory,
    /// The same, behind the link that has this stamp.
    BehindLink(Stamp),
}

impl Site {
    /// Nothing is there yet.
    pub fn vacant(path: impl Into<PathBuf>) -> Self {
        Self { path: path.into(), moves: Vec::new(), stays: BTreeMap::new() }
    }

    /// A file, a link, or a directory with all in it. `lstat` is of `path`.
    pub fn whole(path: impl Into<PathBuf>, lstat: &Stat, fate: Fate) -> Self {
        let mut site = Self::vacant(path);
        site.add(OsStr::new(""), lstat, fate, Stay::Whole, false);
        site
    }

    /// A directory, or a link to one, with a fate for each thing that a walk found in it. A
    /// directory stays if anything in it does, and otherwise goes in one move.
    pub fn directory(
        path: impl Into<PathBuf>,
        lstat: &Stat,
        fate: Fate,
        entries: &[(&Found, Fate)],
    ) -> Self {
        let is_link = lstat.kind == Kind::Link;
        let top = Found { name: OsStr::new("").into(), stat: *lstat, is_link, counts: true };
        let top = (&top, if is_link { Fate::Stay } else { fate });
        let all = || std::iter::once(&top).chain(entries);

        let mut held = HashSet::default();
        for (found, _) in all().filter(|(_, fate)| *fate == Fate::Stay) {
            Path::new(&found.name).ancestors().take_while(|&name| held.insert(name)).count();
        }

        // For each directory: the fate that it was given, and the one that it has.
        let mut directories = HashMap::default();
        let mut site = Self::vacant(path);
        for &(found, given) in all() {
            let name = Path::new(&found.name);
            let (parent_given, parent_fate) = name
                .parent()
                .and_then(|p| directories.get(p).copied())
                .unwrap_or((Fate::Stay, Fate::Stay));
            let fate = match (held.contains(name), parent_fate) {
                (true, _) => Fate::Stay,
                (false, Fate::Trash) => Fate::Trash,
                (false, _) => given,
            };
            let stay = match found.stat.kind {
                Kind::Link if name == "" => Stay::BehindLink(found.stat.stamp),
                Kind::Directory if found.counts => Stay::Directory,
                _ => Stay::Whole,
            };
            if stay != Stay::Whole {
                directories.insert(name, (given, fate));
            }
            if fate == Fate::Stay || fate != parent_fate {
                site.add(&found.name, &found.stat, fate, stay, parent_given != Fate::Stay);
            }
        }
        site.moves.reverse();
        site
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Whether anything is to be moved.
    pub fn has_moves(&self) -> bool {
        !self.moves.is_empty()
    }

    /// Whether anything is to be moved with this fate.
    pub fn has(&self, fate: Fate) -> bool {
        self.moves.iter().any(|step| step.fate == fate)
    }

    /// Lets all that is to be moved go to the trash.
    pub fn spare(&mut self) {
        // One bin cannot take a directory after something from inside it.
        let names: HashSet<_> = self.moves.iter().map(|it| PathBuf::from(&it.name)).collect();
        self.moves
            .retain(|it| !Path::new(&it.name).ancestors().skip(1).any(|it| names.contains(it)));
        self.moves.iter_mut().for_each(|step| step.fate = Fate::Trash);
    }

    pub(crate) fn moved(&self) -> impl Iterator<Item = PathBuf> {
        self.moves.iter().map(|step| self.join(&step.name))
    }

    /// Whether the thing called `name` is to be left where it is.
    pub(crate) fn stays(&self, name: &Path) -> bool {
        let is_whole = |above: &Path| self.stays.get(above.as_os_str()) == Some(&Stay::Whole);
        self.stays.contains_key(name.as_os_str()) || name.ancestors().any(is_whole)
    }

    pub(super) fn join(&self, name: &OsStr) -> PathBuf {
        match (name.is_empty(), self.path == Path::new(".")) {
            (true, _) => self.path.clone(),
            (false, true) => name.into(),
            (false, false) => self.path.join(name),
        }
    }

    fn add(
        &mut self,
        name: &OsStr,
        stat: &Stat,
        fate: Fate,
        stay: Stay,
        is_in_own_directory: bool,
    ) {
        match fate {
            Fate::Stay => drop(self.stays.insert(name.into(), stay)),
            _ => self.moves.push(Move {
                name: name.into(),
                fate,
                stamp: stat.stamp,
                is_in_own_directory,
            }),
        }
    }
}
