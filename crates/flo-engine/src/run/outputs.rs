//! Finds what a task wrote: what appeared or changed under its `creates` while it ran.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use flo_spec::{Field, Key, PathId, TaskId};
use flo_state::{
    AttemptId, Bystanders, Content, Entry, Files, Found, Kind, Origin, Output, Result, Stat, Tree,
    Update, Walk,
};

use super::handover::Look;
use crate::{Failure, Project};

pub(super) struct WatchedOutputs<'a>(Vec<Watched<'a>>);

/// One output, as it was when the first command started.
struct Watched<'a> {
    project: &'a Project,
    task: TaskId,
    output: PathId,
    entry: Option<&'a Entry>,
    /// Whether what the entry has was left in place for the commands.
    is_kept: bool,
    lstat: Option<Stat>,
    /// If it was a directory.
    found: Vec<Found>,
}

impl<'a> WatchedOutputs<'a> {
    pub(super) fn before(
        project: &'a Project,
        task: TaskId,
        entry: Option<&'a Entry>,
    ) -> Result<Self> {
        let watch =
            |&output| Watched::new(project, task, output, entry, project.keeps_outputs(task));
        project.workflow[task].outputs.iter().map(watch).collect::<Result<_>>().map(Self)
    }

    /// As another process has handed them over.
    pub(super) fn inherit(
        project: &'a Project,
        task: TaskId,
        entry: Option<&'a Entry>,
        looks: Vec<Look>,
    ) -> Self {
        let (outputs, is_kept) =
            (project.workflow[task].outputs.iter(), project.keeps_outputs(task));
        let watched = outputs.zip(looks).map(|(&output, Look { stat: lstat, found, .. })| {
            Watched { project, task, output, entry, is_kept, lstat, found }
        });
        Self(watched.collect())
    }

    pub(super) fn hand_over(&self) -> Vec<Look> {
        self.0.iter().map(Watched::look).collect()
    }

    /// Whether all are there. Listing a directory makes NFS forget that it lacked a file.
    pub(super) fn have_appeared(&self) -> bool {
        self.0.iter().all(|watched| {
            let path = watched.project.root.join(watched.path());
            let relisted = || path.parent().and_then(|it| it.read_dir().ok()).map(Iterator::count);
            path.exists() || relisted().is_some() && path.exists()
        })
    }

    /// What is in the output directories and is not the task's.
    pub(super) fn bystanders(&self) -> Bystanders {
        let paths = self.0.iter().flat_map(|watched| {
            let scope = watched.project.scope(watched.task, watched.output);
            let others = watched.found.iter().filter(|found| watched.recorded_as(found).is_none());
            others.map(move |found| scope.join(&found.name).into_os_string().into_boxed_os_str())
        });
        let mut paths: Vec<_> = paths.collect();
        paths.sort_unstable();
        paths.into()
    }

    /// The directories that the task has never written to, each with the files that it has.
    pub(super) fn shared_directories(&self) -> impl Iterator<Item = (&'a str, Vec<PathBuf>)> {
        let unknown =
            self.0.iter().filter(|watched| watched.entry.is_none() && watched.recorded().is_none());
        let shared = unknown.map(|watched| {
            let files =
                watched.found.iter().filter(|found| found.counts && !found.stat.is_directory());
            (watched.path(), files.map(|found| PathBuf::from(&found.name)).collect::<Vec<_>>())
        });
        shared.filter(|(_, files)| !files.is_empty())
    }

    pub(super) fn after(self, attempt: AttemptId) -> Result<Vec<Output>, Failure> {
        let outputs = self.0.iter().enumerate().map(|(place, watched)| {
            watched.after(attempt)?.ok_or(watched.missing(Key::Creates.at(place)))
        });
        outputs.collect()
    }

    /// The same, less those that are missing.
    pub(super) fn present(self, attempt: AttemptId) -> Result<Vec<Output>> {
        self.0.iter().filter_map(|watched| watched.after(attempt).transpose()).collect()
    }
}

/// The outputs of other tasks that a task changes. Each is watched as if its creator had resumed.
pub(super) struct WatchedUpdates<'a>(Vec<Watched<'a>>);

