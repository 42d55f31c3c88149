//! Tells what each item of `depends` is: a path, a name or a pattern.

use std::rc::Rc;

use super::finder::Findings;
use super::web::Web;
use super::{Late, Pass};
use crate::error::Fault;
use crate::limits::{self, Limit};
use crate::load::axis::Source;
use crate::load::draft::{BYTES_PER_ITEM, Dependency, Head};
use crate::load::family::Family;
use crate::pattern::{Glob, may_be_pattern};
use crate::problem::Problem;
use crate::{Fact, Field, Key, PathId, ProjectPath, TaskId, marked};

/// Each with its spelling.
type Matches = Vec<(PathId, String)>;

pub(super) enum Part {
    Path(PathId, String),
    /// An input that `{{depends}}` does not list: the file that is the item, or the table.
    Unlisted(PathId),
    /// An optional path.
    Absent(ProjectPath),
    Tasks(Vec<TaskId>),
    Pattern {
        findings: Rc<Findings>,
        matches: Matches,
    },
    /// The glob of an axis.
    Items(Rc<Findings>),
    /// A pattern or an instance that must be there, and is not.
    Unmatched(String),
    Fact(Fact),
    Supplier(TaskId),
}

impl Late {
    pub(super) fn head<'f>(&self, family: &'f Family<'_>) -> Option<&'f Head> {
        self.member.map_or(family.shared.as_ref(), |member| Some(&family.members[member].head))
    }
}

impl Pass<'_, '_, '_, '_> {
    /// Gives each late task its parts, and the web their edges.
    pub(super) fn resolve(&mut self) -> Result<(), Fault> {
        let mut patterns = Vec::new();
        for number in 0..self.late.len() {
            let family = &self.families[self.late[number].family];
            for (place, dependency) in
                self.late[number].head(family).into_iter().flat_map(|it| &it.depends)
            {
                let field = Key::Depends.at(*place);
                let at_node =
                    |problem| family.definition.items(Key::Depends)[*place].fault(problem);
                let part = match dependency {
                    Dependency::Fact(fact) => Some(Part::Fact(fact.clone())),
                    Dependency::Files { marked, is_optional } => {
                        let part = self
                            .without_pattern(number, field, marked, *is_optional)
                            .map_err(at_node)?;
                        patterns.extend(part.is_none().then_some((
                            number,
                            field,
                            marked,
                            *is_optional,
                        )));
                        part
                    }
                };
                self.late[number].parts.extend(part.map(|part| (field, part)));
            }
            self.add_axes(number)?;
        }

        // Of two tasks that match each other's outputs, the one served first here runs second.
        let mut bytes = 0;
        for (number, field, marked, is_optional) in patterns.into_iter().rev() {
            let node = &self.families[self.late[number].family].definition.items(Key::Depends)
                [field.place as usize];
            let (findings, matches) =
                self.pattern(number, marked).map_err(|problem| node.fault(problem))?;
            bytes +=
                matches.iter().map(|(_, spelled)| spelled.len() + BYTES_PER_ITEM).sum::<usize>();
            if bytes > limits::WORKFLOW_BYTES {
                return Err(node.fault(Limit::WorkflowBytes));
            }
            let parts = &mut self.late[number].parts;
            if matches.is_empty() && !is_optional {
                parts.push((field, Part::Unmatched(marked::plain(marked).into_owned())));
            }
            parts.push((field, Part::Pattern { findings, matches }));
        }
        Ok(())
    }

