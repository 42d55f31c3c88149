//! Which task makes which path.

use std::collections::BTreeMap;

use flo_spec::{PathId, TaskId, Workflow};

use crate::Fault;

/// Where declared paths really are, for those that lead through a link. The graph treats both
/// spellings as one file.
pub type Aliases = BTreeMap<PathId, PathId>;

/// A task, and the output of it that is or holds some path.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Owner {
    pub task: TaskId,
    pub output: PathId,
}

/// An output that lies somewhere inside a declared directory.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Nested<'a> {
    pub(crate) owner: Owner,
    /// Relative to that directory.
    pub(crate) name: &'a str,
}

#[derive(Debug)]
pub(crate) struct Ownership {
    aliases: Aliases,
    /// For each path, the output that is nearest above it, or the path itself.
    owners: Vec<Option<Owner>>,
    /// For each declared directory, the outputs inside it, spelled as they are there.
    nested: BTreeMap<PathId, Vec<(Owner, PathId)>>,
}

impl Ownership {
    pub(crate) fn new(workflow: &Workflow, aliases: Aliases) -> Result<Self, Fault> {
        let paths = &workflow.paths;
        let mut declared = vec![false; paths.len()];
        for task in &workflow.tasks {
            let spellings = task.inputs.iter().chain(&task.outputs);
            for path in spellings.flat_map(|&path| both_spellings(&aliases, path)) {
                declared[path.index()] = true;
            }
        }

        let mut owners: Vec<Option<Owner>> = vec![None; paths.len()];
        let mut nested: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for task in workflow.task_ids() {
            for (place, &output) in workflow[task].outputs.iter().enumerate() {
                let owner = Owner { task, output };
                for path in both_spellings(&aliases, output) {
                    if let Some(Owner { task: first, .. }) = owners[path.index()].replace(owner) {
                        return Err(Fault::SharedOutput { first, second: task, output: place });
                    }
                    for directory in paths.ancestry(path).skip(1).filter(|d| declared[d.index()]) {
                        nested.entry(directory).or_default().push((owner, path));
                    }
                }
            }
        }

        for path in paths.ids() {
            let inherited = || owners[paths.parent(path)?.index()];
            owners[path.index()] = owners[path.index()].or_else(inherited);
        }
        Ok(Self { aliases, owners, nested })
    }

    pub(crate) fn owner(&self, path: PathId) -> Option<Owner> {
        self.spellings(path).find_map(|path| self.owners[path.index()])
    }

    pub(crate) fn is_same_file(&self, a: PathId, b: PathId) -> bool {
        self.spellings(a).any(|a| self.spellings(b).any(|b| a == b))
    }

    pub(crate) fn holds_outputs(&self, directory: PathId) -> bool {
        self.spellings(directory).any(|directory| self.nested.contains_key(&directory))
    }

    pub(crate) fn nested_in<'a>(
        &'a self,
        workflow: &'a Workflow,
        directory: PathId,
    ) -> impl Iterator<Item = Nested<'a>> {
        self.spellings(directory).flat_map(move |directory| {
            self.nested.get(&directory).into_iter().flatten().map(move |&(owner, path)| Nested {
                owner,
                name: workflow.paths.relative(path, directory),
            })
        })
    }

    fn spellings(&self, path: PathId) -> impl Iterator<Item = PathId> {
        both_spellings(&self.aliases, path)
    }
}

fn both_spellings(aliases: &Aliases, path: PathId) -> impl Iterator<Item = PathId> {
    std::iter::once(path).chain(aliases.get(&path).copied())
}
