//! All files of a workflow, each with what the top levels give to its tasks.

use foldhash::HashMap;
use rayon::prelude::*;
use xxhash_rust::xxh3::xxh3_128;

use super::Sources;
use super::defaults::Defaults;
use super::definition::Definition;
use super::layout::Layout;
use super::memo;
use super::params::{Declared, Dials};
use super::profiles::Profiles;
use crate::error::Fault;
use crate::grammar::{IfMentioned, Mentions};
use crate::limits::Budget;
use crate::template::Renderer;
use crate::yaml::Node;
use crate::{Given, Key, Origin};

pub(super) struct Library<'n> {
    pub(super) sources: &'n Sources<'n>,
    /// By the files' numbers, as `defaults` is.
    pub(super) layouts: &'n [Layout<'n>],
    defaults: Vec<Defaults<'n>>,
    /// Those of all top levels.
    pub(super) params: Vec<Declared<'n>>,
    pub(super) profiles: Profiles<'n>,
    pub(super) dials: Dials<'n>,
    /// The hash of all but its own text that the rendering of a task follows from.
    pub(super) context: memo::Key,
}

impl<'n> Library<'n> {
    pub(super) fn new(
        sources: &'n Sources<'n>,
        layouts: &'n [Layout<'n>],
        given: &'n Given,
    ) -> Result<Self, Fault> {
        let files = 0..layouts.len() as u16;
        let top_levels = |file| {
            let above = sources.ancestry(file);
            let mut above: Vec<_> =
                above.filter_map(|it| layouts[it as usize].top_level()).collect();
            above.reverse();
            above
        };
        let mut mentions = Mentions::default();
        if may_mention_a_default(layouts) {
            let each = files.clone().map(|it| mentions_in(&layouts[it as usize], &top_levels(it)));
            mentions = each.fold(mentions, Mentions::with);
        }
        let all: Vec<_> = layouts.iter().filter_map(Layout::top_level).collect();
        let defaults: Vec<_> =
            files.map(|file| Defaults::new(&top_levels(file), &all, mentions)).collect();
        defaults.iter().try_for_each(Defaults::check)?;

        let contexts: Vec<_> = layouts.iter().map(|layout| layout.context).collect();
        let parents: Vec<_> = sources.included().map(|file| file.parent).collect();
        let context = xxh3_128(format!("{contexts:?}{parents:?}{mentions:?}{given:?}").as_bytes());
        let values = |key: Key| {
            let values = all.iter().filter_map(move |top_level| top_level.get(key.name()));
            values.filter(move |value| !value.is_null() && mentions.leaves_setting(key))
        };
        let params = shared_params(values(Key::Params), mentions)?;
        let profiles = Profiles::new(values(Key::Profiles))?;
        let dials = Dials::new(given, sources.root(), profiles.params_of(given.profile.as_deref()));
        Ok(Self { sources, layouts, defaults, params, profiles, dials, context })
    }

    pub(super) fn defaults(&self, file: u16) -> &Defaults<'n> {
        &self.defaults[file as usize]
    }

    /// The files in the order of their tasks: each after those that it includes.
    pub(super) fn order(&self) -> Vec<u16> {
        let mut files: Vec<_> = (0..self.layouts.len() as u16).collect();
        files.sort_by_cached_key(|&file| {
            let mut route: Vec<_> =
                [u16::MAX].into_iter().chain(self.sources.ancestry(file)).collect();
            route.reverse();
            route
        });
        files
    }

    /// Reads these tasks once more.
    pub(super) fn fetch(
        &self,
        origins: impl IntoIterator<Item = Origin>,
    ) -> Result<HashMap<Origin, Node<'n>>, Fault> {
        let mut by_batch: HashMap<_, foldhash::HashSet<_>> = HashMap::default();
        for origin in origins {
            let batch = self.layouts[origin.file as usize].batch_of(origin);
            by_batch.entry((origin.file, batch)).or_default().insert(origin);
        }
        let batches = Vec::from_iter(by_batch).into_par_iter().map(|((file, batch), wanted)| {
            let Some(batch) = batch else { return Ok(Vec::new()) };
            self.layouts[file as usize].with_tasks(&batch, &Budget::for_text(""), |tasks| {
                let tasks = tasks.iter().filter(|(origin, _)| wanted.contains(origin));
                tasks.map(|&(origin, node)| (origin, node.clone())).collect()
            })
        });
        Ok(batches.collect::<Result<Vec<_>, _>>()?.into_iter().flatten().collect())
    }
}

/// Of two with one name, the main file's counts.
fn shared_params<'n>(
    values: impl Iterator<Item = &'n Node<'n>>,
    mentions: Mentions,
) -> Result<Vec<Declared<'n>>, Fault> {
    let (mut all, mut names) = (Vec::new(), foldhash::HashSet::default());
    for value in values {
        match Declared::all_of(value, None) {
            Err(_) if mentions.has(Key::Params) => {}
            params => {
                all.extend(params?.into_iter().filter(|it| names.insert(it.name().to_owned())));
            }
        }
    }
    Ok(all)
}

/// What the templates of a file mention. Its faults are left for the rendering to find.
pub(super) fn mentions_in(layout: &Layout<'_>, top_levels: &[&Node<'_>]) -> Mentions {
    let defaults = Defaults::new(top_levels, &[], Mentions::default());
    let budget = Budget::for_text(layout.text);
    let of_batch = |batch| {
        layout.with_tasks(&batch, &budget, |tasks| {
            let mut renderer = Renderer::new(&budget);
            let each = tasks
                .iter()
                .map(|(_, node)| Definition::mentions_of(node, &defaults, &mut renderer));
            each.fold(Mentions::default(), Mentions::with)
        })
    };
    let each = layout.batches().into_par_iter().map(|batch| of_batch(batch).unwrap_or_default());
    each.reduce(Mentions::default, Mentions::with).with(mentions_in_hooks(&defaults, &budget))
}

fn mentions_in_hooks(defaults: &Defaults<'_>, budget: &Budget) -> Mentions {
    let (mut mentions, mut renderer) = (Mentions::default(), Renderer::new(budget));
    let commands = defaults.get(Key::Hooks).into_iter().flat_map(Node::entries);
    for command in commands.flat_map(|entry| entry.value.items()).filter_map(Node::text) {
        let _found_again_later = renderer.names(command, |name| {
            if Key::named(name).is_some_and(Key::yields_to_hooks) {
                mentions.note(name);
            }
        });
    }
    mentions
}

/// Spares most files a pass over all their templates.
fn may_mention_a_default(layouts: &[Layout<'_>]) -> bool {
    let entries = layouts.iter().filter_map(Layout::top_level).flat_map(Node::entries);
    let mut keys: Vec<_> = entries.filter_map(|entry| Key::named(entry.name())).collect();
    keys.sort_unstable();
    keys.dedup();
    keys.retain(|key| key.if_mentioned() != IfMentioned::Setting);
    keys.into_iter().any(|key| layouts.iter().any(|layout| layout.may_mention(key)))
}
