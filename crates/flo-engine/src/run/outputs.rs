//! Finds what a task wrote: what appeared or changed under its `creates` while it ran.

use std::path::Path;
use std::sync::Arc;

use flo_spec::{PathId, TaskId};
use flo_state::{Content, Found, MarkerId, Output, Record, Result, Tree};

use crate::{Failure, Project};

pub(super) struct WatchedOutputs<'a> {
    project: &'a Project,
    task: TaskId,
    last: Option<&'a Record>,
    /// For each output, what it held if it was a directory.
    before: Vec<Vec<Found>>,
}

impl<'a> WatchedOutputs<'a> {
    pub(super) fn before(
        project: &'a Project,
        task: TaskId,
        last: Option<&'a Record>,
    ) -> Result<Self> {
        let outputs = project.workflow[task].outputs.iter();
        let before = outputs.map(|&output| project.walk(&project.scope(task, output)));
        Ok(Self { project, task, last, before: before.collect::<Result<_>>()? })
    }

    pub(super) fn after(self) -> Result<Vec<Output>, Failure> {
        let Project { root, files, workflow, .. } = self.project;
        let mut outputs = Vec::new();
        for (place, &output) in workflow[self.task].outputs.iter().enumerate() {
            let path = self.project.path(output);
            let content = match root.stat(path)? {
                None => Content::Absent,
                Some(stat) if stat.is_directory() => {
                    self.written_in(output, &self.before[place])?
                }
                Some(stat) if stat.is_file() => files.file(root, Path::new(path), &stat)?,
                Some(_) => Content::Special,
            };
            let content = match content {
                Content::Absent => return Err(Failure::MissingOutput { output: place }),
                empty if empty.is_empty_file() => Content::Marker(MarkerId::fresh()),
                other => other,
            };
            outputs.push(Output { path: path.into(), content });
        }
        Ok(outputs)
    }

    /// What the task wrote last time, and left as it was, is still its own.
    fn written_in(&self, directory: PathId, before: &[Found]) -> Result<Content> {
        let Project { root, files, .. } = self.project;
        let scope = self.project.scope(self.task, directory);
        let last = self.last.and_then(|last| last.output(self.project.path(directory)));
        let last = last.and_then(|output| output.content.as_tree());
        let recorded = |found: &Found| last.and_then(|tree| tree.get(&found.name));

        let is_new = |found: &Found| match before.binary_search_by(|old| old.name.cmp(&found.name))
        {
            Err(_) => true,
            Ok(place) if found.stat.is_directory() => !before[place].stat.is_directory(),
            Ok(place) => found.stat.stamp.was_written_since(&before[place].stat.stamp),
        };
        let (new, mut old): (Vec<_>, Vec<_>) =
            self.project.walk(&scope)?.into_iter().partition(is_new);
        old.retain(|found| recorded(found).is_some());

        let mut entries = files.entries(root, scope.directory, &old)?;
        entries.retain(|entry| last.and_then(|tree| tree.get(&entry.name)) == Some(&entry.content));
        entries.extend(files.entries(root, scope.directory, &new)?);
        entries.sort_by(|a, b| a.name.cmp(&b.name));
        Ok(Content::Directory(Arc::new(Tree::new(entries))))
    }
}
