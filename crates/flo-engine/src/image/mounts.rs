//! What a container needs of this machine, beside the project's directory.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use flo_exec::{Container, Mount};
use flo_spec::{Fact, ProjectPath, TaskId};
use flo_state::{MOST_LINKS, Walk};

use crate::Project;

/// Beyond this many, files are mounted through their directories.
const MOST_MOUNTS: usize = 64;

impl Project {
    /// The directories of its outputs must be there.
    pub(crate) fn container(&self, task: TaskId, image: String) -> Container {
        let (definition, settings) = (&self.workflow[task], self.workflow.settings(task));
        let variables = definition.links.facts.iter().filter_map(|(fact, _)| match fact {
            Fact::Variable(name) => Some(name.clone()),
            _ => None,
        });
        let (inherited, has_gpus) = (variables.collect(), settings.resources.gpus > 0);
        Container { image, archive: None, mounts: self.mounts(task), inherited, has_gpus }
    }

    fn mounts(&self, task: TaskId) -> Vec<Mount> {
        let (definition, mut all) = (&self.workflow[task], BTreeSet::new());
        for &output in definition.outputs.iter().chain(&definition.links.updates) {
            all.extend(self.mounts_for(self.path(output), true));
        }
        for &input in &definition.inputs {
            let scope = self.scope(task, input);
            let is_directory = self.root.join(self.path(input)).is_dir();
            let found = is_directory.then(|| self.walk(&scope, Walk::Input).ok()).flatten();
            let links =
                found.iter().flatten().filter(|it| it.is_link).map(|it| scope.path_of(&it.name));
            let paths = links.chain([self.path(input).to_owned()]);
            all.extend(paths.flat_map(|path| self.mounts_for(&path, false)));
        }
        if all.len() > MOST_MOUNTS {
            all = all.into_iter().map(|mount| through_directory(&mount).unwrap_or(mount)).collect();
        }
        // One that may be written comes before one at the same path that may not.
        let mut mounts = Vec::from_iter(all);
        mounts.dedup_by(|it, outer| {
            it.inside.starts_with(&outer.inside) && (it.is_read_only || !outer.is_read_only)
        });
        mounts
    }

    /// For a path that lies outside the project, and for each link on its way that leads there.
    fn mounts_for(&self, path: &str, is_written: bool) -> Vec<Mount> {
        let root = self.root.path();
        let Some(mut path) = tidy(&root.join(path)) else { return Vec::new() };
        let mut top = if is_written { path.with_file_name("") } else { path.clone() };
        let mut mounts = Vec::new();
        for _ in 0..MOST_LINKS {
            if path.starts_with(root) {
                top = root.into();
            } else if let Some(outside) = top.canonicalize().ok().filter(|it| it != Path::new("/"))
            {
                mounts.push(Mount {
                    inside: top.components().collect(),
                    outside,
                    is_read_only: !is_written,
                });
            }
            let Some(next) = follow_first_link(&top, &path) else { break };
            (top, path) = next;
        }
        mounts
    }
}

/// Where the first link below `top` leads, and what `path` comes to through it.
fn follow_first_link(top: &Path, path: &Path) -> Option<(PathBuf, PathBuf)> {
    let link = path.ancestors().take_while(|it| *it != top).filter(|it| it.is_symlink()).last()?;
    let target = tidy(&link.with_file_name(fs::read_link(link).ok()?))?;
    Some((target.clone(), target.join(path.strip_prefix(link).ok()?).components().collect()))
}

fn through_directory(mount: &Mount) -> Option<Mount> {
    let inside =
        mount.inside.parent().filter(|it| it.iter().count() > 2 && mount.outside.is_file())?;
    let outside = inside.canonicalize().ok().filter(|it| mount.outside.parent() == Some(it))?;
    Some(Mount { inside: inside.into(), outside, is_read_only: mount.is_read_only })
}

/// An absolute path without `.` and `..`.
fn tidy(path: &Path) -> Option<PathBuf> {
    Some(Path::new("/").join(ProjectPath::new("/".as_ref(), path.to_str()?).as_str()))
}