impl<'a> WatchedUpdates<'a> {
    /// For each chain in which the task is an updater, the entry of the member before it.
    pub(super) fn bases(project: &Project, task: TaskId) -> Vec<Option<Entry>> {
        let chains = project.graph.chains_of(task).filter(|&(_, place)| place > 0);
        chains.map(|(chain, place)| project.entry(chain.members[place - 1])).collect()
    }

    pub(super) fn before(
        project: &'a Project,
        task: TaskId,
        bases: &'a [Option<Entry>],
    ) -> Result<Self> {
        let chains = project.graph.chains_of(task).filter(|&(_, place)| place > 0).zip(bases);
        let watched = chains.map(|((chain, _), base)| {
            Watched::new(project, chain.members[0], chain.output, base.as_ref(), true)
        });
        watched.collect::<Result<_>>().map(Self)
    }

    /// As another process has handed them over.
    pub(super) fn inherit(
        project: &'a Project,
        task: TaskId,
        bases: &'a [Option<Entry>],
        looks: Vec<Look>,
    ) -> Self {
        let chains = project.graph.chains_of(task).filter(|&(_, place)| place > 0).zip(bases);
        let watched =
            chains.zip(looks).map(|(((chain, _), base), Look { stat: lstat, found, .. })| {
                let (task, output, entry) = (chain.members[0], chain.output, base.as_ref());
                Watched { project, task, output, entry, is_kept: true, lstat, found }
            });
        Self(watched.collect())
    }

    pub(super) fn hand_over(&self) -> Vec<Look> {
        self.0.iter().map(Watched::look).collect()
    }

    /// Adds what the task has left to `outputs`, and returns what it had found.
    pub(super) fn after(
        self,
        attempt: AttemptId,
        outputs: &mut Vec<Output>,
    ) -> Result<Vec<Update>, Failure> {
        let mut updates = Vec::new();
        for watched in &self.0 {
            let left = watched.after(attempt)?.ok_or(watched.missing(Key::Updates.at(0)))?;
            let before = watched.entry.and_then(|entry| entry.last_success.as_ref());
            let Some((before, found)) = before.zip(watched.recorded()) else { continue };
            updates.push(Update {
                path: left.path.clone(),
                found: found.content.clone(),
                follows: before.attempt,
            });
            outputs.push(Output { origin: found.origin, is_adopted: found.is_adopted, ..left });
        }
        Ok(updates)
    }
}

impl<'a> Watched<'a> {
    fn new(
        project: &'a Project,
        task: TaskId,
        output: PathId,
        entry: Option<&'a Entry>,
        is_kept: bool,
    ) -> Result<Self> {
        let lstat = project.root.lstat(project.path(output))?;
        let mut watched = Self { project, task, output, entry, is_kept, lstat, found: Vec::new() };
        if lstat.is_some_and(|lstat| !lstat.is_file()) {
            watched.found = watched.walk()?;
        }
        Ok(watched)
    }

    fn look(&self) -> Look {
        Look { path: self.path().into(), stat: self.lstat, found: self.found.clone() }
    }

    fn missing(&self, field: Field) -> Failure {
        Failure::MissingOutput { output: self.output, field }
    }

    fn after(&self, attempt: AttemptId) -> Result<Option<Output>> {
        let (Project { root, files, .. }, path) = (self.project, self.path());
        let Some(lstat) = root.lstat(path)? else { return Ok(None) };
        let stat = if lstat.kind == Kind::Link { root.stat(path)? } else { Some(lstat) };
        let (content, is_adopted) = match stat {
            None => return Ok(None),
            Some(stat) if stat.is_directory() => self.written_in_directory()?,
            Some(stat) if stat.is_file() => {
                let content = files.file(root, Path::new(path), &stat)?;
                let is_adopted =
                    stat == lstat && self.is_as_before(&lstat) && !self.was_own(&content);
                (content, is_adopted)
            }
            Some(_) => (Content::Special, false),
        };
        let content = if content.is_empty_file() { Content::Marker(attempt) } else { content };
        let output = Output { path: path.into(), content, origin: self.origin(&lstat), is_adopted };
        Ok(Some(output).filter(|output| !output.content.is_absent()))
    }

