//! What the tasks of a trial have left at their outputs, going by its records alone.
//!
//! As ever, flo destroys only what a task wrote, unchanged since.

use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::path::Path;

use foldhash::HashMap;

use super::Trial;
use crate::{
    Content, Fate, Files, Found, Journal, Kind, Origin, Output, Result, Root, Site, Stat, Tree,
    Walk,
};

pub(super) struct Leavings<'a> {
    trial: &'a Trial,
    root: &'a Root,
    /// By their paths. Each member of a chain has its own account of the same output.
    outputs: BTreeMap<Box<str>, Vec<Output>>,
    /// As each was when the trial first cleared it.
    cleared: HashMap<&'a Path, &'a Site>,
}

impl<'a> Leavings<'a> {
    pub(super) fn of(trial: &'a Trial, root: &'a Root) -> Result<Self> {
        let journal = Journal::load_of_trial(root)?;
        let records = journal.records();
        let mut outputs: BTreeMap<_, Vec<_>> = BTreeMap::new();
        let successes = trial.swaps.iter().filter_map(|plan| records.last_success(plan.key()?));
        for output in successes.flat_map(|record| record.outputs) {
            outputs.entry(output.path.clone()).or_default().push(output);
        }
        let sites = trial.swaps.iter().rev().flat_map(|plan| &plan.sites);
        let cleared = sites.map(|site| (site.path(), site)).collect();
        Ok(Self { trial, root, outputs, cleared })
    }

    /// Those with something to move. Without `files` nothing is read, and all of that is trash.
    pub(super) fn sites(&self, files: Option<&Files>) -> Result<Vec<Site>> {
        let mut sites = Vec::new();
        for (path, accounts) in &self.outputs {
            sites.extend(self.site(Path::new(&**path), accounts, files)?.filter(Site::has_moves));
        }
        Ok(sites)
    }

    /// Those of which there is just one account.
    pub(super) fn into_outputs(self) -> Vec<Output> {
        self.outputs.into_values().filter(|accounts| accounts.len() == 1).flatten().collect()
    }

    fn site(
        &self,
        path: &Path,
        accounts: &[Output],
        files: Option<&Files>,
    ) -> Result<Option<Site>> {
        let root = self.root;
        let Some(lstat) = root.lstat(path)? else { return Ok(None) };
        if lstat.kind == Kind::Link && accounts.iter().all(|it| it.origin != Origin::Filled) {
            let origin = Files::link_target(root, path).map(Origin::Linked);
            let fate = fate(accounts, |it| Some(it.origin) == origin);
            return Ok(Some(Site::whole(path, &lstat, fate)));
        }
        let Some(stat) = root.stat(path)? else { return Ok(None) };
        let content = match stat.kind {
            Kind::Directory => return self.directory(path, &lstat, accounts, files).map(Some),
            Kind::File { .. } => files.map(|files| files.file(root, path, &stat)).transpose()?,
            _ if accounts.iter().any(|it| it.origin == Origin::Filled) => return Ok(None),
            _ => Some(Content::Special),
        };
        let fate = fate(accounts, |it| match it.content {
            Content::Marker(_) => stat.stamp.size == 0,
            _ => Some(&it.content) == content.as_ref(),
        });
        // A link that the user made stays.
        let target = (lstat.kind == Kind::Link).then(|| root.real_path(path));
        Ok(Some(Site::whole(target.as_deref().unwrap_or(path), &stat, fate)))
    }

    fn directory(
        &self,
        path: &Path,
        lstat: &Stat,
        accounts: &[Output],
        files: Option<&Files>,
    ) -> Result<Site> {
        let inside = |name: &OsStr| path.strip_prefix(".").unwrap_or(path).join(name);
        let is_output =
            |name: &OsStr| inside(name).to_str().is_some_and(|it| self.outputs.contains_key(it));
        let found = Files::walk(self.root, path, Walk::Output, |name| !is_output(name))?;

        let is_written = |found: &&Found| accounts.iter().any(|it| entry(it, found).is_some());
        let written: Vec<_> = found.iter().filter(is_written).cloned().collect();
        let now = files.map(|files| files.entries(self.root, path, &written)).transpose()?;
        let now = Tree::new(now.unwrap_or_default());

        let was_there =
            |name: &OsStr| self.cleared.get(path).is_some_and(|it| it.stays(name.as_ref()));
        let is_in_place = self.trial.in_place.iter().any(|it| it == path);
        let judge = |found: &Found| {
            let is_unchanged =
                |it: &Output| entry(it, found).is_some_and(|it| Some(it) == now.get(&found.name));
            match (is_written(&found), was_there(&found.name)) {
                // The originals are back, so this is a copy that a task has made of one.
                (_, false) if found.is_original() => Fate::Trash,
                _ if is_output(&found.name) || found.is_flos_own() => Fate::Stay,
                (true, false) => fate(accounts, is_unchanged),
                // A person's file, which a task has written to.
                (true, true) if !found.stat.is_directory() => Fate::Trash,
                // It may be half of a task's work, which must not pass for a real result.
                (false, false) if is_in_place => Fate::Trash,
                _ => Fate::Stay,
            }
        };
        let fates: Vec<_> = found.iter().map(|found| (found, judge(found))).collect();
        let own = if was_there(OsStr::new("")) { Fate::Stay } else { Fate::Discard };
        Ok(Site::directory(path, lstat, own, &fates))
    }
}

fn fate(accounts: &[Output], is_unchanged: impl Fn(&Output) -> bool) -> Fate {
    let is_own = accounts.iter().any(|it| !it.is_adopted && is_unchanged(it));
    if is_own { Fate::Discard } else { Fate::Trash }
}

fn entry<'a>(directory: &'a Output, found: &Found) -> Option<&'a Content> {
    directory.content.as_tree()?.get(&found.name)
}
