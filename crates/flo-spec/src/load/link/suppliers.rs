//! Finds the tasks that may yet change what a pattern or a table comes to, so that they run first.
//!
//! Such a task has an output directory that a glob reaches into, or is the expansion of a `foreach`
//! whose items are not final. Each edge is left out if it would close a cycle, so the surest come
//! first.

use std::cmp::Reverse;

use foldhash::{HashMap, HashSet};

use super::resolve::Part;
use super::{Late, Pass};
use crate::pattern::Reach;
use crate::{Field, Key, PathId, TaskId, Wildcard};

impl Pass<'_, '_, '_, '_> {
    pub(super) fn find_suppliers(&mut self) {
        let mut done = HashSet::default();
        for reach in [Reach::Surely, Reach::Likely, Reach::Perhaps] {
            for number in (0..self.late.len()).rev() {
                self.add_creators(number, reach);
            }
            while let Some(expansion) = self.next_open_expansion(&done) {
                done.insert(expansion);
                self.add_expansion(expansion);
            }
        }
    }

    fn add_creators(&mut self, number: usize, reach: Reach) {
        let (Late { task, parts, member, .. }, paths) =
            (&self.late[number], &self.assembly.workflow.paths);
        let mut suppliers = Vec::new();
        for &(field, ref part) in parts {
            let owner = match part {
                Part::Pattern { findings, .. } | Part::Items(findings) => {
                    let found = findings.suppliers.iter().filter(|it| it.0 == reach);
                    suppliers.extend(found.map(|&(_, supplier)| (supplier, field)));
                    None
                }
                Part::Absent(path) => self.web.owner_of(paths, path),
                Part::Unlisted(table) if member.is_none() => self.web.owner(paths, *table),
                _ => None,
            };
            suppliers
                .extend(owner.filter(|_| reach == Reach::Surely).map(|(_, owner)| (owner, field)));
        }
        if !suppliers.is_empty() {
            let (task, downstream) = (*task, self.web.downstream(*task));
            for (supplier, field) in
                suppliers.into_iter().filter(|(it, _)| !downstream.contains(it))
            {
                self.add_supplier(supplier, task, field);
            }
        }
    }

    /// One whose items may change in a run, since it needs some task: any may write on the side.
    fn next_open_expansion(&self, done: &HashSet<TaskId>) -> Option<TaskId> {
        let expansions = self.late.iter().filter(|late| late.member.is_none());
        let open =
            expansions.filter(|late| !done.contains(&late.task) && self.web.needs_any(late.task));
        let precision =
            |late: &Late| self.families[late.family].outputs.iter().map(Wildcard::precision).min();
        open.min_by_key(|late| Reverse(precision(late))).map(|late| late.task)
    }

    /// Has all wait for it that might read what its instances create.
    fn add_expansion(&mut self, expansion: TaskId) {
        let Some(family) = self.late_of(expansion).map(|late| late.family) else { return };
        let (outputs, upstream) = (&self.families[family].outputs, self.web.upstream(expansion));
        let mut known = HashMap::default();
        for task in self.assembly.workflow.task_ids().filter(|task| !upstream.contains(task)) {
            let late = self.late_of(task);
            if late.is_some_and(|late| late.family == family) {
                continue;
            }
            let inputs = self.assembly.workflow[task].inputs.iter().enumerate();
            let mut spelled_out: Vec<_> =
                inputs.map(|(place, &path)| (Key::Depends.at(place), path)).collect();
            let mut awaiting = None;
            for &(field, ref part) in late.into_iter().flat_map(|late| &late.parts) {
                let awaits = |output: &Wildcard| match part {
                    Part::Pattern { findings, .. } | Part::Items(findings) => {
                        output.overlaps(&findings.glob)
                    }
                    Part::Absent(path) => output.covers(path.as_str()),
                    _ => false,
                };
                awaiting = awaiting.or(outputs.iter().any(awaits).then_some(field));
                if let Part::Path(path, _) | Part::Unlisted(path) = *part {
                    spelled_out.push((field, path));
                }
            }
            let mut awaits =
                |path| *known.entry(path).or_insert_with(|| self.may_come_from(outputs, path));
            let awaiting =
                awaiting.or_else(|| Some(spelled_out.into_iter().find(|it| awaits(it.1))?.0));
            if let Some(field) = awaiting {
                self.add_supplier(expansion, task, field);
            }
        }
    }

    /// A source that is there is taken to stay one, or a `creates` of just `*` would hold up all.
    fn may_come_from(&mut self, outputs: &[Wildcard], path: PathId) -> bool {
        let paths = &self.assembly.workflow.paths;
        let text = &paths[path];
        outputs.iter().any(|output| output.lies_in(text))
            || !self.web.is_output(path)
                && outputs.iter().any(|output| output.covers(text))
                && (self.finder.past_outputs.contains(text) || !self.finder.lookups.exists(text))
    }

    fn add_supplier(&mut self, supplier: TaskId, task: TaskId, field: Field) {
        self.web.add_edge(supplier, task);
        match self.late.binary_search_by_key(&task, |late| late.task) {
            Ok(number) => self.late[number].parts.push((field, Part::Supplier(supplier))),
            Err(_) => {
                self.assembly.workflow.tasks[task.index()].links.suppliers.push((supplier, field));
            }
        }
    }
}
