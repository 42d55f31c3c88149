//! Renders one task, in two steps. Its [`Head`] is what it creates and depends on. Its [`Body`] is
//! the commands and settings, which see the paths that `depends` has come to.

mod body;
mod defer;
mod elsewhere;
mod head;
mod indifferent;
mod runs;

pub(super) use body::Body;
pub(super) use head::{Dependency, Head};

use std::sync::Arc;

use super::definition::Definition;
use super::params::{Identity, Tuned};
use crate::error::Fault;
use crate::limits::Budget;
use crate::problem::Problem;
use crate::template::{Datum, Renderer, Scope, has_tags};
use crate::yaml::Node;
use crate::{Deferred, Key, Resources, Shell, marked, shell};

/// What it takes to keep a path or a command, beside its text.
pub(super) const BYTES_PER_ITEM: usize = 32;

pub(super) struct Drafter<'a, 'n, 'b> {
    definition: &'a Definition<'n>,
    /// The label of an instance.
    item: Option<&'a str>,
    pen: Pen<'a, 'n, 'b>,
    resources: Resources,
    tuned: Option<Arc<Tuned>>,
    /// Of the body that is being rendered.
    deferred: Deferred,
}

/// Renders templates in a scope, within the limits.
pub(super) struct Pen<'a, 'n, 'b> {
    pub(super) scope: Scope,
    pub(super) renderer: &'a mut Renderer<'n, 'b>,
    pub(super) budget: &'a Budget,
    /// The data is made up, to find the faults that no data could mend.
    pub(super) is_rehearsal: bool,
    /// The names whose values are to make no difference.
    pub(super) indifferent: Vec<String>,
}

impl<'a, 'n, 'b> Drafter<'a, 'n, 'b> {
    /// The scope of `pen` has the definition's variables, and the item if there is one.
    pub(super) fn new(
        definition: &'a Definition<'n>,
        item: Option<&'a str>,
        pen: Pen<'a, 'n, 'b>,
    ) -> Result<Self, Fault> {
        let mut drafter = Self { item, ..Self::lenient(definition, pen) };
        drafter.tune()?;
        let whole = |least| move |text: &str| text.parse().ok().filter(|&count| count >= least);
        drafter.resources = Resources {
            cpus: drafter.quantity(Key::Cpus, "a whole number from 1", whole(1))?.unwrap_or(1),
            gpus: drafter.quantity(Key::Gpus, "a whole number", whole(0))?.unwrap_or(0),
            memory: drafter
                .quantity(Key::Memory, "a size such as `500M` or `4G`", super::value::bytes)?
                .unwrap_or(0),
            ..Resources::USUAL
        };
        Ok(drafter)
    }

    /// Passes over `cpus`, `memory` and `gpus`.
    pub(super) fn lenient(definition: &'a Definition<'n>, pen: Pen<'a, 'n, 'b>) -> Self {
        Self {
            definition,
            item: None,
            pen,
            resources: Resources::USUAL,
            tuned: definition.tuned.clone(),
            deferred: Deferred::default(),
        }
    }

    /// Takes up what is set for just this instance, or for the task with these outputs.
    fn tune(&mut self) -> Result<(), Fault> {
        let knobs = self.definition.knobs.as_ref();
        let Some(knobs) = knobs.filter(|it| it.tell_tasks_apart(&self.pen.scope)) else {
            return Ok(());
        };
        let outputs = self.paths(Key::Creates).unwrap_or_default();
        let (name, item) = (self.definition.text(Key::Name)?, self.item);
        let tuned = knobs
            .tune(Identity { name, item, outputs: &outputs, instances: None }, &self.pen.scope);
        self.pen.tune(&tuned);
        self.tuned = Some(tuned.into());
        Ok(())
    }

