//! The part of a directory that counts for a task.

use std::ffi::OsStr;
use std::hash::{Hash, Hasher};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use flo_spec::{Ignore, PathId, TaskId};
use flo_state::{Files, Found, Result};

use super::Project;

/// Tasks with equal scopes see the same directory.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scope<'p> {
    pub(crate) directory: &'p Path,
    left_out: &'p [String],
    patterns: &'p [String],
    ignore: Option<&'p Ignore>,
    /// What a name is joined to before it meets the patterns.
    base: &'p Path,
}

impl Project {
    /// `directory` is an input or an output of `task`.
    pub(crate) fn scope(&self, task: TaskId, directory: PathId) -> Scope<'_> {
        let (path, ignore) = (Path::new(self.path(directory)), self.ignore(task));
        // To declare a directory beats a pattern that would leave nothing of it.
        let is_own_base = path == "." || ignore.is_some_and(|ignore| ignore.matches(path));
        Scope {
            directory: path,
            left_out: self.graph.left_out(task, directory),
            patterns: &self.workflow[task].ignore,
            ignore,
            base: if is_own_base { Path::new("") } else { path },
        }
    }

    pub(crate) fn walk(&self, scope: &Scope<'_>) -> Result<Vec<Found>> {
        let mut found = Files::walk(&self.root, scope.directory, |name| scope.excludes(name))?;
        if !scope.left_out.is_empty() {
            found.retain(|found| {
                !(found.stat.is_directory() && scope.leads_to_left_out(&found.name))
            });
        }
        Ok(found)
    }
}

impl Scope<'_> {
    /// Whether an entry that was recorded under other settings still counts.
    pub(crate) fn covers(&self, name: &OsStr) -> bool {
        !self.leads_to_left_out(name)
            && !Path::new(name)
                .ancestors()
                .any(|name| !name.as_os_str().is_empty() && self.excludes(name.as_os_str()))
    }

    /// The path in the project of an entry.
    pub(crate) fn path_of(&self, name: &OsStr) -> String {
        let path = if self.directory == "." { name.into() } else { self.directory.join(name) };
        path.to_string_lossy().into_owned()
    }

    fn excludes(&self, name: &OsStr) -> bool {
        self.left_out.binary_search_by(|output| output.as_bytes().cmp(name.as_bytes())).is_ok()
            || self.ignore.is_some_and(|ignore| ignore.matches(&self.base.join(name)))
    }

    /// Such a directory appears when flo makes room for the output, which must change nothing.
    fn leads_to_left_out(&self, name: &OsStr) -> bool {
        let prefix = [name.as_bytes(), b"/"].concat();
        let first = self.left_out.partition_point(|output| output.as_bytes() < &*prefix);
        self.left_out.get(first).is_some_and(|output| output.as_bytes().starts_with(&prefix))
    }

    fn identity(&self) -> impl Hash + Eq {
        (self.directory, self.left_out, self.patterns)
    }
}

impl PartialEq for Scope<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.identity() == other.identity()
    }
}

impl Eq for Scope<'_> {}

impl Hash for Scope<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.identity().hash(state);
    }
}
