//! What the top levels give to the tasks of one file, looked up once.

use crate::error::Fault;
use crate::grammar::{IfMentioned, Mentions, TASKS};
use crate::template::{Scope, Variables};
use crate::yaml::{Entry, Node};
use crate::{Key, ignore};

/// By the numbers of their keys.
pub(super) type Values<'n> = [Option<&'n Node<'n>>; Key::ALL.len()];

pub(super) struct Defaults<'n> {
    pub(super) values: Values<'n>,
    /// The values that add up, and do not replace each other: the outermost first.
    layers: Vec<(Key, &'n Node<'n>)>,
    pub(super) variables: Variables,
    /// By any task.
    pub(super) mentions: Mentions,
}

impl<'n> Defaults<'n> {
    /// Of `top_levels` the last is nearest. The `others` give only variables, as a last resort.
    pub(super) fn new(
        top_levels: &[&'n Node<'n>],
        others: &[&'n Node<'n>],
        mentions: Mentions,
    ) -> Self {
        let (mut values, mut layers) = ([None; Key::ALL.len()], Vec::new());
        for entry in top_levels.iter().flat_map(|top_level| top_level.entries()) {
            if let Some(key) = Key::named(entry.name()).filter(|&key| mentions.leaves_setting(key))
            {
                values[key as usize] = Some(&entry.value);
                layers.extend(key.adds_up().then_some((key, &entry.value)));
            }
        }
        values[Key::Abstract as usize] = None;
        values[Key::Params as usize] = None;
        let entries = others.iter().chain(top_levels).flat_map(|top_level| top_level.entries());
        let variables = Variables::of(entries.filter(|it| is_variable(it) && it.name() != TASKS));
        Self { values, layers, variables, mentions }
    }

    pub(super) fn check(&self) -> Result<(), Fault> {
        self.layers(Key::Ignore).flat_map(Node::items).try_for_each(check_pattern)
    }

    pub(super) fn get(&self, key: Key) -> Option<&'n Node<'n>> {
        self.values[key as usize].filter(|value| !value.is_null())
    }

    pub(super) fn scope(&self) -> Scope {
        Scope::new(Variables::default(), self.variables.clone())
    }

    pub(super) fn layers(&self, key: Key) -> impl Iterator<Item = &'n Node<'n>> {
        self.layers.iter().filter(move |layer| layer.0 == key).map(|layer| layer.1)
    }
}

pub(super) fn is_variable(entry: &Entry<'_>) -> bool {
    Key::named(entry.name()).is_none_or(|key| key.if_mentioned() != IfMentioned::Setting)
}

pub(super) fn check_pattern(node: &Node<'_>) -> Result<(), Fault> {
    match node.text() {
        None => Err(node.bad_setting(Key::Ignore, "a pattern or a list of them")),
        Some(text) if text.contains("{{") => {
            Err(node.bad_setting(Key::Ignore, "written out, for it is not a template"))
        }
        Some(text) => ignore::check(text).map_err(|problem| node.fault(problem)),
    }
}