    /// A setting of one scalar. If that is a template, later ones see what it has come to.
    fn quantity<T>(
        &mut self,
        key: Key,
        expected: &'static str,
        parse: impl Fn(&str) -> Option<T>,
    ) -> Result<Option<T>, Fault> {
        let Some(value) = self.definition.get(key) else { return Ok(None) };
        let tuning = self.tuned.as_ref().map(|tuned| &tuned.tuning);
        let is_variable = tuning.is_some_and(|it| it.variables.iter().any(|it| it == key.name()));
        let set = self.pen.scope.tuned(key.name()).filter(|_| is_variable);
        if let Some(text) = set.and_then(|datum| datum.parts().next()) {
            return Ok(parse(text.trim()));
        }
        let quantity = match value.text() {
            Some(text) if has_tags(text) => self.pen.plain(value, "a setting").and_then(|text| {
                self.pen.scope.bind(key.name(), Datum::cell(text.trim()));
                let problem =
                    || Problem::BadResult { key: key.name(), expected, value: (&*text).into() };
                parse(text.trim()).ok_or_else(|| value.fault(problem()))
            }),
            text => {
                text.and_then(|it| parse(it.trim())).ok_or_else(|| value.bad_setting(key, expected))
            }
        };
        match quantity {
            Err(fault) if self.pen.excuses(fault.problem()) => Ok(None),
            other => self.definition.if_it_fits(key, other),
        }
    }

    /// Lets later templates see `paths` by the name of `key`. A single one is no list.
    fn bind_paths(&mut self, key: Key, paths: &[String], may_be_single: bool) {
        let is_single = may_be_single && self.definition.get(key).and_then(Node::text).is_some();
        let datum = match paths {
            [path] if is_single => Datum::text(path),
            _ => Datum::list(paths.iter().map(|path| Datum::text(path))),
        };
        self.pen.scope.bind(key.name(), datum);
    }
}

impl<'a, 'n, 'b> Pen<'a, 'n, 'b> {
    pub(super) fn new(
        scope: Scope,
        renderer: &'a mut Renderer<'n, 'b>,
        budget: &'a Budget,
    ) -> Self {
        Self { scope, renderer, budget, is_rehearsal: false, indifferent: Vec::new() }
    }

    pub(super) fn tune(&mut self, tuned: &Tuned) {
        self.scope.tune(tuned.bindings.clone());
        self.is_rehearsal |= tuned.is_made_up;
    }

    pub(super) fn command(&mut self, item: &'n Node<'n>, shell: &Shell) -> Result<String, Fault> {
        self.command_with(item, shell, &[])
    }

    fn command_with(
        &mut self,
        item: &'n Node<'n>,
        shell: &Shell,
        appended: &[String],
    ) -> Result<String, Fault> {
        match shell::code_for(shell, self.render(item, "a command")?, appended) {
            Err(problem) if self.excuses(&problem) => Ok(String::new()),
            Err(problem @ Problem::Lookalike(found)) => {
                let culprit =
                    item.text().unwrap_or_default().match_indices(found.character()).next();
                let place = culprit.map(|(start, found)| item.place_of(start..start + found.len()));
                Err(Fault::new(problem, place.unwrap_or_else(|| item.place())))
            }
            other => other.map_err(|problem| item.fault(problem)),
        }
    }

    /// For text that no shell reads.
    fn plain(&mut self, item: &'n Node<'n>, what: &'static str) -> Result<String, Fault> {
        self.render(item, what).map(marked::into_plain)
    }

    /// The marked text of a template.
    pub(super) fn render(
        &mut self,
        item: &'n Node<'n>,
        what: &'static str,
    ) -> Result<String, Fault> {
        let Some(source) = item.text() else {
            return Err(match item.entries() {
                [entry] if what == "a command" || entry.name().contains(' ') => {
                    item.fault(Problem::UnquotedColon)
                }
                _ => item.wrong_type(what, "text"),
            });
        };
        if let Some(fingerprint) = self.fingerprint(source) {
            return Ok(fingerprint);
        }
        let text = match self.renderer.render(source, &self.scope) {
            Err(failure) if self.excuses(&failure.problem) => marked::data("item"),
            other => other.map_err(|failure| item.template_fault(failure))?,
        };
        let spent = self.budget.rendered_bytes.spend(text.len() + BYTES_PER_ITEM);
        spent.map(|()| text).map_err(|limit| item.fault(limit))
    }

    fn excuses(&self, problem: &Problem) -> bool {
        self.is_rehearsal && problem.may_come_from_data()
    }
}
