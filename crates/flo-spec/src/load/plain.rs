//! The first pass over a task. Most follow from their own text alone, and are done with that.

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::definition::Definition;
use super::draft::{Body, Dependency, Drafter};
use super::library::Library;
use crate::error::Fault;
use crate::limits::Budget;
use crate::pattern::may_be_pattern;
use crate::template::Renderer;
use crate::yaml::Node;
use crate::{Key, Origin, ProjectPath, marked};

#[derive(Serialize, Deserialize)]
pub(super) struct Draft {
    pub(super) origin: Origin,
    pub(super) stage: Stage,
}

#[derive(Serialize, Deserialize)]
pub(super) enum Stage {
    Rendered(Plain),
    /// It takes the other tasks, or the disk, to render it.
    Late {
        name: Option<String>,
    },
}

#[derive(Serialize, Deserialize)]
pub(super) struct Plain {
    pub(super) id: String,
    pub(super) outputs: Vec<ProjectPath>,
    pub(super) inputs: Vec<ProjectPath>,
    pub(super) body: Body,
    pub(super) unused_keys: Vec<String>,
}

pub(super) fn draft_all<'n>(
    tasks: &[(Origin, &'n Node<'n>)],
    library: &'n Library<'n>,
    budget: &Budget,
) -> Result<Vec<Draft>, Fault> {
    let mut renderer = Renderer::new(budget);
    let drafts = tasks.iter().map(|&(origin, node)| {
        let definition = Definition::new(node, origin, library, &mut renderer)?;
        let stage = match render(&definition, &mut renderer, library.sources.root(), budget)? {
            Some(plain) => Stage::Rendered(plain),
            None => Stage::Late { name: definition.text(Key::Name)?.map(str::to_owned) },
        };
        Ok(Draft { origin, stage })
    });
    drafts.collect()
}

fn render<'n>(
    definition: &Definition<'n>,
    renderer: &mut Renderer<'n, '_>,
    root: &Path,
    budget: &Budget,
) -> Result<Option<Plain>, Fault> {
    if !definition.is_simple() {
        return Ok(None);
    }
    definition.action()?;
    let mut drafter = Drafter::new(definition, None, definition.pen(renderer, budget))?;
    let head = drafter.head()?;
    let inputs = head.depends.into_iter().map(|(_, dependency)| match dependency {
        Dependency::Files { marked, is_optional: false } if !may_be_pattern(&marked) => {
            Some(marked::into_plain(marked))
        }
        _ => None,
    });
    let Some(inputs) = inputs.collect::<Option<Vec<_>>>() else { return Ok(None) };
    let body = match drafter.body(&inputs, true) {
        // An input may turn out to be a name, and stand for other paths.
        Err(fault) if fault.problem().may_come_from_data() && !inputs.is_empty() => {
            return Ok(None);
        }
        other => other?,
    };
    let normalise = |paths: &[String]| paths.iter().map(|it| ProjectPath::new(root, it)).collect();
    Ok(Some(Plain {
        outputs: normalise(&head.outputs),
        inputs: normalise(&inputs),
        id: head.outputs.into_iter().next().unwrap_or_default(),
        body,
        unused_keys: definition.unused.iter().map(|&key| key.to_owned()).collect(),
    }))
}
