//! The tasks that one late definition stands for: one, or one for each item.

use std::path::Path;

use foldhash::{HashMap, HashSet};
use rayon::prelude::*;

use super::Sources;
use super::axis::{Axis, Item, Source};
use super::definition::Definition;
use super::draft::{Body, Dependency, Drafter, Head, Pen};
use super::params::Identity;
use crate::error::Fault;
use crate::limits::{self, Budget, Limit};
use crate::lookups::Lookups;
use crate::problem::Problem;
use crate::template::{Columns, Datum, Renderer};
use crate::yaml::Node;
use crate::{Fact, Key, LITTER, ProjectPath, Tuning, Wildcard, closest, marked};

/// How many tasks go to one thread.
pub(super) const BATCH: usize = 256;
/// What the templates of an instance may take, beyond the limit for the whole file.
const STEPS_PER_INSTANCE: usize = 200;

pub(super) struct Family<'n> {
    pub(super) definition: Definition<'n>,
    pub(super) name: Option<&'n str>,
    pub(super) is_group: bool,
    pub(super) axes: Vec<Axis<'n>>,
    /// One for each item of `creates`, if it has axes.
    pub(super) outputs: Vec<Wildcard>,
    /// What all its members update and depend on, if its items come from files.
    pub(super) shared: Option<Head>,
    /// In the order of the product of the axes, of which the last turns fastest.
    pub(super) members: Vec<Member>,
    /// Why it has no members, if that is a matter of the files.
    pub(super) fault: Option<Fault>,
}

pub(super) struct Member {
    pub(super) label: Option<String>,
    pub(super) head: Head,
}

impl<'n> Family<'n> {
    /// It has no items from globs yet.
    pub(super) fn new(
        definition: Definition<'n>,
        sources: &Sources<'_>,
        lookups: &mut Lookups<'_>,
        budget: &Budget,
    ) -> Result<Self, Fault> {
        let mut renderer = Renderer::new(budget);
        let mut pen = definition.pen(&mut renderer, budget);
        let mut family = Self {
            name: definition.text(Key::Name)?,
            is_group: definition.action()?.is_none(),
            axes: Axis::all_of(&definition, &mut pen, sources)?,
            definition,
            outputs: Vec::new(),
            shared: None,
            members: Vec::new(),
            fault: None,
        };
        if !family.axes.is_empty() {
            let creates = family.definition.items(Key::Creates).iter();
            family.outputs =
                creates.map(|it| family.wildcard(it, &mut pen, sources.root())).collect();
        }
        if family.axes.iter().any(Axis::looks_at_files) {
            family.rehearse(pen.renderer, budget)?;
            family.shared = Some(family.shared_head(&mut pen));
        }
        for axis in &mut family.axes {
            family.fault =
                family.fault.or(axis.read_table(&family.definition, lookups, sources).err());
        }
        family.expand(sources, budget)?;
        Ok(family)
    }

    /// Makes the members from the present items.
    pub(super) fn expand(&mut self, sources: &Sources<'_>, budget: &Budget) -> Result<(), Fault> {
        let count = self.axes.iter().map(|axis| axis.items.len()).fold(1, usize::saturating_mul);
        if count > limits::TASKS {
            return Err(self
                .axes
                .first()
                .map_or(self.definition.node, |axis| axis.node)
                .fault(Limit::Tasks));
        }
        // A table that cannot be read has left its axis without items.
        if count == 0 {
            self.members.clear();
            return Ok(());
        }
        budget.steps.refund(count * STEPS_PER_INSTANCE);
        let batches = (0..count).into_par_iter().chunks(BATCH).map(|places| {
            let mut renderer = Renderer::new(budget);
            places
                .into_iter()
                .map(|place| self.member(place, sources, &mut renderer, budget))
                .collect()
        });
        let members = batches.collect::<Vec<Result<Vec<_>, Fault>>>().into_iter().collect();
        let members =
            Result::map(members, |batches: Vec<_>| batches.into_iter().flatten().collect());
        (self.members, self.fault) =
            match members.and_then(|it| self.check_distinct(it, sources.root())) {
                Ok(members) => (members, None),
                Err(fault) if self.shared.is_some() && fault.problem().may_come_from_data() => {
                    (Vec::new(), Some(fault))
                }
                Err(fault) => return Err(fault),
            };
        Ok(())
    }

