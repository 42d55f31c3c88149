//! A task as it is written: which of its keys, and of its defaults, are settings.

use std::sync::Arc;

use foldhash::HashSet;

use super::defaults::{Defaults, Values, check_pattern, is_variable};
use super::draft::Pen;
use super::library::Library;
use super::params::{Declared, Form, Identity, Knobs, Tuned};
use crate::error::Fault;
use crate::grammar::{IfMentioned, Mentions, TASKS};
use crate::limits::Budget;
use crate::problem::Problem;
use crate::template::{Renderer, Scope, Variables};
use crate::yaml::{Entry, Node};
use crate::{Key, Origin, closest};

pub(super) struct Definition<'n> {
    pub(super) node: &'n Node<'n>,
    pub(super) origin: Origin,
    pub(super) scope: Scope,
    /// Its own keys that are no settings, and that no template uses.
    pub(super) unused: Vec<&'n str>,
    /// `None` if nothing can be set in it.
    pub(super) knobs: Option<Knobs<'n>>,
    /// As far as its name tells.
    pub(super) tuned: Option<Arc<Tuned>>,
    defaults: &'n Defaults<'n>,
    values: Values<'n>,
    mentions: Mentions,
}

impl<'n> Definition<'n> {
    pub(super) fn new(
        node: &'n Node<'n>,
        origin: Origin,
        library: &'n Library<'n>,
        renderer: &mut Renderer<'n, '_>,
    ) -> Result<Self, Fault> {
        check_shape(node)?;
        let defaults = library.defaults(origin.file);
        let own = node.entries().iter().filter(|entry| is_variable(entry));
        let scope = Scope::new(Variables::of(own), defaults.variables.clone());
        let mut definition = Self { scope, ..Self::unread(node, origin, defaults) };

        let is_unknown = |name: &&str| Key::named(name).is_none_or(Key::is_of_workflow);
        let mut unused: HashSet<_> =
            node.entries().iter().map(Entry::name).filter(is_unknown).collect();
        let has_settings =
            Key::ALL[Key::Download as usize..].iter().any(|&key| definition.has(key));
        let has_knobs = definition.has(Key::Params)
            || !library.params.is_empty()
            || !library.dials.given.is_empty();
        if has_settings || has_knobs || !unused.is_empty() {
            let mut used = HashSet::default();
            definition.read_templates(renderer, |name| {
                unused.remove(name);
                used.extend(has_knobs.then_some(name));
            })?;
            if has_knobs {
                definition.tune(library, &used, renderer)?;
            }
            definition.unused =
                node.entries().iter().map(Entry::name).filter(|it| unused.contains(it)).collect();
        }
        definition
            .get_own(Key::Ignore)
            .map_or(&[][..], Node::items)
            .iter()
            .try_for_each(check_pattern)?;
        Ok(definition)
    }

    pub(super) fn mentions_of(
        node: &'n Node<'n>,
        defaults: &'n Defaults<'n>,
        renderer: &mut Renderer<'n, '_>,
    ) -> Mentions {
        let mut definition = Self::unread(node, Origin::default(), defaults);
        let _found_again_later = definition.read_templates(renderer, drop);
        definition.mentions
    }

