//! Finds where declared paths really are, so that a task that reads through a link still waits for
//! the task that makes the link's target.

use std::ffi::OsString;
use std::fs;
use std::path::{Component, Path, PathBuf};

use flo_graph::Aliases;
use flo_spec::{PathId, PathTable, ProjectPath, Workflow};
use flo_state::{Kind, MOST_LINKS, Root};

use super::FirstLook;

/// Adds the real paths to the workflow's table.
pub(super) fn aliases(root: &Root, workflow: &mut Workflow, look: &FirstLook) -> Aliases {
    let is_link = |path| look.get(path).is_some_and(|stat| stat.kind == Kind::Link);
    if !look.has_links() {
        return Aliases::new();
    }
    let mut is_output = vec![false; workflow.paths.len()];
    for output in workflow.tasks.iter().flat_map(|task| &task.outputs) {
        is_output[output.index()] = true;
    }
    let resolver = Resolver { root: root.path(), paths: &workflow.paths, is_output };

    let paths = &workflow.paths;
    let mut real: Vec<Option<PathBuf>> = Vec::with_capacity(paths.len());
    for path in paths.ids() {
        let parent = paths.parent(path);
        let moved =
            parent.and_then(|p| Some(real[p.index()].as_ref()?.join(paths.relative(path, p))));
        real.push(if is_link(path) && !resolver.is_owned(path) {
            resolver.follow(&moved.unwrap_or_else(|| root.join(&paths[path])))
        } else {
            moved
        });
    }

    let real =
        paths.ids().zip(real).filter_map(|(path, real)| Some((path, resolver.spell(&real?)?)));
    let real: Vec<_> = real.collect();
    let aliases = real.into_iter().map(|(path, real)| (path, workflow.paths.intern(&real)));
    aliases.filter(|(path, real)| path != real).collect()
}

struct Resolver<'a> {
    root: &'a Path,
    paths: &'a PathTable,
    is_output: Vec<bool>,
}

impl Resolver<'_> {
    /// A link that a task makes is that task's output, wherever it points today.
    fn is_owned(&self, path: PathId) -> bool {
        self.paths.ancestry(path).any(|path| self.is_output[path.index()])
    }

    /// Like `realpath`, but the target need not exist yet, and links in outputs stay as they are.
    fn follow(&self, link: &Path) -> Option<PathBuf> {
        let names = |path: &Path| -> Vec<OsString> {
            path.components().rev().map(|name| name.as_os_str().to_owned()).collect()
        };
        let mut real = link.parent()?.to_owned();
        let mut ahead = vec![link.file_name()?.to_owned()];
        let mut links = 0;
        while let Some(name) = ahead.pop() {
            if name == Component::ParentDir.as_os_str() {
                real.pop();
                continue;
            }
            real.push(name);
            let Ok(target) = fs::read_link(&real) else { continue };
            if self.paths.nearest(&self.spell(&real)?).is_none_or(|path| !self.is_owned(path)) {
                links += 1;
                (links <= MOST_LINKS).then_some(())?;
                real.pop();
                ahead.extend(names(&target));
            }
        }
        Some(real)
    }

    fn spell(&self, real: &Path) -> Option<ProjectPath> {
        Some(ProjectPath::new(self.root, real.to_str()?))
    }
}
