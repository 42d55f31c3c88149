//! Tasks as flo 1.0 knew them, to compare with the hashes that it left.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::Sources;
use super::definition::Definition;
use super::draft::{Dependency, Drafter, Pen};
use super::layout::Layout;
use super::library::Library;
use crate::Given;
use crate::error::Fault;
use crate::grammar::TASKS;
use crate::limits::Budget;
use crate::python2::{self, Source};
use crate::template::Renderer;
use crate::yaml::{Entry, Node};
use crate::{Key, Origin, marked};

const CREATES: &str = "creates";
const DEPENDS: &str = "depends";
const COMMAND: &str = "command";

/// Python's `str` of each value by its key, or `None` where that fails.
type Values = BTreeMap<String, Option<String>>;

#[derive(Debug)]
pub struct Flo1Task {
    pub origin: Origin,
    /// Rendered but not normalised, which is how flo 1.0 names files.
    pub depends: Vec<String>,
    own: Values,
    global: Arc<Values>,
}

impl Flo1Task {
    /// The text that flo 1.0 hashes as `config:ID`, or `None` for a task that it cannot run.
    ///
    /// Here a task's own value beats a global one, as it does in the commands. flo 1.0 had it the
    /// other way round, so a task whose outputs came from the wrong value does not match.
    pub fn definition(&self) -> Option<String> {
        let values = self.global.iter().chain(&self.own);
        let mut values: BTreeMap<_, _> =
            values.map(|(key, value)| (key.as_str(), value.as_deref())).collect();
        let command = values.remove(COMMAND)??;
        let mut text = [(*values.get(CREATES)?)?, (*values.get(DEPENDS)?)?, command].concat();
        for (key, value) in values {
            text.extend([key, value?]);
        }
        Some(text)
    }
}

pub(crate) fn tasks(sources: &Sources<'_>) -> Result<Vec<Flo1Task>, Fault> {
    let (budget, given) = (Budget::for_text(sources.main()), Given::default());
    let layouts = [Layout::of(sources.main(), 0, &budget)?];
    let (library, layout) = (Library::new(sources, &layouts, &given)?, &layouts[0]);
    let global = layout.top_level().map_or(&[][..], Node::entries).iter();
    let global = Arc::new(values(global.filter(|entry| entry.name() != TASKS), Source::Copied));

    let mut tasks = Vec::new();
    for batch in layout.batches() {
        layout.with_tasks(&batch, &budget, |nodes| {
            let mut renderer = Renderer::new(&budget);
            tasks.extend(nodes.iter().filter_map(|&(origin, node)| {
                let definition = Definition::new(node, origin, &library, &mut renderer).ok()?;
                let pen = Pen::new(definition.scope.clone(), &mut renderer, &budget);
                task(&definition, Drafter::lenient(&definition, pen), &global)
            }));
        })?;
    }
    Ok(tasks)
}

fn task(
    definition: &Definition<'_>,
    mut drafter: Drafter<'_, '_, '_>,
    global: &Arc<Values>,
) -> Option<Flo1Task> {
    let head = drafter.head().ok()?;
    let depends = head.depends.into_iter().map(|(_, dependency)| match dependency {
        Dependency::Files { marked, .. } => Some(marked::into_plain(marked)),
        Dependency::Fact(_) => None,
    });
    let depends: Vec<_> = depends.collect::<Option<_>>()?;
    let mut own = values(definition.node.entries().iter(), Source::Loaded);
    for (key, paths) in [(Key::Creates, &head.outputs), (Key::Depends, &depends)] {
        own.insert(key.name().into(), rendered(definition.get(key), paths));
    }
    Some(Flo1Task { origin: definition.origin, depends, own, global: Arc::clone(global) })
}

fn values<'n>(entries: impl Iterator<Item = &'n Entry<'n>>, source: Source) -> Values {
    entries.map(|entry| (entry.name().to_owned(), python2::str(&entry.value, source))).collect()
}

fn rendered(template: Option<&Node<'_>>, paths: &[String]) -> Option<String> {
    match (template.map(Node::text), paths) {
        (None, _) => Some("None".into()),
        (Some(Some(_)), [path]) => path.is_ascii().then(|| path.clone()),
        _ => Some(python2::str_of_rendered(paths)),
    }
}
