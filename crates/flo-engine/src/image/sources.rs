//! The files that an image is built from.
//!
//! They are those that the Dockerfile takes in, and not its whole context, which may well be the
//! project. What the image's own tasks and those after them make is never among them, or each run
//! would call for another.

use std::cell::LazyCell;
use std::path::Path;

use flo_graph::TaskSet;
use flo_spec::Image;
use flo_state::{Digest, DigestBuilder, Found, Tree};

use super::ImageFault;
use super::dockerfile::Needs;
use super::pattern::{Ignores, Pattern};
use crate::Project;

pub(super) struct Sources {
    pub(super) digest: Digest,
    pub(super) bases: Vec<String>,
    /// From the project's root.
    pub(super) files: Vec<String>,
}

impl Sources {
    /// `None` for an image that is not built, or whose Dockerfile a task has yet to make.
    pub(super) fn of(project: &Project, image: &Image) -> Result<Option<Self>, ImageFault> {
        let Image::Built { dockerfile, context } = image else { return Ok(None) };
        let (root, mut digest) = (&project.root, DigestBuilder::default());
        if !root.stat(dockerfile)?.is_some_and(|stat| stat.is_file()) {
            let is_made = project.owner(&project.normalise(dockerfile)).is_some();
            return if is_made {
                Ok(None)
            } else {
                Err(ImageFault::NoDockerfile(dockerfile.clone()))
            };
        }
        let (mut files, mut texts) = (Vec::new(), Vec::new());
        let ignore_files =
            [".containerignore", ".dockerignore"].map(|it| format!("{context}/{it}"));
        for path in [dockerfile.clone(), format!("{dockerfile}.dockerignore")]
            .into_iter()
            .chain(ignore_files)
        {
            let Some(bytes) = root.read(&path)? else { continue };
            digest.field(&bytes);
            texts.push(String::from_utf8_lossy(&bytes).into_owned());
            files.push(project.normalise(&path).to_string());
        }
        let Needs { bases, sources } = Needs::of(&texts[0]);
        let ignores = Ignores(texts[1..].iter().map(|text| Pattern::all_in(text)).collect());
        let mut found = Vec::new();
        for source in &sources {
            found.extend(Pattern::new(source).find(root, Path::new(context), &ignores)?);
        }
        found.sort_unstable_by(|a, b| a.name.cmp(&b.name));
        found.dedup_by(|a, b| a.name == b.name);

        let path_of = |it: &Found| project.normalise(&format!("{context}/{}", it.name.display()));
        let later = LazyCell::new(|| project.tasks_from_those_in(image));
        found.retain(|it| project.owner(&path_of(it)).is_none_or(|it| !later.contains(it.task)));
        let tree = Tree::new(project.files.entries(root, Path::new(context), &found)?);
        files.extend(found.iter().map(|found| path_of(found).to_string()));
        files.retain(|path| project.owner(&project.normalise(path)).is_none());
        Ok(Some(Self { digest: digest.field(tree.digest().as_bytes()).finish(), bases, files }))
    }
}

impl Project {
    /// The tasks that run in `image`, and all that need one of those.
    fn tasks_from_those_in(&self, image: &Image) -> TaskSet {
        let mut tasks = TaskSet::none(self.workflow.tasks.len());
        for &task in self.graph.order() {
            if self.workflow.settings(task).container.as_ref() == Some(image)
                || self.graph.upstream(task).any(|it| tasks.contains(it))
            {
                tasks.insert(task);
            }
        }
        tasks
    }
}
