//! An output that is a directory, which the task may share with people and with other tasks.

use std::ffi::OsStr;

use flo_spec::{PathId, TaskId};
use flo_state::{Content, Fate, Found, Kind, Origin, Result, Site, Stat, Tree, Walk};

use super::{Disposal, Purpose, Standing};
use crate::Project;
use crate::project::Scope;

impl Disposal<'_> {
    /// `lstat` is of the directory, or of the user's link to it.
    pub(super) fn directory(&self, lstat: &Stat) -> Result<Site> {
        let Self { project, task, output, .. } = *self;
        let scope = project.scope(task, output);
        let found = project.walk_all(&scope, Walk::Output)?;
        let written = self.recorded().and_then(|old| old.content.as_tree());
        let written = written.filter(|tree| tree.entries().is_some());

        // Without having seen the task at work, flo cannot tell its files from sources. But a
        // trial must not overwrite what was accepted as a result.
        let is_guess = written.is_none() || self.is_adopted() && self.purpose != Purpose::Trial;
        let is_fixed = lstat.kind == Kind::Link || project.holds_root(self.path());
        let takes_all =
            written.is_none() && matches!(self.purpose, Purpose::Clean | Purpose::Trial);
        let must_stay = |found: &Found| {
            (is_guess && is_fixed)
                || scope.is_of_others(found)
                || project.is_source_in(task, output, &found.name, is_guess)
        };

        let mut fates: Vec<_> = found.iter().map(|found| (found, Fate::Stay)).collect();
        let mut movable: Vec<_> = fates.iter_mut().filter(|(found, _)| !must_stay(found)).collect();
        for (found, fate) in &mut movable {
            if takes_all
                || self.is_left_by_unfinished(&scope, &found.name)
                || self.is_in_the_way(found)
            {
                *fate = self.fate(Standing::Other);
            }
        }
        if let Some(written) = written {
            self.judge_written(&scope, written, movable)?;
        }

        let fate = match self.recorded().map(|old| old.origin) {
            _ if is_fixed => Fate::Stay,
            _ if takes_all => self.fate(Standing::Other),
            Some(Origin::Made) if written.is_some() => self.fate(Standing::Unchanged),
            _ => Fate::Stay,
        };
        Ok(Site::directory(self.path(), lstat, fate, &fates))
    }

    /// Gives a fate to each entry that the record has.
    fn judge_written(
        &self,
        scope: &Scope<'_>,
        written: &Tree,
        mut entries: Vec<&mut (&Found, Fate)>,
    ) -> Result<()> {
        let Project { root, files, .. } = self.project;
        entries.retain(|(found, _)| written.get(&found.name).is_some());
        let found: Vec<Found> = entries.iter().map(|(found, _)| Found::clone(found)).collect();
        let now = Tree::new(files.entries(root, scope.directory, &found)?);
        for (found, fate) in entries {
            let is_unchanged = now.get(&found.name) == written.get(&found.name);
            *fate = self.fate(Standing::of(is_unchanged));
        }
        Ok(())
    }

    /// Two directories of one name merge.
    fn is_in_the_way(&self, found: &Found) -> bool {
        let arriving = self.arriving.and_then(|it| it.content.as_tree()?.get(&found.name));
        arriving.is_some_and(|it| *it != Content::Subdirectory || !found.stat.is_directory())
    }

    /// Whether it has appeared since the start of an attempt that left its files in place.
    fn is_left_by_unfinished(&self, scope: &Scope<'_>, name: &OsStr) -> bool {
        let bystanders = self.entry.and_then(|entry| entry.bystanders.as_ref());
        bystanders.is_some_and(|bystanders| !scope.is_among(name, bystanders))
    }
}

impl Project {
    /// Whether `name` in a task's output `directory` is the workflow file, or is or lies in an
    /// input of that task, or with `of_any_task` of any.
    pub(crate) fn is_source_in(
        &self,
        task: TaskId,
        directory: PathId,
        name: &OsStr,
        of_any_task: bool,
    ) -> bool {
        let paths = &self.workflow.paths;
        let path = self.normalise(&format!("{}/{}", &paths[directory], name.display()));
        let is_input = |path: PathId| {
            self.is_input(path) && (of_any_task || self.workflow[task].inputs.contains(&path))
        };
        path.as_str() == self.key(task).workflow
            || paths.nearest(&path).is_some_and(|nearest| {
                paths.ancestry(nearest).take_while(|&above| above != directory).any(is_input)
            })
    }
}
