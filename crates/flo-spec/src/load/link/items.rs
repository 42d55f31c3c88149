//! Gives each `foreach` over a glob its items: what matches, and is not downstream of itself.

use foldhash::{HashMap, HashSet};

use super::resolve::Part;
use super::{Late, Pass};
use crate::error::Fault;
use crate::load::axis::{Item, Source};
use crate::{Origin, TaskId};

/// What has been decided for one family. It stands in later passes, so that those come to an end.
#[derive(Clone, Default)]
pub(super) struct Rulings {
    /// The definitions whose outputs it has taken as items.
    comes_after: HashSet<Origin>,
    /// The matches that have been downstream of it.
    refused: HashSet<String>,
}

/// The numbers of a family and of its axis, and the new items.
type Change = (usize, usize, Vec<Item>);

impl Pass<'_, '_, '_, '_> {
    /// Of two families that match each other's outputs, the one served first here runs second.
    pub(super) fn new_items(&mut self, rulings: &mut [Rulings]) -> Result<Vec<Change>, Fault> {
        let mut changes = Vec::new();
        for expansion in self.late.iter().filter(|late| late.member.is_none()).rev() {
            let (family, downstream) =
                (&self.families[expansion.family], self.after(expansion.task, rulings));
            let Rulings { comes_after, refused } = &mut rulings[expansion.family];
            for (place, axis) in family.axes.iter().enumerate() {
                let Source::Glob(text) = &axis.source else { continue };
                let findings = self.finder.find(text, self.assembly, &self.web);
                let findings = findings.map_err(|problem| axis.node.fault(problem))?;
                // A task that would write over its own item is left for the graph to refuse.
                let own = self.own_items(expansion);
                for (path, creator) in findings.outputs().filter(|(path, _)| !own.contains(path)) {
                    if downstream.contains(&creator) {
                        refused.insert(path.to_owned());
                    } else {
                        comes_after.insert(self.assembly.workflow[creator].origin);
                    }
                }
                let is_later = |task| downstream.contains(&task);
                let matches =
                    findings.matches(&family.definition.ignore(), is_later, |it| own.contains(it));
                let matches = matches.into_iter().filter(|found| !refused.contains(&found.path));
                let items: Vec<_> = matches.map(|found| Item::of_file(&found.spelled)).collect();
                if !items.iter().map(|it| &it.label).eq(axis.items.iter().map(|it| &it.label)) {
                    changes.push((expansion.family, place, items));
                }
            }
        }
        Ok(changes)
    }

    /// All downstream of an expansion. Between families only the rulings count: an item that was
    /// found on the disk may be an output that its family has no right to.
    fn after(&self, expansion: TaskId, rulings: &[Rulings]) -> HashSet<TaskId> {
        let mut takers: HashMap<Origin, Vec<TaskId>> = HashMap::default();
        for late in self.late.iter().filter(|late| late.member.is_none()) {
            for &origin in &rulings[late.family].comes_after {
                takers.entry(origin).or_default().push(late.task);
            }
        }
        let takers_of = |task: TaskId| {
            takers.get(&self.assembly.workflow[task].origin).map_or(&[][..], |it| it)
        };
        self.web.downstream_by(expansion, takers_of)
    }

    /// The items that are outputs of their own instances.
    fn own_items(&self, expansion: &Late) -> HashSet<&str> {
        let workflow = &self.assembly.workflow;
        let first = self.late.partition_point(|late| late.task <= expansion.task);
        let members = self.late[first..].iter().take_while(|late| late.family == expansion.family);
        let own = members.flat_map(|late| {
            late.parts.iter().filter_map(|(_, part)| match *part {
                Part::Unlisted(path) => {
                    workflow[late.task].outputs.contains(&path).then(|| &workflow.paths[path])
                }
                _ => None,
            })
        });
        own.collect()
    }
}
