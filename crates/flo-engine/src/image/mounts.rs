//! What a container needs of this machine, beside the project's directory.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use flo_exec::{Container, Mount};
use flo_spec::{Fact, ProjectPath, TaskId};

use crate::Project;

impl Project {
    /// The directories of its outputs must be there.
    pub(crate) fn container(&self, task: TaskId, image: String) -> Container {
        let (definition, settings) = (&self.workflow[task], self.workflow.settings(task));
        let read = definition.inputs.iter().map(|&it| (it, false));
        let written =
            definition.outputs.iter().chain(&definition.links.updates).map(|&it| (it, true));
        let mounts = read
            .chain(written)
            .filter_map(|(it, is_written)| self.mount(self.path(it), is_written));
        // One that may be written comes before one at the same path that may not.
        let mut mounts = Vec::from_iter(mounts.collect::<BTreeSet<_>>());
        mounts.dedup_by(|it, outer| {
            it.inside.starts_with(&outer.inside) && (it.is_read_only || !outer.is_read_only)
        });
        let variables = definition.links.facts.iter().filter_map(|(fact, _)| match fact {
            Fact::Variable(name) => Some(name.clone()),
            _ => None,
        });
        let (inherited, has_gpus) = (variables.collect(), settings.resources.gpus > 0);
        Container { image, archive: None, mounts, inherited, has_gpus }
    }

    /// For a path that lies outside the project, or leads there through a link.
    fn mount(&self, path: &str, is_written: bool) -> Option<Mount> {
        let root = self.root.path();
        let absolute = |path: &Path| {
            Some(Path::new("/").join(ProjectPath::new("/".as_ref(), path.to_str()?).as_str()))
        };
        let spelled = absolute(&root.join(path))?;
        if !spelled.starts_with(root) {
            let inside = if is_written { spelled.parent()? } else { &spelled };
            let outside = inside.canonicalize().ok().filter(|it| it != Path::new("/"))?;
            return Some(Mount { inside: inside.into(), outside, is_read_only: !is_written });
        }
        let leaves = |it: &&Path| it.canonicalize().is_ok_and(|real| !real.starts_with(root));
        let link = spelled.ancestors().take_while(|it| *it != root).filter(leaves).last()?;
        let inside =
            absolute(&link.parent()?.canonicalize().ok()?.join(fs::read_link(link).ok()?))?;
        let outside = link.canonicalize().ok()?;
        let inside = if inside.starts_with(root) { outside.clone() } else { inside };
        Some(Mount { inside, outside, is_read_only: false })
    }
}
