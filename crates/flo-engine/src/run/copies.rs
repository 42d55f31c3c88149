//! The copies of earlier runs' outputs that a task has while its commands run.

use std::path::PathBuf;

use flo_spec::{RUN_COPIES, TaskId};
use flo_state::{Action, Content, remove};

use super::Run;
use crate::sync::Finding;
use crate::{Failure, Lack, Mishap, Notice, Project};

/// They go when this is dropped.
#[must_use]
pub(super) struct Copies(Option<PathBuf>);

impl Run<'_> {
    /// Must come before the task's old outputs move, since those may be what is copied. A warm start
    /// whose content is gone is changed to absent: no run of the task could bring that back.
    pub(super) fn copy_runs(
        &self,
        project: &Project,
        task: TaskId,
        findings: &mut [Finding],
    ) -> Result<Copies, Failure> {
        let mut copies = Copies(None);
        let inputs = project.workflow[task].run_inputs();
        for (fact, input) in inputs.filter(|(_, it)| mentions(project, task, it.directory())) {
            copies.0 = Some(project.root.join(input.directory()));
            let Some(finding) = findings.iter_mut().find(|it| it.place == Some(fact)) else {
                continue;
            };
            match finding.runs.as_ref().map(|runs| runs.copy_to(&input.copy)) {
                Some(Ok(())) => continue,
                None => {}
                Some(Err(_)) if self.services.signals.received().is_some() => {
                    return Err(Failure::Interrupted);
                }
                Some(Err(Lack::Lost(cause)))
                    if input.is_optional() && project.is_warm_start(task, input) =>
                {
                    self.notice(project, Notice::ColdStart { task, cause });
                    (finding.content, finding.runs) = (Ok(Some(Content::Absent)), None);
                    let path = project.root.join(&input.copy);
                    remove(&path).map_err(Action::Remove.on(&input.copy))?;
                }
                Some(Err(lack)) => {
                    return Err(Failure::Fact { fact, mishap: Mishap::History(lack) });
                }
            }
            project.root.create_directory(&input.copy)?;
        }
        Ok(copies)
    }
}

impl Copies {
    /// Those that an earlier flo has made.
    pub(super) fn of(project: &Project, task: TaskId) -> Self {
        let input = project.workflow[task].run_inputs().next();
        Self(input.map(|(_, input)| project.root.join(input.directory())))
    }

    /// They stay only for a job that goes on without this flo.
    pub(super) fn end<T>(mut self, result: &Result<T, Failure>) {
        if result.as_ref().is_err_and(Failure::is_left) {
            self.0 = None;
        }
    }
}

/// Only a template can tell a command where the copies are, so a task without one needs none.
fn mentions(project: &Project, task: TaskId, directory: &str) -> bool {
    let script = project.script_so_far(task);
    let settings = &script.settings;
    let commands = [&script.commands[..], &settings.before, &settings.check, &settings.after];
    let mut texts = commands.into_iter().flatten().chain(settings.env.iter().map(|it| &it.1));
    let name = directory.strip_prefix(RUN_COPIES).unwrap_or(directory);
    texts.any(|text| text.contains(name))
}

impl Drop for Copies {
    fn drop(&mut self) {
        if let Some(directory) = &self.0 {
            let _or_the_next_writer_does_it = remove(directory);
        }
    }
}
