//! Nodes to a [`Workflow`]: `layout` finds the tasks, `task` renders each, and `assemble` gathers
//! them.

mod assemble;
pub(crate) mod flo_1;
mod layout;
pub(crate) mod memo;
mod settings;
mod task;

use std::path::Path;

use rayon::prelude::*;

use self::assemble::Assembly;
use self::layout::{Batch, Layout};
use self::memo::{Drafts, Memo, NextMemo, Page};
use self::task::Defaults;
use crate::error::{Fault, Place};
use crate::limits::Budget;
use crate::{Field, Origin, Workflow};

/// How many batches are rendered before their drafts are gathered, which bounds the memory.
const BATCHES_AT_ONCE: usize = 64;

pub(crate) fn workflow(
    text: &str,
    root: &Path,
    memo: impl FnOnce() -> Memo,
) -> Result<(Workflow, Option<Memo>), Fault> {
    let budget = Budget::for_text(text);
    let layout = Layout::of(text, &budget)?;
    let batches = layout.batches();
    let memo = (batches.len() > 1).then(memo);
    let defaults = Defaults::of(layout.top_level());
    let loader = Loader { layout: &layout, defaults, root, budget: &budget, memo };

    let (mut assembly, mut next_memo) = (Assembly::new(root), NextMemo::default());
    for batches in batches.chunks(BATCHES_AT_ONCE) {
        let loaded: Vec<_> = batches.par_iter().map(|batch| loader.drafts(batch)).collect();
        for batch in loaded {
            let (drafts, page) = batch?;
            drafts.tasks.into_iter().try_for_each(|draft| assembly.add(draft))?;
            page.into_iter().for_each(|page| next_memo.add(page));
        }
    }
    Ok((assembly.finish(layout.top_level(), &budget)?, next_memo.finish()))
}

struct Loader<'a> {
    layout: &'a Layout<'a>,
    defaults: Defaults<'a>,
    root: &'a Path,
    budget: &'a Budget,
    /// `None` for a file that is too short to gain by one.
    memo: Option<Memo>,
}

impl Loader<'_> {
    fn drafts(&self, batch: &Batch) -> Result<(Drafts, Option<Page>), Fault> {
        let Self { layout, defaults, root, budget, memo } = self;
        let (key, start) = (memo.as_ref().and_then(|_| layout.key(batch)), layout.start(batch));
        // Past a limit the batch is rendered after all, so that the error has its place.
        if let Some((drafts, page)) = key.and_then(|key| memo.as_ref()?.recall(key, start))
            && budget.spend(drafts.usage).is_ok()
        {
            return Ok((drafts, Some(page)));
        }
        let share = &budget.share();
        let tasks =
            layout.with_tasks(batch, share, |tasks| task::render_all(tasks, defaults, root, share));
        let drafts = Drafts { tasks: tasks??, start, usage: share.usage() };
        let page = key.and_then(|key| Page::new(key, &drafts));
        Ok((drafts, page))
    }
}

pub(crate) fn place_of(text: &str, origin: Origin, field: Field) -> Option<Place> {
    let (key, index) = match field {
        Field::Output(index) => (task::CREATES, index),
        Field::Input(index) => (task::DEPENDS, index),
        Field::Command(index) => (task::COMMAND, index),
    };
    let budget = Budget::for_text(text);
    let layout = Layout::of(text, &budget).ok()?;
    let place = layout.with_tasks(&layout.batch_of(origin)?, &budget, |tasks| {
        let (_, task) = tasks.iter().find(|(candidate, _)| *candidate == origin)?;
        let value = task.get(key).or_else(|| layout.top_level()?.get(key))?;
        Some(value.items().get(index)?.place().into())
    });
    place.ok()?
}
