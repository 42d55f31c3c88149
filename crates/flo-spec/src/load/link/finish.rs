//! Makes whole tasks of the late ones, once all that they refer to is known.

use std::collections::hash_map::Entry;

use foldhash::{HashMap, HashSet};
use rayon::prelude::*;

use super::resolve::Part;
use super::{Late, Pass};
use crate::error::Fault;
use crate::limits::{self, Budget, Limit};
use crate::load::Sources;
use crate::load::axis::Source;
use crate::load::draft::{BYTES_PER_ITEM, Body};
use crate::load::family::BATCH;
use crate::problem::Problem;
use crate::template::Renderer;
use crate::{Error, Fact, Field, Image, Key, PathId, ProjectPath, Role, Settings, TaskId};

/// Each excerpt costs a pass over the file.
const FAULTS_WITH_EXCERPT: usize = 10;

/// What the parts of a task come to.
#[derive(Clone, Default)]
struct Inputs {
    /// Each with whether it stands for a pattern without a match.
    paths: Vec<(PathId, Field, bool)>,
    /// `{{depends}}`
    listed: Vec<String>,
    facts: Vec<(Fact, Field)>,
    suppliers: Vec<(TaskId, Field)>,
    looks_at_files: bool,
}

/// Those of the groups that are done, and `None` for those that are being gathered.
type Groups = HashMap<TaskId, Option<Inputs>>;

impl Pass<'_, '_, '_, '_> {
    pub(super) fn finish(mut self, sources: &Sources<'_>, budget: &Budget) -> Result<(), Fault> {
        self.drop_updates_that_are_variables();
        let (mut groups, mut inputs) = (Groups::default(), Vec::new());
        for number in 0..self.late.len() {
            self.late[number].parts.sort_by_key(|&(field, _)| field);
        }
        for number in 0..self.late.len() {
            inputs.push(self.inputs(number, &mut groups, 0, budget)?);
        }
        let bodies = self.bodies(&inputs, budget);

        let mut with_excerpt = 0..FAULTS_WITH_EXCERPT;
        let mut report = |fault: Fault| {
            sources.error(if with_excerpt.next().is_some() { fault } else { fault.without_place() })
        };
        let (mut ids, mut expansion) = (HashSet::default(), None);
        for (number, (inputs, body)) in inputs.into_iter().zip(bodies).enumerate() {
            let Late { task, family, member, .. } = self.late[number];
            let family = &self.families[family];
            expansion = if member.is_none() {
                Some(task)
            } else {
                expansion.filter(|_| family.shared.is_some())
            };
            let is_provisional = inputs.looks_at_files || expansion.is_some();
            let body = match body {
                Err(fault) if is_provisional && fault.problem().may_come_from_data() => {
                    Err(report(fault))
                }
                other => Ok(other?),
            };
            self.complete(number, inputs, body, expansion);
            let done = &self.assembly.workflow[task];
            if member.is_some() && done.outputs.is_empty() && !ids.insert(done.id.clone()) {
                let name = family.definition.get(Key::Name).unwrap_or(family.definition.node);
                return Err(name.fault(Problem::SameId(done.id.as_str().into())));
            }
        }
        self.assembly.workflow.orphans = self.orphans();
        Ok(())
    }

    /// An `updates` that templates mention fits the setting only if tasks create its paths.
    fn drop_updates_that_are_variables(&mut self) {
        for late in self
            .late
            .iter()
            .filter(|it| self.families[it.family].definition.is_also_variable(Key::Updates))
        {
            let workflow = &mut self.assembly.workflow;
            if workflow[late.task]
                .links
                .updates
                .iter()
                .any(|&it| self.web.owner(&workflow.paths, it).is_none())
            {
                workflow.tasks[late.task.index()].links.updates.clear();
            }
        }
    }

