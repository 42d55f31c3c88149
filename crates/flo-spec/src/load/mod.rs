//! Nodes to a [`Workflow`].
//!
//! `layout` finds the tasks of a file, and the `library` has all files. A `definition` tells a
//! task's settings from its variables, and `draft` renders it. `plain` tasks are done with that, in
//! batches that a `memo` can spare. The others are *late*: each is a `family` of one task or many,
//! which `link` ties to the rest and to the disk.

mod assemble;
mod axis;
mod capture;
mod defaults;
mod definition;
mod draft;
mod extends;
mod family;
pub(crate) mod flo_1;
mod include;
mod layout;
mod library;
mod link;
pub(crate) mod memo;
mod params;
mod plain;
mod profiles;
pub(crate) mod rows;
mod sources;
mod top_level;
mod unused;
pub(crate) mod value;

use rayon::prelude::*;

pub(crate) use sources::Sources;

use self::assemble::Assembly;
use self::include::Includer;
use self::layout::{Batch, Layout};
use self::library::Library;
use self::memo::{Drafts, Memo, NextMemo, Page};
use crate::error::{Fault, Place};
use crate::limits::Budget;
use crate::lookups::Lookups;
use crate::{Error, Excerpt, Field, Given, Key, Origin, Surroundings, Workflow};

/// How many batches are rendered before their drafts are gathered, which bounds the memory.
const BATCHES_AT_ONCE: usize = 64;

pub(crate) fn workflow(
    main: &Sources<'_>,
    given: &Given,
    surroundings: Surroundings<'_>,
    memo: impl FnOnce() -> Memo,
) -> Result<(Workflow, Option<Memo>), Error> {
    let budget = Budget::for_text(main.main());
    let mut lookups = Lookups::new(surroundings.disk, surroundings.past_outputs);
    let layout = Layout::of(main.main(), 0, &budget).map_err(|fault| main.error(fault))?;

    let mut sources = main.main_alone();
    let mut includer =
        Includer { sources: &mut sources, lookups: &mut lookups, known: surroundings.included };
    let included = include::names_in(&layout).and_then(|names| includer.include(0, names));
    let loaded = included.and_then(|()| {
        let layouts = layouts(&sources, layout, &budget)?;
        load(&Library::new(&sources, &layouts, given)?, lookups, &budget, memo)
    });
    loaded.map_err(|fault| sources.error(fault))
}

/// With a `name`, it is that entry of the field's key.
pub(crate) fn excerpt(
    sources: &Sources<'_>,
    origin: Origin,
    field: Field,
    name: Option<&str>,
) -> Option<Excerpt> {
    let budget = Budget::for_text(sources.main());
    let layouts = layouts(sources, Layout::of(sources.main(), 0, &budget).ok()?, &budget).ok()?;
    let layout = layouts.get(origin.file as usize)?;
    let place = layout.with_tasks(&layout.batch_of(origin)?, &budget, |tasks| {
        let (_, task) = tasks.iter().find(|(candidate, _)| *candidate == origin)?;
        let top_levels =
            sources.ancestry(origin.file).filter_map(|it| layouts[it as usize].top_level());
        if let Some(name) = name {
            let mut holders = [*task].into_iter().chain(top_levels);
            return Some(holders.find_map(|it| it.get(field.key.name())?.entry(name))?.key.place());
        }
        let value = match (task.get(field.key.name()), task.get(Key::Extends.name())) {
            (None, Some(extends)) => return Some(extends.place()),
            (own, _) => {
                own.or_else(|| top_levels.filter_map(|it| it.get(field.key.name())).next())?
            }
        };
        let item = match field.key {
            Key::Foreach => Some(value.get("rows").unwrap_or(value)),
            Key::Matrix => value.entries().get(field.place as usize).map(|entry| &entry.value),
            _ => value.items().get(field.place as usize),
        };
        Some(item?.place())
    });
    let place = place.ok()??;
    let file = place.file();
    Place::from(place).excerpt(&sources.shown(file), sources.text(file))
}

fn layouts<'t>(
    sources: &'t Sources<'_>,
    main: Layout<'t>,
    budget: &Budget,
) -> Result<Vec<Layout<'t>>, Fault> {
    let included = (1..=sources.included().len() as u16)
        .map(|file| Layout::of(sources.text(file), file, budget));
    [Ok(main)].into_iter().chain(included).collect()
}

fn load(
    library: &Library<'_>,
    mut lookups: Lookups<'_>,
    budget: &Budget,
    memo: impl FnOnce() -> Memo,
) -> Result<(Workflow, Option<Memo>), Fault> {
    let layouts = library.order().into_iter().map(|file| &library.layouts[file as usize]);
    let batches: Vec<_> =
        layouts.flat_map(|it| it.batches().into_iter().map(move |batch| (it, batch))).collect();
    let loader =
        Loader { library, budget, memo: (batches.len() > library.layouts.len()).then(memo) };

    let (mut assembly, mut next_memo) =
        (Assembly::new(library.sources.root()), NextMemo::default());
    for batches in batches.chunks(BATCHES_AT_ONCE) {
        let loaded: Vec<_> =
            batches.par_iter().map(|(layout, batch)| loader.drafts(layout, batch)).collect();
        for batch in loaded {
            let (drafts, page) = batch?;
            drafts.tasks.into_iter().try_for_each(|draft| assembly.add(draft))?;
            page.into_iter().for_each(|page| next_memo.add(page));
        }
    }
    link::link(&mut assembly, library, &mut lookups, budget)?;

    let workflow = Workflow {
        jobs: library.jobs()?,
        remote: library.remote()?,
        store_size: library.store_size()?,
        hooks: library.hooks(budget)?,
        profiles: library
            .profiles
            .checked(library.sources, library.dials.given.profile.as_deref())?,
        included: library.sources.included().cloned().collect(),
        warnings: assembly.unused_keys.warnings(library),
        answers: lookups.finish(),
        ..assembly.finish()
    };
    library.check_profile(&workflow)?;
    Ok((workflow, next_memo.finish()))
}

struct Loader<'a> {
    library: &'a Library<'a>,
    budget: &'a Budget,
    /// `None` for files that are too short to gain by one.
    memo: Option<Memo>,
}

impl Loader<'_> {
    fn drafts(&self, layout: &Layout<'_>, batch: &Batch) -> Result<(Drafts, Option<Page>), Fault> {
        let Self { library, budget, memo } = self;
        let key = memo.as_ref().and_then(|_| layout.key(batch, library.context));
        let start = layout.start(batch);
        // Past a limit the batch is rendered after all, so that the error has its place.
        if let Some((drafts, page)) = key.and_then(|key| memo.as_ref()?.recall(key, start))
            && budget.spend(drafts.usage).is_ok()
        {
            return Ok((drafts, Some(page)));
        }
        let share = &budget.share();
        let tasks =
            layout.with_tasks(batch, share, |tasks| plain::draft_all(tasks, library, share));
        let drafts = Drafts { tasks: tasks??, start, usage: share.usage() };
        let page = key.and_then(|key| Page::new(key, &drafts));
        Ok((drafts, page))
    }
}