    /// The items of the member at `place`, one for each axis.
    pub(super) fn items_of(&self, place: usize) -> impl Iterator<Item = (&Axis<'n>, &Item)> {
        let mut span: usize = self.axes.iter().map(|axis| axis.items.len()).product();
        self.axes.iter().map(move |axis| {
            span /= axis.items.len();
            (axis, &axis.items[place / span % axis.items.len()])
        })
    }

    pub(super) fn id_of(&self, member: &Member) -> String {
        let name = self.name.unwrap_or_default();
        let by_name =
            || member.label.as_ref().map_or(name.to_owned(), |it| format!("{name}[{it}]"));
        member.head.outputs.first().cloned().unwrap_or_else(by_name)
    }

    /// That of its expansion, which stands for any instance that may come.
    pub(super) fn tuning(&self) -> Tuning {
        let Definition { knobs: Some(knobs), scope, .. } = &self.definition else {
            return Tuning::NONE;
        };
        let any =
            Identity { name: self.name, instances: Some(&self.outputs), ..Identity::default() };
        let mut tuning = knobs.tune(any, scope).tuning;
        tuning.params.retain(|param| self.axes.iter().all(|axis| axis.name != param.name));
        tuning
    }

    /// For a `name[item]` that is none of its members.
    pub(super) fn lacks(&self, spelling: &str) -> Problem {
        let labels = self.members.iter().filter_map(|member| member.label.as_ref());
        let names: Vec<_> =
            labels.map(|label| format!("{}[{label}]", self.name.unwrap_or_default())).collect();
        let near_miss = closest(spelling, names.iter().map(String::as_str))
            .or(names.first().map(String::as_str));
        Problem::Unknown {
            kind: "instance",
            name: spelling.into(),
            near_miss: near_miss.map(Into::into),
        }
    }

    /// `depends` are the paths that its `depends` has come to.
    pub(super) fn body(
        &self,
        place: usize,
        (depends, is_plain): (&[String], bool),
        has_updates: bool,
        renderer: &mut Renderer<'n, '_>,
        budget: &Budget,
    ) -> Result<Body, Fault> {
        let Member { label, head } = &self.members[place];
        let body =
            self.drafter((place, label.as_deref()), renderer, budget).and_then(|mut drafter| {
                drafter.resume(head, has_updates);
                drafter.body(depends, is_plain)
            });
        body.map_err(|fault| fault.for_item(label.as_deref()))
    }

    fn drafter<'a, 'b>(
        &'a self,
        (place, label): (usize, Option<&'a str>),
        renderer: &'a mut Renderer<'n, 'b>,
        budget: &'a Budget,
    ) -> Result<Drafter<'a, 'n, 'b>, Fault> {
        let mut pen = self.definition.pen(renderer, budget);
        for (axis, item) in self.items_of(place) {
            pen.scope.bind(axis.name.to_owned(), item.datum.clone());
        }
        Drafter::new(&self.definition, label, pen)
    }

    fn member(
        &self,
        place: usize,
        sources: &Sources<'_>,
        renderer: &mut Renderer<'n, '_>,
        budget: &Budget,
    ) -> Result<Member, Fault> {
        let labels: Vec<_> = self.items_of(place).map(|(_, item)| &*item.label).collect();
        let label = (!labels.is_empty()).then(|| labels.join(","));
        let head = self
            .drafter((place, label.as_deref()), renderer, budget)
            .and_then(|mut drafter| drafter.head());
        let head = head.and_then(|head| self.check_outputs(&head, sources).map(|()| head));
        Ok(Member { head: head.map_err(|fault| fault.for_item(label.as_deref()))?, label })
    }

    /// An item cannot steer an output out of the directory that the author has named.
    fn check_outputs(&self, head: &Head, sources: &Sources<'_>) -> Result<(), Fault> {
        let written = self.definition.items(Key::Creates).iter().zip(&self.outputs);
        for ((node, wildcard), output) in written.zip(&head.outputs).filter(|it| it.0.1.has_holes())
        {
            let is_barred =
                |name| matches!(name, "" | "." | ".." | ".flo") || LITTER.contains(&name);
            let (path, directory) =
                (ProjectPath::new(sources.root(), output), wildcard.directory());
            if sources.has(path.as_str()) {
                return Err(node.fault(Problem::OutputIsWorkflow(output.as_str().into())));
            }
            if path
                .as_str()
                .strip_prefix(directory)
                .is_none_or(|rest| rest.split('/').any(is_barred))
            {
                let limit = if directory.is_empty() {
                    "the project".into()
                } else {
                    format!("`{directory}`")
                };
                return Err(
                    node.fault(Problem::StrayOutput { output: output.as_str().into(), limit })
                );
            }
        }
        Ok(())
    }

