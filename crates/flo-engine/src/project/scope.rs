//! The part of a directory that counts for a task.

use std::ffi::OsStr;
use std::hash::{Hash, Hasher};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use flo_spec::{Ignore, PathId, TaskId};
use flo_state::{Bystanders, Files, Found, Result, Walk, is_flos_own};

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
        Scope {
            directory: path,
            left_out: self.graph.left_out(task, directory),
            patterns: &self.workflow.settings(task).ignore,
            ignore,
            base: ignore.map_or(path, |ignore| ignore.base(path)),
        }
    }

    /// What is in a directory, as far as it is the task's concern.
    pub(crate) fn walk(&self, scope: &Scope<'_>, walk: Walk) -> Result<Vec<Found>> {
        let mut found = self.walk_all(scope, walk)?;
        if walk != Walk::Input || !scope.left_out.is_empty() {
            found.retain(|found| !scope.is_of_others(found));
        }
        Ok(found)
    }

    /// The same, with what other tasks and flo itself have there.
    pub(crate) fn walk_all(&self, scope: &Scope<'_>, walk: Walk) -> Result<Vec<Found>> {
        Files::walk(&self.root, scope.directory, walk, |name| !scope.excludes(name))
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

    /// Whether the task itself could have an entry of this name.
    pub(crate) fn may_hold(&self, name: &OsStr) -> bool {
        let mut above = Path::new(name).ancestors().filter(|it| !it.as_os_str().is_empty());
        above
            .all(|it| !self.is_left_out(it.as_os_str()) && !it.file_name().is_some_and(is_flos_own))
    }

    /// The path in the project of an entry.
    pub(crate) fn join(&self, name: &OsStr) -> PathBuf {
        if self.directory == "." { name.into() } else { self.directory.join(name) }
    }

    /// The same as text.
    pub(crate) fn path_of(&self, name: &OsStr) -> String {
        self.join(name).to_string_lossy().into_owned()
    }

    pub(crate) fn is_among(&self, name: &OsStr, bystanders: &Bystanders) -> bool {
        let path = self.join(name);
        bystanders.binary_search_by(|other| (**other).cmp(path.as_os_str())).is_ok()
    }

    /// Whether an entry is another task's, or flo's own.
    pub(crate) fn is_of_others(&self, found: &Found) -> bool {
        if found.counts {
            return found.stat.is_directory() && self.leads_to_left_out(&found.name);
        }
        self.is_left_out(&found.name)
            || self.leads_to_left_out(&found.name)
            || Path::new(&found.name).file_name().is_some_and(is_flos_own)
    }

    fn excludes(&self, name: &OsStr) -> bool {
        self.is_left_out(name)
            || self.ignore.is_some_and(|ignore| ignore.matches(&self.base.join(name)))
    }

    fn is_left_out(&self, name: &OsStr) -> bool {
        self.left_out.binary_search_by(|output| output.as_bytes().cmp(name.as_bytes())).is_ok()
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
