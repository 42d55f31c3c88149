//! An output that is a link. The task may have made it, or a person may have put it there for the
//! task to write through.

use std::fs;
use std::path::{Path, PathBuf};

use flo_state::{Fate, Files, MOST_LINKS, Origin, Result, Site, Stat};

use super::{Disposal, Purpose, Standing};

impl Disposal<'_> {
    pub(super) fn link(&self, lstat: &Stat) -> Result<Vec<Site>> {
        let (root, path) = (&self.project.root, self.path());
        let link = |fate| Site::whole(path, lstat, fate);
        if let Some(Origin::Linked(text)) = self.recorded().map(|recorded| recorded.origin) {
            let is_unchanged = Files::link_target(root, path) == Some(text);
            return Ok(vec![link(self.fate(Standing::of(is_unchanged)))]);
        }
        let target = self.target();
        if self.purpose == Purpose::Clean || self.is_read(&target) {
            return Ok(vec![link(self.fate(Standing::Other))]);
        }
        let shown = target.strip_prefix(root.path()).unwrap_or(&target);
        let behind = match root.stat(path)? {
            Some(stat) if stat.is_directory() => return Ok(vec![self.directory(lstat)?]),
            Some(stat) => Site::whole(shown, &stat, self.fate_of_file(&stat, Origin::Filled)?),
            None if root.lstat(shown)?.is_some() => return Ok(vec![link(Fate::Stay)]),
            None => Site::vacant(shown),
        };
        Ok(vec![link(Fate::Stay), behind])
    }

    /// The absolute path at the end of the link, where there may be nothing yet.
    fn target(&self) -> PathBuf {
        let next = |path: &PathBuf| Some(path.parent()?.join(fs::read_link(path).ok()?));
        let start = self.project.root.join(self.path());
        let end =
            std::iter::successors(Some(start), next).take(MOST_LINKS).last().unwrap_or_default();
        let in_real_directory = || Some(end.parent()?.canonicalize().ok()?.join(end.file_name()?));
        end.canonicalize().ok().or_else(in_real_directory).unwrap_or(end)
    }

    /// Whether the link's target is something that the task reads, or that another task makes.
    /// Then the task is one that makes the link, although flo has not seen it do so.
    fn is_read(&self, target: &Path) -> bool {
        let Self { project, task, output, .. } = *self;
        if self.recorded().is_some_and(|old| old.origin == Origin::Filled && !old.is_adopted) {
            return false;
        }
        let text = fs::read_link(project.root.join(self.path())).unwrap_or_default();
        let is_target = |name: &str| {
            let is_the_link = project.normalise(name).as_str() == project.path(output);
            let real = || project.root.join(name).canonicalize();
            !is_the_link && (text.as_os_str() == name || real().is_ok_and(|real| real == target))
        };
        let owner = project.owner(&project.normalise(&target.to_string_lossy()));
        owner.is_some_and(|owner| owner.task != task)
            || project.workflow[task].inputs.iter().any(|&input| is_target(project.path(input)))
            || project.words(task).any(|word| is_target(&word))
    }
}