    fn inputs(
        &mut self,
        number: usize,
        groups: &mut Groups,
        depth: usize,
        budget: &Budget,
    ) -> Result<Inputs, Fault> {
        let mut inputs = Inputs::default();
        for place in 0..self.late[number].parts.len() {
            let (field, ref part) = self.late[number].parts[place];
            let listed = inputs.listed.len();
            match part {
                Part::Path(path, spelled) => inputs.add(*path, spelled, field),
                Part::Unlisted(path) if inputs.paths.iter().any(|it| it.0 == *path) => {}
                Part::Unlisted(path) => inputs.paths.push((*path, field, false)),
                Part::Pattern { matches, .. } => {
                    matches.iter().for_each(|(path, spelled)| inputs.add(*path, spelled, field));
                }
                Part::Absent(_) | Part::Items(_) => {}
                Part::Fact(fact) => inputs.facts.push((self.tied(number, field, fact)?, field)),
                Part::Supplier(task) => inputs.suppliers.push((*task, field)),
                Part::Unmatched(text) => {
                    inputs.paths.push((self.assembly.intern_spelling(text)?, field, true));
                    inputs.listed.push(text.clone());
                }
                Part::Tasks(tasks) => {
                    for task in tasks.clone() {
                        self.add_task(&mut inputs, (task, field), groups, depth, budget)?;
                    }
                }
            }
            let part = &self.late[number].parts[place].1;
            inputs.looks_at_files |=
                matches!(part, Part::Pattern { .. } | Part::Absent(_) | Part::Items(_));
            budget
                .rendered_bytes
                .spend(inputs.listed[listed..].iter().map(|it| it.len() + BYTES_PER_ITEM).sum())?;
        }
        Ok(inputs)
    }

    /// Adds what a task stands for in `depends`.
    fn add_task(
        &mut self,
        inputs: &mut Inputs,
        (task, field): (TaskId, Field),
        groups: &mut Groups,
        depth: usize,
        budget: &Budget,
    ) -> Result<(), Fault> {
        let workflow = &self.assembly.workflow;
        let late = self.late.binary_search_by_key(&task, |late| late.task).ok();
        match late.map(|number| (number, &self.late[number])) {
            Some((_, Late { member: None, .. })) => {
                inputs.suppliers.push((task, field));
                inputs.looks_at_files = true;
            }
            Some((number, late)) if self.families[late.family].is_group => {
                if depth == limits::NESTING {
                    return Err(self.families[late.family]
                        .definition
                        .node
                        .fault(Limit::GroupNesting));
                }
                if let Entry::Vacant(entry) = groups.entry(task) {
                    entry.insert(None);
                    let gathered = self.inputs(number, groups, depth + 1, budget)?;
                    groups.insert(task, Some(gathered));
                }
                match groups.get(&task).and_then(Option::as_ref) {
                    Some(group) => inputs.add_group(group, field),
                    // It holds itself. The graph names such a cycle.
                    None => inputs.suppliers.push((task, field)),
                }
            }
            _ if workflow[task].outputs.is_empty() => inputs.facts.push((Fact::Run(task), field)),
            _ => workflow[task]
                .outputs
                .iter()
                .for_each(|&it| inputs.add(it, &workflow.paths[it], field)),
        }
        Ok(())
    }

    fn bodies(&self, inputs: &[Inputs], budget: &Budget) -> Vec<Result<Body, Fault>> {
        let (families, workflow) = (self.families, &self.assembly.workflow);
        let is_path = |(field, part): &(Field, Part)| {
            field.key != Key::Depends || matches!(part, Part::Path(..) | Part::Supplier(_))
        };
        let late = self.late.iter().zip(inputs);
        let late: Vec<_> = late
            .map(|(it, inputs)| {
                (it.task, it.family, it.member, (&inputs.listed[..], it.parts.iter().all(is_path)))
            })
            .collect();
        let batches = late.par_chunks(BATCH).flat_map_iter(|batch| {
            let mut renderer = Renderer::new(budget);
            let bodies = batch.iter().map(|&(task, family, member, depends)| {
                let (family, has_updates) =
                    (&families[family], !workflow[task].links.updates.is_empty());
                match member {
                    Some(member) => {
                        family.body(member, depends, has_updates, &mut renderer, budget)
                    }
                    None => family.fault.clone().map_or_else(|| Ok(Body::default()), Err),
                }
            });
            bodies.collect::<Vec<_>>()
        });
        batches.collect()
    }