    fn check_distinct(&self, members: Vec<Member>, root: &Path) -> Result<Vec<Member>, Fault> {
        let (mut creators, mut ids) = (HashMap::default(), HashSet::default());
        for (place, member) in members.iter().enumerate().filter(|_| members.len() > 1) {
            for (output, node) in
                member.head.outputs.iter().zip(self.definition.items(Key::Creates))
            {
                let first = *creators.entry(ProjectPath::new(root, output)).or_insert(place);
                if first != place {
                    let [first, second] = [first, place]
                        .map(|it| members[it].label.as_deref().unwrap_or_default().into());
                    return Err(node.fault(Problem::SameOutput {
                        first,
                        second,
                        output: output.as_str().into(),
                    }));
                }
            }
            if member.head.outputs.is_empty() && !ids.insert(&member.label) {
                return Err(self.axes[0]
                    .node
                    .fault(Problem::SameId(self.id_of(member).as_str().into())));
            }
        }
        Ok(members)
    }

    /// Finds the faults of its templates now, and not only once the items are there.
    fn rehearse(&self, renderer: &mut Renderer<'n, '_>, budget: &Budget) -> Result<(), Fault> {
        let mut pen = Pen { is_rehearsal: true, ..self.definition.pen(renderer, budget) };
        for axis in &self.axes {
            let made_up = || {
                if let Source::Glob(_) = axis.source {
                    Datum::text("item")
                } else {
                    Datum::row(&Columns::new("", Vec::new()), [])
                }
            };
            pen.scope.bind(
                axis.name.to_owned(),
                axis.items.first().map_or_else(made_up, |it| it.datum.clone()),
            );
        }
        let mut drafter = Drafter::new(&self.definition, None, pen)?;
        drafter.head()?;
        drafter.body(&["item".to_owned()], false).map(drop)
    }

    /// Of the facts only tools, since nothing else can fail a run before it starts.
    fn shared_head(&self, pen: &mut Pen<'_, 'n, '_>) -> Head {
        let mut head = Head::default();
        for node in self.definition.items(Key::Updates) {
            if !self.varies(node, pen.renderer) {
                head.updates.extend(pen.path(node).ok().map(marked::into_plain));
            }
        }
        for (place, node) in self.definition.items(Key::Depends).iter().enumerate() {
            if !self.varies(node, pen.renderer)
                && let Ok(it @ (Dependency::Files { .. } | Dependency::Fact(Fact::Tool(_)))) =
                    pen.dependency(node)
            {
                head.depends.push((place, it));
            }
        }
        head
    }

    fn varies(&self, node: &'n Node<'n>, renderer: &mut Renderer<'n, '_>) -> bool {
        let mut check = |scalar: &'n Node<'n>| {
            if self.uses_item(scalar.text().unwrap_or_default(), renderer) {
                Err(())
            } else {
                Ok(())
            }
        };
        node.visit_scalars(&mut check).is_err()
    }

    /// Settings such as `creates` and `cpus` may have come from the item.
    fn uses_item(&self, template: &'n str, renderer: &mut Renderer<'n, '_>) -> bool {
        let mut uses_item = false;
        let is_item = |name| {
            self.axes.iter().any(|axis| axis.name == name)
                || Key::named(name).is_some_and(Key::is_template)
        };
        renderer.names(template, |name| uses_item |= is_item(name)).is_err() || uses_item
    }

    /// The text of `creates`, with a hole for each tag that the item decides.
    fn wildcard(&self, node: &'n Node<'n>, pen: &mut Pen<'_, 'n, '_>, root: &Path) -> Wildcard {
        let (mut text, mut rest) = (String::new(), node.text().unwrap_or_default());
        let mut fixed = |template: &'n str| {
            (!self.uses_item(template, pen.renderer)).then_some(())?;
            pen.renderer.render(template, &pen.scope).ok().map(marked::into_plain)
        };
        while !rest.is_empty() {
            let tag = ["{{", "{%", "{#"].iter().filter_map(|opening| rest.find(opening)).min();
            let length = match tag {
                Some(0) if rest.starts_with("{{") => {
                    rest.find("}}").map_or(rest.len(), |end| end + 2)
                }
                Some(0) | None => rest.len(),
                Some(start) => start,
            };
            let piece;
            (piece, rest) = rest.split_at(length);
            text += &fixed(piece).unwrap_or_else(|| Wildcard::HOLE.into());
        }
        Wildcard::new(&ProjectPath::new(root, &text))
    }
}
