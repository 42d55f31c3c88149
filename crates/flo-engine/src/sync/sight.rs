//! What a task's inputs and outputs hold now.

use std::path::Path;
use std::sync::Arc;

use flo_graph::Owner;
use flo_spec::{PathId, TaskId};
use flo_state::{AttemptId, Content, Found, Kind, Result, Stat, Tree, Walk};

use super::survey::Survey;
use crate::Project;
use crate::project::Scope;

#[derive(Clone, Copy)]
pub(crate) struct Sight<'a> {
    pub(crate) project: &'a Project,
    /// Answers from when the project was opened. They hold only until a command has run.
    survey: Option<&'a Survey<'a>>,
}

/// Content, with the stamps that show whether it has been touched by the next look.
#[derive(Debug)]
pub(crate) struct Seen {
    pub(crate) content: Content,
    pub(crate) stat: Option<Stat>,
    /// For a directory.
    pub(crate) found: Vec<Found>,
}

impl<'a> Sight<'a> {
    pub(crate) fn fresh(project: &'a Project) -> Self {
        Self { project, survey: None }
    }

    pub(super) fn surveyed(project: &'a Project, survey: &'a Survey<'a>) -> Self {
        Self { project, survey: Some(survey) }
    }

    /// Whether an input is missing, found out without reading it.
    pub(crate) fn is_missing(&self, input: PathId) -> Result<bool> {
        Ok(self.stat(input)?.is_none() && !self.project.graph.holds_outputs(input))
    }

    pub(crate) fn input(&self, task: TaskId, input: PathId) -> Result<Content> {
        match self.survey.and_then(|survey| survey.input(self.project, task, input)) {
            Some(content) => Ok(content.clone()),
            None => Ok(self.see_input(task, input)?.content),
        }
    }

    pub(crate) fn forgotten_input(&self, path: &str) -> Result<Content> {
        match self.survey.and_then(|survey| survey.forgotten_input(path)) {
            Some(content) => Ok(content.clone()),
            None => Ok(self.see_forgotten_input(path)?.content),
        }
    }

    /// Of a directory, only the entries that `recorded` has: other files are not the task's.
    pub(crate) fn output(
        &self,
        task: TaskId,
        output: PathId,
        recorded: &Content,
    ) -> Result<Content> {
        if let Some(content) = self.survey.and_then(|survey| survey.file(output)) {
            return Ok(content.clone());
        }
        let stat = self.stat(output)?;
        if !stat.is_some_and(|stat| stat.is_directory()) {
            return self.file(output, stat);
        }
        let scope = self.project.scope(task, output);
        let mut found = self.project.walk(&scope, Walk::Output)?;
        found.retain(|found| found.counts);
        if let Some(written) = recorded.as_tree().filter(|tree| tree.entries().is_some()) {
            found.retain(|found| written.get(&found.name).is_some_and(Content::counts));
        }
        let entries = self.project.files.entries(&self.project.root, scope.directory, &found)?;
        Ok(Content::Directory(Arc::new(Tree::new(entries))))
    }

    pub(crate) fn see_input(&self, task: TaskId, input: PathId) -> Result<Seen> {
        let stat = self.stat(input)?;
        if self.is_directory(input, stat) {
            let scope = self.project.scope(task, input);
            let found = self.project.walk(&scope, Walk::Input)?;
            return Ok(Seen { content: self.input_tree(&scope, &found)?, stat, found });
        }
        Ok(Seen { content: self.file(input, stat)?, stat, found: Vec::new() })
    }

    /// Only a regular file can be one.
    pub(crate) fn see_forgotten_input(&self, path: &str) -> Result<Seen> {
        let stat = self.project.root.stat(path)?.filter(Stat::is_file);
        Ok(Seen { content: self.or_marker(self.plain(path, stat)?, path), stat, found: Vec::new() })
    }

    /// A directory that tasks create files in is empty until it exists.
    pub(super) fn is_directory(&self, path: PathId, stat: Option<Stat>) -> bool {
        stat.map_or_else(|| self.project.graph.holds_outputs(path), |stat| stat.is_directory())
    }

    pub(super) fn stat(&self, path: PathId) -> Result<Option<Stat>> {
        let first_look = self.survey.and_then(|_| self.project.first_look.get(path));
        match first_look {
            Some(stat) if stat.kind != Kind::Link => Ok(Some(stat)),
            _ => self.project.root.stat(self.project.path(path)),
        }
    }

    /// The content of anything but a directory.
    pub(super) fn file(&self, path: PathId, stat: Option<Stat>) -> Result<Content> {
        let Project { graph, .. } = self.project;
        let content = self.plain(self.project.path(path), stat)?;
        if !content.is_empty_file() {
            return Ok(content);
        }
        Ok(match graph.owner(path) {
            // Through a link, a marker has another name than the one that its record has.
            Some(owner) if graph.is_output(path) => {
                self.or_marker(content, self.project.path(owner.output))
            }
            Some(owner) => self.marker_in_directory(owner, path).map_or(content, Content::Marker),
            None => self.or_marker(content, self.project.path(path)),
        })
    }

    /// Which making of it an empty file is, if a task wrote it into its output directory.
    fn marker_in_directory(&self, owner: Owner, path: PathId) -> Option<AttemptId> {
        let paths = &self.project.workflow.paths;
        let name =
            paths.is_within(path, owner.output).then(|| paths.relative(path, owner.output))?;
        let record = self.project.entry(owner.task)?.last_success?;
        let written = record.output(&paths[owner.output])?.content.as_tree()?;
        written.get(name.as_ref())?.is_empty_file().then_some(record.attempt)
    }

    fn input_tree(&self, scope: &Scope<'_>, found: &[Found]) -> Result<Content> {
        let mut entries = self.project.files.entries(&self.project.root, scope.directory, found)?;
        for entry in entries.iter_mut().filter(|entry| entry.content.is_empty_file()) {
            entry.content = self.or_marker(entry.content.clone(), &scope.path_of(&entry.name));
        }
        Ok(Content::Directory(Arc::new(Tree::new(entries))))
    }

    fn plain(&self, path: &str, stat: Option<Stat>) -> Result<Content> {
        let Project { root, files, .. } = self.project;
        match stat {
            None => Ok(Content::Absent),
            Some(stat) if stat.is_file() => files.file(root, Path::new(path), &stat),
            Some(_) => Ok(Content::Special),
        }
    }

    fn or_marker(&self, content: Content, path: &str) -> Content {
        let marker = content.is_empty_file().then(|| self.project.journal.records().marker(path));
        marker.flatten().map_or(content, Content::Marker)
    }
}
