//! The files that an image is built from.
//!
//! They are those that the Dockerfile takes in, and not its whole context, which may well be the
//! project. What the image's own tasks and those after them make is never among them, or each run
//! would call for another.

use std::cell::LazyCell;
use std::ffi::OsStr;
use std::path::Path;

use flo_graph::TaskSet;
use flo_spec::Image;
use flo_state::{Digest, DigestBuilder, Files, Found, Tree, Walk};
use globset::{GlobBuilder, GlobMatcher};

use super::ImageFault;
use super::dockerfile::Needs;
use crate::Project;

pub(super) struct Sources {
    pub(super) digest: Digest,
    pub(super) bases: Vec<String>,
    /// From the project's root.
    pub(super) files: Vec<String>,
}

/// A line of an ignore file, or a source. It covers what it matches, and all below that.
struct Pattern {
    /// The start of it that is no pattern.
    base: String,
    /// `None` covers all.
    matcher: Option<GlobMatcher>,
    is_exception: bool,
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
        // The engines differ in which ignore file they read, so only what all of them say holds.
        let ignores: Vec<_> = texts[1..].iter().map(|text| Pattern::all_in(text)).collect();
        let is_ignored = |name: &Path| {
            !ignores.is_empty() && ignores.iter().all(|it| Pattern::ignores(it, name))
        };

        let sources: Vec<_> = sources.iter().map(|source| Pattern::new(source)).collect();
        let has_exceptions = ignores.iter().flatten().any(|it| it.is_exception);
        let mut found = Files::walk(root, Path::new(context), Walk::Input, |name: &OsStr| {
            let name = Path::new(name);
            sources.iter().any(|it| it.may_reach(name)) && (has_exceptions || !is_ignored(name))
        })?;
        let path_of =
            |found: &Found| project.normalise(&format!("{context}/{}", found.name.display()));
        let later = LazyCell::new(|| project.tasks_from_those_in(image));
        found.retain(|found| {
            let name = Path::new(&found.name);
            !found.stat.is_directory()
                && sources.iter().any(|it| it.covers(name))
                && !is_ignored(name)
                && project.owner(&path_of(found)).is_none_or(|owner| !later.contains(owner.task))
        });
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

impl Pattern {
    fn new(text: &str) -> Self {
        let parts: Vec<_> = text.split('/').filter(|it| !matches!(*it, "" | "." | "..")).collect();
        let literal = parts.iter().take_while(|part| !part.contains(['*', '?', '[']));
        let base = literal.copied().collect::<Vec<_>>().join("/");
        let glob = parts.join("/").replace('{', "\\{").replace('}', "\\}");
        let glob = GlobBuilder::new(&glob).literal_separator(true).build().ok();
        let matcher = glob.filter(|_| !parts.is_empty()).map(|it| it.compile_matcher());
        Self { base, matcher, is_exception: false }
    }

    fn all_in(ignore_file: &str) -> Vec<Self> {
        let lines = ignore_file.trim_start_matches('\u{feff}').lines().map(str::trim);
        let patterns =
            lines.filter(|line| !line.starts_with('#')).map(|line| match line.strip_prefix('!') {
                Some(rest) => Self { is_exception: true, ..Self::new(rest.trim()) },
                None => Self::new(line),
            });
        patterns.filter(|it| it.matcher.is_some()).collect()
    }

    /// The last line that covers a name decides.
    fn ignores(lines: &[Self], name: &Path) -> bool {
        lines.iter().rfind(|line| line.covers(name)).is_some_and(|line| !line.is_exception)
    }

    fn covers(&self, name: &Path) -> bool {
        self.matcher
            .as_ref()
            .is_none_or(|it| name.ancestors().any(|name| name != "" && it.is_match(name)))
    }

    fn may_reach(&self, name: &Path) -> bool {
        name.starts_with(&self.base) || Path::new(&self.base).starts_with(name)
    }
}
