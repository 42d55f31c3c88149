//! Gives tasks the keys of those that they extend.

use foldhash::HashMap;

use super::definition::Definition;
use super::library::Library;
use crate::error::Fault;
use crate::limits::{self, Budget, Limit};
use crate::problem::Problem;
use crate::template::Renderer;
use crate::yaml::Node;
use crate::{Key, Origin, closest};

/// A late task, with all its keys.
pub(super) struct Written<'n> {
    pub(super) origin: Origin,
    pub(super) node: Node<'n>,
    pub(super) is_abstract: bool,
}

struct Bases<'a, 'n> {
    library: &'a Library<'n>,
    budget: &'a Budget,
    named: &'a [(String, Origin)],
    nodes: HashMap<Origin, Node<'n>>,
}

/// `named` has every task that has a name.
pub(super) fn read<'n>(
    library: &Library<'n>,
    origins: &[Origin],
    named: &[(String, Origin)],
    budget: &Budget,
) -> Result<Vec<Written<'n>>, Fault> {
    let mut nodes = library.fetch(origins.iter().copied())?;
    let key = Key::Extends;
    let extends =
        |it: &Origin| library.defaults(it.file).get(key).or(nodes[it].get(key.name())).is_some();
    if origins.iter().any(extends) {
        let more = named.iter().map(|&(_, origin)| origin).filter(|it| !nodes.contains_key(it));
        nodes.extend(library.fetch(more.collect::<Vec<_>>())?);
    }
    let mut named = named.to_vec();
    named.sort_by(|a, b| a.0.cmp(&b.0));
    let bases = Bases { library, budget, named: &named, nodes };
    let mut renderer = Renderer::new(budget);
    origins.iter().map(|&origin| bases.complete(origin, &mut renderer)).collect()
}

impl<'n> Bases<'_, 'n> {
    fn complete<'s>(
        &'s self,
        origin: Origin,
        renderer: &mut Renderer<'s, '_>,
    ) -> Result<Written<'n>, Fault> {
        let mut define =
            |origin: Origin| Definition::new(&self.nodes[&origin], origin, self.library, renderer);
        let mut definition = define(origin)?;
        let is_abstract = definition.is_on(Key::Abstract)?;
        let (mut node, mut line) = (self.nodes[&origin].clone(), vec![origin]);
        let mut extends = if is_abstract {
            definition.get_own(Key::Extends)
        } else {
            definition.get(Key::Extends)
        };
        while let Some(name) = extends {
            let base = self.find(name)?;
            if line.contains(&base) {
                return Err(
                    name.fault(Problem::ExtendsCycle(name.text().unwrap_or_default().into()))
                );
            }
            if line.len() > limits::NESTING {
                return Err(name.fault(Limit::ExtendsNesting));
            }
            line.push(base);
            // As an alias does, it adds nodes that the file does not have.
            self.budget
                .inherited_nodes
                .spend(self.nodes[&base].size())
                .map_err(|it| name.fault(it))?;
            node.inherit(&self.nodes[&base], &|key| {
                !matches!(Key::named(key), Some(Key::Name | Key::Abstract))
            });
            definition = define(base)?;
            extends = definition.get_own(Key::Extends);
        }
        Ok(Written { origin, node, is_abstract })
    }

    fn find(&self, value: &Node<'_>) -> Result<Origin, Fault> {
        let name =
            value.text().ok_or_else(|| value.bad_setting(Key::Extends, "the name of one task"))?;
        let first = self.named.partition_point(|(other, _)| **other < *name);
        let mut found = self.named[first..].iter().take_while(|(other, _)| other == name);
        match (found.next(), found.next()) {
            (Some(&(_, origin)), None) => Ok(origin),
            (Some(_), Some(_)) => Err(value.fault(Problem::AmbiguousBase(name.into()))),
            (None, _) => {
                let near_miss =
                    closest(name, self.named.iter().map(|(name, _)| &**name)).map(Into::into);
                Err(value.fault(Problem::Unknown { kind: "task", name: name.into(), near_miss }))
            }
        }
    }
}
