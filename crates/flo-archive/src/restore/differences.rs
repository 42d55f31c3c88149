//! Finds where the project differs from an archive.

use std::collections::{BTreeSet, HashSet};
use std::fs;
use std::path::{Path, PathBuf};

use flo_state::{Content, Files, Journal, Kind, MadeLinks, Root, Stat};
use rustix::fs::Access;

use crate::unpack::{Blob, Contents, Member};
use crate::{Error, Result, name};

/// The names that must be cleared, and then given what the archive has at and below them. None is
/// below another, or behind a link that a restore may not follow.
pub(super) fn find(
    root: &Root,
    contents: &Contents,
    files: &Files,
    journal: &Journal,
) -> Result<Vec<PathBuf>> {
    let directories = &contents.manifest.directories;
    let mut comparison = Comparison {
        root,
        contents,
        files,
        made_links: journal.records().made_links(),
        declared: directories.iter().map(|it| &*it.name).collect(),
        outputs: directories.iter().filter(|it| it.is_output).map(|it| &*it.name).collect(),
        differing: BTreeSet::new(),
        sealed: HashSet::new(),
    };
    comparison.compare_members()?;
    comparison.find_newcomers()?;
    let units: BTreeSet<_> = comparison.differing.iter().map(|it| comparison.unit(it)).collect();
    let outermost = units.iter().filter(|unit| !name::parents(unit).any(|it| units.contains(it)));
    Ok(outermost.map(PathBuf::from).collect())
}

struct Comparison<'a> {
    root: &'a Root,
    contents: &'a Contents,
    files: &'a Files,
    made_links: MadeLinks,
    /// The declared directories, and those of them that are outputs.
    declared: HashSet<&'a Path>,
    outputs: HashSet<&'a Path>,
    differing: BTreeSet<PathBuf>,
    /// Links to directories that may be read through, but not written through.
    sealed: HashSet<&'a Path>,
}

impl<'a> Comparison<'a> {
    fn compare_members(&mut self) -> Result<()> {
        for (name, member) in &self.contents.members {
            if !self.is_doomed(name) && !self.matches(name, member)? {
                self.differing.insert(name.clone());
            }
        }
        Ok(())
    }

    fn matches(&mut self, name: &'a Path, member: &Member) -> Result<bool> {
        let Some(lstat) = self.root.lstat(name)? else { return Ok(false) };
        Ok(match (member, lstat.kind) {
            (Member::Link(text), _) => fs::read_link(self.root.join(name))
                .is_ok_and(|now| now.as_os_str() == text.as_os_str()),
            (Member::File(blob), Kind::Link) => {
                let behind = self.root.stat(name).ok().flatten();
                self.may_stand_in(name, &self.outputs)
                    && behind.is_some_and(|stat| self.holds(name, &stat, blob))
            }
            (Member::File(blob), _) => self.holds(name, &lstat, blob),
            (Member::Directory { .. }, Kind::Link) => self.matches_linked_directory(name)?,
            (Member::Directory { .. }, kind) => kind == Kind::Directory,
        })
    }

    fn matches_linked_directory(&mut self, link: &'a Path) -> Result<bool> {
        let behind = self.root.stat(link)?;
        let is_directory = behind.is_some_and(|stat| stat.is_directory());
        if self.is_written_through(link) {
            return if behind.is_some() {
                Ok(is_directory)
            } else {
                Err(Error::DeadLink(link.into()))
            };
        }
        self.sealed.insert(link);
        let counts_by_text =
            if self.declared.contains(link) { &self.outputs } else { &self.declared };
        Ok(is_directory && self.may_stand_in(link, counts_by_text))
    }

    /// Whether it is a link that the user put above a declared path.
    fn is_written_through(&self, link: &Path) -> bool {
        self.contents.manifest.above.contains(link) && !self.made_links.has(self.root, link)
    }

    /// Whether a link is as good as what it leads to. It is not if the restore may change that, nor
    /// in one of the directories in which it `counts_by_text`.
    fn may_stand_in(&self, link: &Path, counts_by_text: &HashSet<&Path>) -> bool {
        let real = self.root.join(link).canonicalize();
        real.is_ok_and(|real| !real.starts_with(self.root.path()))
            && !link.ancestors().skip(1).any(|parent| counts_by_text.contains(parent))
    }

    /// A file that cannot be read is not known to.
    fn holds(&self, name: &Path, stat: &Stat, blob: &Blob) -> bool {
        stat.kind == Kind::File { executable: blob.mode & 0o100 != 0 }
            && stat.stamp.size == blob.size
            && self.files.file(self.root, name, stat).ok() == Some(Content::File(blob.digest))
    }

    /// What is there now, counts, and was not there then.
    fn find_newcomers(&mut self) -> Result<()> {
        let Contents { manifest, members, .. } = self.contents;
        for directory in &manifest.directories {
            let top = &directory.name;
            let is_held = matches!(members.get(top), Some(Member::Directory { .. }));
            if !(is_held || top == Path::new("")) || self.is_doomed(top) {
                continue;
            }
            for (name, found) in directory.walk(self.root)? {
                // A pipe was left out, and holds no work.
                let is_spared =
                    found.stat.kind == Kind::Special || manifest.withheld.contains(&name);
                if !is_spared && !members.contains_key(&name) && !self.is_doomed(&name) {
                    self.differing.insert(name);
                }
            }
        }
        for name in manifest.missing.iter().filter(|name| !members.contains_key(*name)) {
            let is_barred =
                |it: &Path| self.root.join(it).is_symlink() && !self.is_written_through(it);
            if !name::parents(name).any(is_barred) && self.root.lstat(name)?.is_some() {
                self.differing.insert(name.clone());
            }
        }
        Ok(())
    }

    fn is_doomed(&self, name: &Path) -> bool {
        name.ancestors().any(|name| self.differing.contains(name))
    }

    /// What must be replaced to change `name`: no less than a sealed link, or than a directory that
    /// a task has made read-only.
    fn unit<'n>(&self, name: &'n Path) -> &'n Path {
        let name = name::parents(name).filter(|it| self.sealed.contains(it)).last().unwrap_or(name);
        let is_locked = |directory: &&Path| {
            let path = self.root.join(directory);
            directory.ancestors().any(|it| self.outputs.contains(it))
                && !path.is_symlink()
                && rustix::fs::access(path, Access::WRITE_OK).is_err()
        };
        name::parents(name).take_while(is_locked).last().unwrap_or(name)
    }
}