    /// `None` for a pattern.
    fn without_pattern(
        &mut self,
        number: usize,
        field: Field,
        marked: &str,
        is_optional: bool,
    ) -> Result<Option<Part>, Problem> {
        let (task, spelled) = (self.late[number].task, marked::plain(marked).into_owned());
        let path = ProjectPath::new(self.assembly.root, &spelled);
        let name =
            spelled.strip_suffix(']').and_then(|it| it.split_once('[')).map(|(name, _)| name);
        let family = name.and_then(|name| self.late_of(*self.web.named(name).first()?));
        let family = family.filter(|late| !self.families[late.family].axes.is_empty());
        let family = family
            .map(|late| (&self.families[late.family], late.member.is_none().then_some(late.task)));
        let has_other_reading = is_optional
            || family.is_some()
            || may_be_pattern(marked)
            || !self.web.named(&spelled).is_empty();

        if has_other_reading && !self.is_path(&path) {
            let mut tasks = self.web.named(&spelled).to_vec();
            match family.filter(|_| tasks.is_empty() && !is_optional) {
                Some((family, None)) => return Err(family.lacks(&spelled)),
                Some(_) => self.late[number].parts.push((field, Part::Unmatched(spelled.clone()))),
                None => {}
            }
            // An instance may come or go with the items, which the expansion before it tells.
            tasks.extend(family.and_then(|(_, expansion)| expansion));
            if !tasks.is_empty() || family.is_some() {
                tasks.iter().for_each(|&needed| self.web.add_edge(needed, task));
                return Ok(Some(Part::Tasks(tasks)));
            }
            if may_be_pattern(marked) && Glob::new(self.assembly.root, marked)?.is_some() {
                return Ok(None);
            }
            if is_optional {
                return Ok(Some(Part::Absent(path)));
            }
        }
        let path = self.assembly.intern(&path)?;
        self.web.add_spelled_out(&self.assembly.workflow, task, path);
        Ok(Some(Part::Path(path, spelled)))
    }

    /// Whether it exists, or will once the tasks have run.
    fn is_path(&mut self, path: &ProjectPath) -> bool {
        let known = self.assembly.workflow.paths.find(path);
        known.is_some_and(|path| self.web.is_output(path) || self.web.holds_outputs(path))
            || self.families.iter().flat_map(|it| &it.outputs).any(|it| it.lies_in(path.as_str()))
            || self.finder.lookups.exists(path.as_str())
                && !self.finder.is_orphan(path.as_str(), self.assembly, &self.web)
    }

    fn pattern(&mut self, number: usize, marked: &str) -> Result<(Rc<Findings>, Matches), Problem> {
        let Late { task, family, .. } = self.late[number];
        let findings = self.finder.find(marked, self.assembly, &self.web)?;
        let downstream =
            if findings.has_outputs() { self.web.downstream(task) } else { Default::default() };
        let ignore = self.families[family].definition.ignore();
        let mut matches = Vec::new();
        for found in findings.matches(&ignore, |task| downstream.contains(&task), |_| false) {
            let path = self.assembly.intern_spelling(&found.path)?;
            self.web.add_input(&self.assembly.workflow, task, path);
            matches.push((path, found.spelled));
        }
        Ok((findings, matches))
    }

    /// A member reads the files that are its items. An expansion looks for them.
    fn add_axes(&mut self, number: usize) -> Result<(), Fault> {
        let Late { task, family, member, .. } = self.late[number];
        let family = &self.families[family];
        let mut files = Vec::new();
        for (axis, item) in member.into_iter().flat_map(|member| family.items_of(member)) {
            files.extend(
                matches!(axis.source, Source::Glob(_)).then_some((axis.field, &*item.label)),
            );
        }
        for axis in family.axes.iter().filter(|_| member.is_none()) {
            match &axis.source {
                Source::Written => {}
                Source::Table(path) => files.push((axis.field, path.as_str())),
                Source::Glob(text) => {
                    let findings = self
                        .finder
                        .find(text, self.assembly, &self.web)
                        .map_err(|it| axis.node.fault(it))?;
                    let unmatched = axis
                        .items
                        .is_empty()
                        .then(|| Part::Unmatched(marked::plain(text).into_owned()));
                    let parts = [Part::Items(findings)].into_iter().chain(unmatched);
                    self.late[number].parts.extend(parts.map(|part| (axis.field, part)));
                }
            }
        }
        for (field, spelling) in files {
            let path = self.assembly.intern_spelling(spelling)?;
            let add = if member.is_some() { Web::add_item } else { Web::add_input };
            add(&mut self.web, &self.assembly.workflow, task, path);
            self.late[number].parts.push((field, Part::Unlisted(path)));
        }
        Ok(())
    }

    pub(super) fn late_of(&self, task: TaskId) -> Option<&Late> {
        Some(&self.late[self.late.binary_search_by_key(&task, |late| late.task).ok()?])
    }
}
