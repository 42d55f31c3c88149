//! Nodes to a [`Workflow`]: `layout` finds the tasks, `task` renders each, and `assemble` gathers
//! them.

mod assemble;
pub(crate) mod flo_1;
mod layout;
mod settings;
mod task;

use std::path::Path;

use rayon::prelude::*;

use self::assemble::Assembly;
use self::layout::Layout;
use self::task::Draft;
use crate::error::{Fault, Place};
use crate::limits::Budget;
use crate::{Field, Origin, Workflow};

/// How many batches are rendered before their drafts are gathered, which bounds the memory.
const BATCHES_AT_ONCE: usize = 64;

pub(crate) fn workflow(text: &str, root: &Path) -> Result<Workflow, Fault> {
    let budget = Budget::for_text(text);
    let layout = Layout::of(text, &budget)?;
    let defaults = task::Defaults::of(layout.top_level());
    let mut assembly = Assembly::new(root);
    for batches in layout.batches().chunks(BATCHES_AT_ONCE) {
        let render = |batch| -> Result<Vec<Draft>, Fault> {
            layout.with_tasks(batch, |tasks| task::render_all(tasks, &defaults, root, &budget))?
        };
        // Threads would take longer to start than a small file takes to load.
        let drafts: Vec<_> = match batches {
            [only] => vec![render(only)],
            _ => batches.par_iter().map(render).collect(),
        };
        for batch in drafts {
            batch?.into_iter().try_for_each(|draft| assembly.add(draft))?;
        }
    }
    assembly.finish(layout.top_level(), &budget)
}

pub(crate) fn place_of(text: &str, origin: Origin, field: Field) -> Option<Place> {
    let (key, index) = match field {
        Field::Output(index) => (task::CREATES, index),
        Field::Input(index) => (task::DEPENDS, index),
        Field::Command(index) => (task::COMMAND, index),
    };
    let budget = Budget::for_text(text);
    let layout = Layout::of(text, &budget).ok()?;
    let place = layout.with_tasks(&layout.batch_of(origin)?, |tasks| {
        let (_, task) = tasks.iter().find(|(candidate, _)| *candidate == origin)?;
        let value = task.get(key).or_else(|| layout.top_level()?.get(key))?;
        Some(value.items().get(index)?.place().into())
    });
    place.ok()?
}
