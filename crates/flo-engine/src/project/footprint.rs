//! What two plans of one workflow have in common, and whether they can run at the same time.

use std::collections::BTreeSet;
use std::hash::Hash;
use std::path::{Path, PathBuf};

use flo_graph::TaskSet;
use flo_spec::{PathId, Role, Task, TaskId};
use foldhash::{HashMap, HashSet};
use xxhash_rust::xxh3::Xxh3Default;

use super::Project;

/// Equal for tasks of two plans if they, and all that they need, are the same. It is never stored.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Recipe(u128);

/// The chosen tasks of a plan, and the paths that they touch.
#[derive(Debug, Default)]
pub struct Footprint {
    tasks: HashMap<Recipe, Claim>,
    keys: HashSet<String>,
    paths: BTreeSet<PathBuf>,
}

#[derive(Debug)]
struct Claim {
    key: String,
    /// `None` if that depends on files that are yet to be made.
    writes: Option<Vec<PathBuf>>,
}

impl Project {
    pub fn recipe(&self, task: TaskId) -> Recipe {
        self.recipes.get_or_init(|| self.all_recipes())[task.index()]
    }

    /// In the fixed order.
    pub fn in_order(&self, tasks: &TaskSet) -> impl DoubleEndedIterator<Item = TaskId> {
        self.graph.order().iter().copied().filter(|&task| tasks.contains(task))
    }

    pub fn footprint(&self, chosen: &TaskSet) -> Footprint {
        // The root is above all other paths, as the empty path is.
        let path = |&path: &PathId| match self.path(path) {
            "." => PathBuf::new(),
            path => path.into(),
        };
        let mut footprint = Footprint::default();
        for task in self.in_order(chosen) {
            let Task { inputs, outputs, links, .. } = &self.workflow[task];
            let key = self.key(task).task.to_owned();
            let writes: Vec<_> = outputs.iter().chain(&links.updates).map(path).collect();
            let may_grow = matches!(links.role, Role::Expansion { .. }) && self.needs_a_task(task);
            footprint.paths.extend(inputs.iter().map(path).chain(writes.iter().cloned()));
            let writes = (!may_grow).then_some(writes);
            // A group has no record that two runs could fight over.
            footprint.keys.extend(self.workflow[task].does_work().then(|| key.clone()));
            footprint.tasks.insert(self.recipe(task), Claim { key, writes });
        }
        footprint
    }

    fn all_recipes(&self) -> Vec<Recipe> {
        let mut recipes = vec![Recipe::default(); self.workflow.tasks.len()];
        for &task in self.graph.order() {
            let (mut hasher, settings) = (Xxh3Default::new(), self.workflow.settings(task));
            let Task { id, outputs, inputs, commands, links, .. } = &self.workflow[task];
            (id, commands, settings).hash(&mut hasher);
            for paths in [outputs, inputs, &links.updates] {
                paths.len().hash(&mut hasher);
                paths.iter().for_each(|&path| self.path(path).hash(&mut hasher));
            }
            // A variable may show only in instances that are yet to come, or in a probe.
            let assignments = self.file.given().assignments.iter();
            let heeded = assignments.filter(|it| settings.tuning.heeded.contains(&it.key));
            heeded.for_each(|assignment| assignment.hash(&mut hasher));
            let read = self.workflow[task].run_inputs().filter_map(|(_, input)| input.task());
            self.graph
                .upstream(task)
                .chain(read)
                .for_each(|it| recipes[it.index()].hash(&mut hasher));
            recipes[task.index()] = Recipe(hasher.digest128());
        }
        recipes
    }
}

impl Footprint {
    pub fn has(&self, recipe: &Recipe) -> bool {
        self.tasks.contains_key(recipe)
    }

    /// Whether a task that only one of them has would get in the way of the other.
    pub fn clashes_with(&self, other: &Self) -> bool {
        self.disturbs(other) || other.disturbs(self)
    }

    fn disturbs(&self, other: &Self) -> bool {
        let mut own = self.tasks.iter().filter(|(recipe, _)| !other.has(recipe));
        own.any(|(_, Claim { key, writes })| {
            other.keys.contains(key)
                || writes.as_ref().is_none_or(|paths| paths.iter().any(|it| other.touches(it)))
        })
    }

    fn touches(&self, path: &Path) -> bool {
        let next = self.paths.range(path.to_owned()..).next();
        next.is_some_and(|it| it.starts_with(path))
            || path.ancestors().any(|above| self.paths.contains(above))
    }
}