    fn origin(&self, lstat: &Stat) -> Origin {
        let made = match lstat.kind {
            Kind::Link => {
                Files::link_target(&self.project.root, Path::new(self.path())).map(Origin::Linked)
            }
            _ => None,
        };
        let made = made.unwrap_or(Origin::Made);
        let was_made = self.recorded().is_some_and(|old| old.origin == made);
        if lstat.is_file() || was_made || !self.is_as_before(lstat) { made } else { Origin::Filled }
    }

    /// Whether the thing at the path is the one that was there. Of a directory, the files may differ.
    fn is_as_before(&self, lstat: &Stat) -> bool {
        self.lstat.is_some_and(|before| match lstat.kind {
            Kind::Directory | Kind::Special => before.kind == lstat.kind,
            Kind::File { .. } | Kind::Link => !lstat.stamp.was_written_since(&before.stamp),
        })
    }

    fn was_own(&self, file: &Content) -> bool {
        self.recorded().is_some_and(|old| !old.is_adopted && old.content == *file)
    }

    /// The task's entries, and whether it has some that flo did not see it write.
    fn written_in_directory(&self) -> Result<(Content, bool)> {
        let Self { project, task, output, .. } = *self;
        let scope = project.scope(task, output);
        let contents =
            |found: &[Found]| project.files.entries(&project.root, scope.directory, found);
        let (new, old): (Vec<_>, Vec<_>) =
            self.walk()?.into_iter().partition(|found| self.is_new(found));

        // What it wrote last time, and left as it was, is still its own. So is, most likely, what
        // has appeared since an attempt that it may have resumed.
        let keeps = self.is_kept;
        let was_adopted = self.recorded().is_some_and(|old| old.is_adopted);
        let bystanders = self.entry.and_then(|entry| entry.bystanders.as_ref()).filter(|_| keeps);
        let is_resumed = |name: &_| bystanders.is_some_and(|others| !scope.is_among(name, others));
        let last = self.last_tree().filter(|_| keeps || !was_adopted);
        let last = |name: &_| last.and_then(|tree| tree.get(name));

        let old =
            old.into_iter().filter(|found| last(&found.name).is_some() || is_resumed(&found.name));
        let mut entries = contents(&old.collect::<Vec<_>>())?;
        let mut is_adopted = false;
        entries.retain(|entry| {
            let is_unchanged = last(&entry.name) == Some(&entry.content);
            let is_own = is_unchanged || is_resumed(&entry.name);
            is_adopted |=
                is_own && (was_adopted || !is_unchanged) && entry.content != Content::Subdirectory;
            is_own
        });
        entries.extend(contents(&new)?);
        entries.sort_by(|a, b| a.name.cmp(&b.name));
        Ok((Content::Directory(Arc::new(Tree::new(entries))), is_adopted))
    }

    fn is_new(&self, found: &Found) -> bool {
        match self.found.binary_search_by(|old| old.name.cmp(&found.name)) {
            Err(_) => true,
            Ok(place) if found.stat.is_directory() => !self.found[place].stat.is_directory(),
            Ok(place) => found.stat.stamp.was_written_since(&self.found[place].stat.stamp),
        }
    }

    /// What could be the task's.
    fn walk(&self) -> Result<Vec<Found>> {
        let Self { project, task, output, .. } = *self;
        let mut found = project.walk(&project.scope(task, output), Walk::Output)?;
        found.retain(|found| !project.is_source_in(task, output, &found.name, false));
        Ok(found)
    }

    fn recorded_as(&self, found: &Found) -> Option<&'a Content> {
        self.last_tree()?.get(&found.name)
    }

    fn last_tree(&self) -> Option<&'a Arc<Tree>> {
        self.recorded()?.content.as_tree()
    }

    fn recorded(&self) -> Option<&'a Output> {
        let record = self.entry.and_then(|entry| entry.last_success.as_ref());
        self.project.recorded_output(record, self.output)
    }

    fn path(&self) -> &'a str {
        self.project.path(self.output)
    }
}
