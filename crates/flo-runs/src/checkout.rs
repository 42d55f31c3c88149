//! Brings the outputs of a run back: into their places with its record, or as plain copies.

use std::fs;
use std::path::{Component, Path, PathBuf};

use flo_engine::{Earlier, Keepers, Misfit, Project};
use flo_state::{Action, Digest, Record};

use crate::{Attachment, Error, FileKind, FileRole, History, Result, Run, RunFile, RunId, Status};

/// Why a run's outputs cannot take their places.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusal {
    NotCompleted(Status),
    /// The workflow has no task with the run's first output.
    NoTask,
    Misfit(Misfit),
}

impl History {
    /// Returns whether it had to change anything. `project` must have the run's task.
    pub fn check_out(&self, run: &Run, project: &Project, keepers: Keepers<'_>) -> Result<bool> {
        let refuse = |why| Error::NoCheckout { run: run.id, why };
        let mut record = completed(run)?;
        let task = project.task_with_key(&run.key).ok_or(refuse(Refusal::NoTask))?;
        if let Some(misfit) = project.misfit(task, &record) {
            return Err(refuse(Refusal::Misfit(misfit)));
        }
        // Its script may have read a substitute that `depends` omits, so it is never in sync.
        if run.is_for_profile {
            record.definition = Digest::of(run.id.to_string().as_bytes());
        }
        if project.has_in_place(task, &record)? {
            return Ok(false);
        }
        project.check_out(task, &self.make_ready(run, record)?, keepers)?;
        Ok(true)
    }

    /// Copies the outputs to their paths below `directory`, and overwrites nothing. Returns them.
    pub fn copy_outputs(&self, run: &Run, directory: &Path) -> Result<Vec<RunFile>> {
        completed(run)?;
        let files = run.outputs()?;
        self.copy_files(run.id, &files, directory).map(|()| files)
    }

    /// The same for some files of a run.
    pub(crate) fn copy_files(&self, run: RunId, files: &[RunFile], directory: &Path) -> Result<()> {
        let place = |file: &RunFile| directory.join(inner_path(&file.path));
        let is_taken = |file: &&RunFile| match place(file).symlink_metadata() {
            Ok(found) => !(found.is_dir() && file.kind == FileKind::Directory),
            Err(_) => false,
        };
        if let Some(file) = files.iter().find(is_taken) {
            return Err(Error::InTheWay(place(file)));
        }
        self.check_all_there(run, files)?;
        for file in links_last(files) {
            let to = place(file);
            // Two outputs of a forged record could overlap, and one lead the other astray.
            let mut above = to.ancestors().skip(1).take_while(|it| *it != directory);
            if let Some(link) = above.find(|it| it.is_symlink()) {
                return Err(Error::InTheWay(link.to_owned()));
            }
            self.copy_out(run, file, &to)?;
        }
        Ok(())
    }

    /// Copies the outputs to where the engine takes them from, so that none is missed too late.
    pub(crate) fn make_ready(&self, run: &Run, record: Record) -> Result<Earlier> {
        let files = run.outputs()?;
        self.check_all_there(run.id, &files)?;
        let earlier = Earlier::new(self.root(), run.id, record);
        fs::create_dir_all(earlier.directory()).map_err(Action::Create.on(earlier.directory()))?;
        for file in links_last(&files) {
            let FileRole::Output(place) = file.role else { continue };
            let output = Path::new(&*earlier.record.outputs[place].path);
            let name = file.path.strip_prefix(output).unwrap_or(&file.path);
            let to: PathBuf = earlier.place_of_output(place).join(name).components().collect();
            self.copy_out(run.id, file, &to)?;
        }
        let series = Attachment::Series.path(self.home(), run.id);
        let _there_may_be_none = fs::copy(series, earlier.place_of_series());
        Ok(earlier)
    }

    /// Before anything big is copied in vain. Of a file in the project it sees only that there is one.
    fn check_all_there(&self, run: RunId, files: &[RunFile]) -> Result<()> {
        for file in files {
            let look = |path: &Path| Ok(self.root().lstat(path)?);
            if !self.keeps(file)? && self.find_in_place(file, look)?.is_none() {
                self.store().check(&file.digest)?;
                return Err(Error::NotKept { run, path: file.path.clone() });
            }
        }
        Ok(())
    }
}

/// A path outside the project must not lead out of the directory of the copies.
pub fn inner_path(path: &Path) -> PathBuf {
    path.components().filter(|it| matches!(it, Component::Normal(_))).collect()
}

fn completed(run: &Run) -> Result<Record> {
    if run.status != Status::Completed {
        return Err(Error::NoCheckout { run: run.id, why: Refusal::NotCompleted(run.status) });
    }
    run.record()?.ok_or(Error::DamagedRun(run.id))
}

/// Where letter case does not count, a link `A` could otherwise take in the file `a/x`.
fn links_last(files: &[RunFile]) -> impl Iterator<Item = &RunFile> {
    let of_kind = |is_link| files.iter().filter(move |it| (it.kind == FileKind::Link) == is_link);
    of_kind(false).chain(of_kind(true))
}