    pub(super) fn pen<'a, 'b>(
        &self,
        renderer: &'a mut Renderer<'n, 'b>,
        budget: &'a Budget,
    ) -> Pen<'a, 'n, 'b> {
        let mut pen = Pen::new(self.scope.clone(), renderer, budget);
        self.tuned.iter().for_each(|tuned| pen.tune(tuned));
        pen
    }

    /// The value of a setting: the task's own, or else the default.
    pub(super) fn get(&self, key: Key) -> Option<&'n Node<'n>> {
        self.values[key as usize].filter(|it| !it.is_null() && self.mentions.leaves_setting(key))
    }

    pub(super) fn get_own(&self, key: Key) -> Option<&'n Node<'n>> {
        self.get(key).and(self.node.get(key.name()))
    }

    pub(super) fn has(&self, key: Key) -> bool {
        self.get(key).is_some()
    }

    pub(super) fn items(&self, key: Key) -> &'n [Node<'n>] {
        self.get(key).map_or(&[], Node::items)
    }

    /// The values of a setting that adds to its defaults: the task's own last.
    pub(super) fn layers(&self, key: Key) -> impl Iterator<Item = &'n Node<'n>> + use<'n> {
        let is_setting = self.mentions.leaves_setting(key);
        let layers = self.defaults.layers(key).chain(self.get_own(key));
        layers.filter(move |value| is_setting && !value.is_null())
    }

    /// The top level's patterns, then its own.
    pub(super) fn ignore(&self) -> Vec<String> {
        self.layers(Key::Ignore)
            .flat_map(Node::items)
            .filter_map(Node::text)
            .map(str::to_owned)
            .collect()
    }

    pub(super) fn mentions(&self, key: Key) -> bool {
        self.mentions.has(key)
    }

    pub(super) fn is_also_variable(&self, key: Key) -> bool {
        let is_default = self.node.get(key.name()).is_none() || key == Key::Env;
        key.if_mentioned() == IfMentioned::Both
            && (self.mentions.has(key) || is_default && self.defaults.mentions.has(key))
    }

    /// A value that does not fit is no fault if the key is a variable too.
    pub(super) fn if_it_fits<T>(
        &self,
        key: Key,
        value: Result<T, Fault>,
    ) -> Result<Option<T>, Fault> {
        match value {
            Err(_) if self.is_also_variable(key) => Ok(None),
            other => other.map(Some),
        }
    }

    /// A setting that is text, and no template.
    pub(super) fn text(&self, key: Key) -> Result<Option<&'n str>, Fault> {
        let Some(value) = self.get(key) else { return Ok(None) };
        let text = value.text().filter(|text| key == Key::Description || !text.contains("{{"));
        let text = text.filter(|text| !text.trim().is_empty());
        self.if_it_fits(key, text.ok_or_else(|| value.bad_setting(key, "text, and no template")))
    }

    pub(super) fn is_on(&self, key: Key) -> Result<bool, Fault> {
        self.get(key).map_or(Ok(false), |value| value.switch(key.name()))
    }

    /// Whether it is one task, with commands on this machine and with outputs that no other touches.
    pub(super) fn is_simple(&self) -> bool {
        ![Key::Foreach, Key::Matrix, Key::Updates, Key::Extends, Key::Abstract, Key::Container]
            .iter()
            .any(|&key| self.has(key))
            && !self.items(Key::Creates).is_empty()
    }

    /// `download` or `command`, whichever is nearer. A group has neither.
    pub(super) fn action(&self) -> Result<Option<Key>, Fault> {
        let has_command = !self.items(Key::Command).is_empty();
        let has_name = self.text(Key::Name)?.is_some();
        let has_outputs = !self.items(Key::Creates).is_empty();
        match (self.get_own(Key::Download), self.get_own(Key::Command)) {
            (Some(download), Some(_)) => Err(download.fault(Problem::CommandAndDownload)),
            (_, None) if self.has(Key::Download) && has_outputs => Ok(Some(Key::Download)),
            (Some(_), _) => Err(self.lacks(Key::Creates)),
            _ if !has_outputs && !has_name => Err(self.lacks(Key::Creates)),
            _ if has_command => Ok(Some(Key::Command)),
            _ if !has_outputs
                && self.has(Key::Depends)
                && !self.has(Key::Updates)
                && self.slip(Key::Command.name()).is_none() =>
            {
                Ok(None)
            }
            _ => Err(self.lacks(Key::Command)),
        }
    }

    /// Shows `visit` the templates of its settings.
    pub(super) fn visit_templates(&self, mut visit: impl FnMut(&'n str)) {
        for value in
            Key::ALL.iter().filter(|key| key.is_template()).filter_map(|&key| self.get(key))
        {
            let Ok(()) = value.visit_scalars(&mut |scalar| {
                visit(scalar.text().unwrap_or_default());
                Ok::<_, std::convert::Infallible>(())
            });
        }
    }

    fn tune(
        &mut self,
        library: &'n Library<'n>,
        used: &HashSet<&'n str>,
        renderer: &mut Renderer<'n, '_>,
    ) -> Result<(), Fault> {
        let usual = self.get(Key::ParamDefaults).map(Form::usual).transpose()?.unwrap_or_default();
        let own = self.get(Key::Params).map(|params| Declared::all_of(params, Some(&usual)));
        let own = self.if_it_fits(Key::Params, own.transpose())?.flatten();
        let mut templates = Vec::new();
        if self.mentions(Key::Params) {
            self.visit_templates(|template| templates.push(template));
            let env = self.defaults.layers(Key::Env).flat_map(Node::entries);
            templates.extend(env.filter_map(|entry| entry.value.text()));
        }
        let knobs =
            Knobs::new(own, (&library.params, &library.dials), &self.scope, used, templates);
        let creates = self.items(Key::Creates).iter().map(|item| {
            let mut names = Vec::new();
            let _it_has_been_read =
                renderer.names(item.text().unwrap_or_default(), |it| names.push(it));
            names
        });
        let knobs = knobs.with_outputs(&creates.collect::<Vec<_>>(), &self.scope);
        let identity = Identity { name: self.text(Key::Name)?, ..Identity::default() };
        self.tuned = Some(knobs.tune(identity, &self.scope).into());
        self.knobs = Some(knobs);
        Ok(())
    }

    fn unread(node: &'n Node<'n>, origin: Origin, defaults: &'n Defaults<'n>) -> Self {
        let mut values = defaults.values;
        for entry in node.entries() {
            Key::named(entry.name()).inspect(|&key| values[key as usize] = Some(&entry.value));
        }
        let (scope, mentions) = (defaults.scope(), Mentions::default());
        Self {
            node,
            origin,
            scope,
            unused: Vec::new(),
            knobs: None,
            tuned: None,
            defaults,
            values,
            mentions,
        }
    }

    /// A key that an earlier template has made a variable holds no template.
    fn read_templates(
        &mut self,
        renderer: &mut Renderer<'n, '_>,
        mut mention: impl FnMut(&'n str),
    ) -> Result<(), Fault> {
        for &key in Key::ALL.iter().filter(|key| key.is_template()) {
            let values = self.defaults.layers(key).chain(self.get(key));
            let mut mentions = self.mentions;
            let mut read = |scalar: &'n Node<'n>| {
                let names = renderer.names(scalar.text().unwrap_or_default(), |name| {
                    mentions.note(name);
                    mention(name);
                });
                names.map_err(|failure| scalar.template_fault(failure))
            };
            let result =
                values.collect::<Vec<_>>().iter().try_for_each(|it| it.visit_scalars(&mut read));
            self.mentions = mentions;
            self.if_it_fits(key, result)?;
        }
        Ok(())
    }

    fn lacks(&self, key: Key) -> Fault {
        let key = key.name();
        if let Some(empty) = self.node.entry(key) {
            return empty.key.fault(Problem::MissingKey { key, near_miss: None });
        }
        let slip = [key, TASKS].into_iter().find_map(|meant| Some((self.slip(meant)?, meant)));
        let near_miss = slip.map(|(entry, meant)| (entry.name().into(), meant));
        let culprit = slip.map_or(self.node, |(entry, _)| &entry.key);
        culprit.fault(Problem::MissingKey { key, near_miss })
    }

    /// The key that was probably typed for `meant`.
    fn slip(&self, meant: &str) -> Option<&'n Entry<'n>> {
        let names = self.node.entries().iter().map(Entry::name);
        self.node.entry(closest(meant, names).filter(|name| *name != meant)?)
    }
}

fn check_shape(task: &Node<'_>) -> Result<(), Fault> {
    if !task.is_mapping() {
        return Err(task.wrong_type("a task", "a mapping with `creates` and `command`"));
    }
    // In `{command: cut -f 1,2 in}`, the comma ends the command.
    let stray = task
        .entries()
        .iter()
        .find(|entry| entry.value.is_null() && entry.name().contains([' ', ':', '.', '/', '>']));
    stray.map_or(Ok(()), |entry| Err(entry.key.fault(Problem::StrayKey(entry.name().into()))))
}
