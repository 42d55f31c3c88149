//! Decides what becomes of the files at a task's outputs, when it runs again or is cleaned.
//!
//! flo destroys only what a task wrote, unchanged since. Whatever else must make way goes to the
//! trash, and what need not make way stays.

mod directory;
mod link;

use std::path::Path;

use flo_spec::{PathId, TaskId};
use flo_state::{Content, Entry, Fate, Kind, Origin, Output, Result, Site, Stat};

use crate::Project;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Purpose {
    Rerun,
    /// A rerun with `keep: true`, for which only a person's work makes way.
    Resume,
    Clean,
    /// A trial's first run into an output, before which all that may be a real result is set aside.
    Trial,
}

/// One output of a task, with what is known of it.
pub(crate) struct Disposal<'a> {
    project: &'a Project,
    task: TaskId,
    output: PathId,
    entry: Option<&'a Entry>,
    purpose: Purpose,
    /// What is about to take its place, if that is known.
    arriving: Option<&'a Output>,
}

/// How a file relates to the record.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Standing {
    /// As the record has it.
    Unchanged,
    /// Edited, or unknown.
    Other,
}

impl Project {
    /// What is to happen at each of a task's outputs.
    pub(crate) fn sites(
        &self,
        task: TaskId,
        entry: Option<&Entry>,
        purpose: Purpose,
    ) -> Result<Vec<Site>> {
        self.sites_for(task, entry, purpose, &[])
    }

    /// The same, with room for each file of the outputs that are `arriving`.
    pub(crate) fn sites_for(
        &self,
        task: TaskId,
        entry: Option<&Entry>,
        purpose: Purpose,
        arriving: &[Output],
    ) -> Result<Vec<Site>> {
        let mut sites = Vec::new();
        for (place, &output) in self.workflow[task].outputs.iter().enumerate() {
            let is_taken =
                || self.trial.as_ref().is_some_and(|it| it.has_output(self.path(output)));
            let purpose =
                if purpose == Purpose::Trial && is_taken() { Purpose::Rerun } else { purpose };
            let arriving = arriving.get(place);
            Disposal { project: self, task, output, entry, purpose, arriving }
                .add_sites(&mut sites)?;
        }
        Ok(sites)
    }

    /// Whether `path` is the root, or a directory above it.
    pub(crate) fn holds_root(&self, path: &Path) -> bool {
        self.root.join(path).canonicalize().is_ok_and(|real| self.root.path().starts_with(real))
    }
}

impl<'a> Disposal<'a> {
    fn add_sites(&self, sites: &mut Vec<Site>) -> Result<()> {
        let path = self.path();
        let Some(lstat) = self.project.root.lstat(path)? else {
            sites.push(Site::vacant(path));
            return Ok(());
        };
        match lstat.kind {
            Kind::Link => sites.extend(self.link(&lstat)?),
            Kind::Directory => sites.push(self.directory(&lstat)?),
            _ if path == self.project.key(self.task).workflow => {
                sites.push(Site::whole(path, &lstat, Fate::Stay));
            }
            _ => sites.push(Site::whole(path, &lstat, self.fate_of_file(&lstat, Origin::Made)?)),
        }
        Ok(())
    }

    /// Of what the output's path leads to, if the task would have come to write it in that way.
    fn fate_of_file(&self, stat: &Stat, origin: Origin) -> Result<Fate> {
        let recorded = self.recorded().filter(|recorded| recorded.origin == origin);
        if !stat.is_file() {
            // A device or a pipe is there to be written to, unless the task itself made it.
            let is_own = recorded
                .is_some_and(|old| old.content == Content::Special && origin == Origin::Made);
            return Ok(if is_own { self.fate(Standing::Unchanged) } else { Fate::Stay });
        }
        let Project { root, files, .. } = self.project;
        let is_unchanged = match recorded.map(|recorded| &recorded.content) {
            Some(Content::Marker(_)) => stat.stamp.size == 0,
            Some(old @ Content::File(_)) => files.file(root, self.path(), stat)? == *old,
            _ => false,
        };
        Ok(self.fate(Standing::of(is_unchanged)))
    }

    /// Of something that stands where the task writes.
    fn fate(&self, standing: Standing) -> Fate {
        let is_unchanged = standing == Standing::Unchanged;
        match self.purpose {
            Purpose::Trial => Fate::Reserve,
            Purpose::Resume if is_unchanged || self.entry.is_some_and(|it| it.unfinished) => {
                Fate::Stay
            }
            _ if is_unchanged && !self.is_adopted() => Fate::Discard,
            _ => Fate::Trash,
        }
    }

    fn is_adopted(&self) -> bool {
        self.recorded().is_some_and(|recorded| recorded.is_adopted)
    }

    fn recorded(&self) -> Option<&'a Output> {
        let record = self.entry.and_then(|entry| entry.last_success.as_ref());
        self.project.recorded_output(record, self.output)
    }

    fn path(&self) -> &'a Path {
        Path::new(self.project.path(self.output))
    }
}

impl Standing {
    fn of(is_unchanged: bool) -> Self {
        if is_unchanged { Self::Unchanged } else { Self::Other }
    }
}