    fn complete(
        &mut self,
        number: usize,
        mut inputs: Inputs,
        body: Result<Body, Error>,
        expansion: Option<TaskId>,
    ) {
        let Late { task: id, family, member, .. } = self.late[number];
        let family = &self.families[family];
        let mut task = std::mem::take(&mut self.assembly.workflow.tasks[id.index()]);
        let has_table = family.axes.iter().any(|axis| matches!(axis.source, Source::Table(_)));
        if let Some(member) = member.map(|member| &family.members[member]) {
            (task.id, task.item) = (family.id_of(member), member.label.as_deref().map(Box::from));
            let is_open = |&it: &TaskId| has_table || self.web.needs_any(it);
            inputs.suppliers.extend(expansion.filter(is_open).map(|it| (it, family.axes[0].field)));
            if task.outputs.is_empty() {
                task.links.key = Some(format!("//{}", task.id));
            }
            if family.is_group {
                task.links.role = Role::Group;
            }
        } else {
            let (outputs, has_instances) = (family.outputs.clone(), !family.members.is_empty());
            task.id = family
                .name
                .map(str::to_owned)
                .or(outputs.first().map(ToString::to_string))
                .unwrap_or_default();
            task.links.key = Some(format!("//{}//{:?}", task.id, task.origin));
            task.links.role = Role::Expansion { outputs, has_instances };
            // The instances answer for the sources that they read.
            let is_made = |path| self.web.owner(&self.assembly.workflow.paths, path).is_some();
            inputs.paths.retain(|&(path, field, _)| {
                !has_instances || field.key != Key::Depends || is_made(path)
            });
            inputs.facts.retain(|(fact, _)| !has_instances || matches!(fact, Fact::Run(_)));
            inputs.looks_at_files = true;
        }

        let mut body = body.unwrap_or_else(|error| {
            // So that a fault of an instance stops the run before any has started.
            if let Some(expansion) = expansion.filter(|&it| it != id && !inputs.looks_at_files) {
                self.assembly.workflow.tasks[expansion.index()]
                    .links
                    .fault
                    .get_or_insert(error.clone());
            }
            task.links.fault = Some(error);
            Body::default()
        });
        if body.settings.is_none() && (member.is_none() || task.links.fault.is_some()) {
            let text =
                |key| family.definition.text(key).ok().flatten().map(|it| it.trim().to_owned());
            let (name, description) = (text(Key::Name), text(Key::Description));
            body.settings = Some(Box::new(Settings {
                name,
                description,
                tuning: family.tuning(),
                ..Settings::NONE.clone()
            }));
        }
        if let Some(image) = body.settings.as_ref().and_then(|it| it.container.as_ref()) {
            self.add_image(&mut inputs, image);
        }
        self.assembly.give_body(&mut task, body);
        inputs.give_to(&mut task);
        self.assembly.workflow.tasks[id.index()] = task;
    }

    /// A task may make the Dockerfile.
    fn add_image(&self, inputs: &mut Inputs, image: &Image) {
        let field = Key::Container.at(0);
        inputs.facts.push((Fact::Image(image.clone()), field));
        if let Image::Built { dockerfile, .. } = image {
            let path = ProjectPath::new(self.assembly.root, dockerfile);
            let maker = self.web.owner_of(&self.assembly.workflow.paths, &path);
            inputs.suppliers.extend(maker.map(|(_, task)| (task, field)));
        }
    }

    fn orphans(&self) -> Vec<String> {
        let is_orphan = |path: &&String| self.finder.is_orphan(path, self.assembly, &self.web);
        let mut orphans: Vec<_> =
            self.finder.past_outputs.iter().filter(is_orphan).cloned().collect();
        orphans.sort_unstable();
        orphans
    }
}

impl Inputs {
    fn add(&mut self, path: PathId, spelled: &str, field: Field) {
        self.paths.push((path, field, false));
        self.listed.push(spelled.to_owned());
    }

    fn add_group(&mut self, group: &Self, field: Field) {
        self.paths
            .extend(group.paths.iter().map(|&(path, _, is_unmatched)| (path, field, is_unmatched)));
        self.listed.extend_from_slice(&group.listed);
        let facts =
            group.facts.iter().filter(|(fact, _)| self.facts.iter().all(|(own, _)| own != fact));
        let facts: Vec<_> = facts.map(|(fact, _)| (fact.clone(), field)).collect();
        self.facts.extend(facts);
        self.suppliers.extend(group.suppliers.iter().map(|&(task, _)| (task, field)));
        self.suppliers.sort_unstable();
        self.suppliers.dedup();
        self.looks_at_files |= group.looks_at_files;
    }

    /// Touches the task's links only if it has some.
    fn give_to(self, task: &mut crate::Task) {
        let Self { paths, facts, suppliers, looks_at_files, .. } = self;
        task.inputs = paths.iter().map(|&(path, ..)| path).collect();
        if paths.iter().enumerate().any(|(place, it)| it.1 != Key::Depends.at(place) || it.2) {
            task.links.fields = paths.iter().map(|it| it.1).collect();
            task.links.unmatched = (0..paths.len()).filter(|&place| paths[place].2).collect();
        }
        if looks_at_files || !facts.is_empty() || !suppliers.is_empty() {
            let links = &mut *task.links;
            (links.facts, links.suppliers, links.looks_at_files) =
                (facts, suppliers, looks_at_files);
        }
    }
}
