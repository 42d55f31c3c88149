//! A task's `download`, in place of its command.

use std::io;
use std::path::Path;
use std::time::{Duration, Instant};

use flo_exec::Exit;
use flo_fetch::Watcher;
use flo_spec::{Download, Key, Script, TaskId};
use flo_state::{AttemptId, Fate, Site};

use super::commands::Commands;
use crate::project::Rendered;
use crate::{Event, Failure, Notice, Project};

impl Project {
    /// What a task does, as people are shown it.
    /// It has the values that it would use now, unless they `may_change`.
    pub fn actions(&self, task: TaskId, may_change: bool) -> Vec<String> {
        let script = if may_change {
            Rendered::Written(self.preview(task))
        } else {
            self.script_so_far(task)
        };
        let Script { commands, settings, .. } = &*script;
        let own = settings.download.iter().map(shown).chain(commands.iter().cloned());
        let later = settings.check.iter().chain(&settings.after).cloned();
        settings.before.iter().cloned().chain(own).chain(later).collect()
    }
}

fn shown(download: &Download) -> String {
    format!(
        "download {}{}",
        flo_fetch::shown(&download.url),
        if download.unpack { " and unpack it" } else { "" }
    )
}

impl Commands<'_, '_> {
    pub(super) fn download(&self, download: &Download) -> Result<(), Failure> {
        let Self { run, project, task, .. } = *self;
        run.tell(project, Event::CommandStarted { task, command: &shown(download) });
        let Some(&output) = project.workflow[task].outputs.first() else { return Ok(()) };
        let Download { url, sha256, unpack } = download;
        let target = &project.root.join(project.path(output));
        let download =
            flo_fetch::Download { url, sha256: sha256.as_deref(), unpack: *unpack, target };
        flo_fetch::download(&download, project.files.meter(), self).map_err(|error| match error {
            flo_fetch::Error::Stopped if run.services.signals.received().is_some() => {
                Failure::Interrupted
            }
            flo_fetch::Error::Stopped => {
                Failure::Command { field: Key::Download.at(0), exit: Exit::TimedOut }
            }
            error => Failure::Download(Box::new(error)),
        })
    }
}

impl Watcher for Commands<'_, '_> {
    fn must_stop(&self) -> bool {
        self.run.services.signals.received().is_some()
            || self.deadline().is_some_and(|it| it <= Instant::now())
    }

    fn retrying(&self, cause: &flo_fetch::Error, wait: Duration) {
        self.run.notice(
            self.project,
            Notice::TransferFailed { task: self.task, cause: cause.to_string(), wait },
        );
    }

    /// What the task wrote is aside by now, so this is a person's.
    fn make_way(&self, path: &Path) -> io::Result<()> {
        let Self { run, project, task, .. } = *self;
        let path = path.strip_prefix(project.root.path()).unwrap_or(path);
        let trash = || {
            let sites = Vec::from_iter(
                project.root.lstat(path)?.map(|it| Site::whole(path, &it, Fate::Trash)),
            );
            let swap = run.services.writer.swaps().begin(
                &project.root,
                AttemptId::fresh(),
                None,
                sites,
            )?;
            run.services.keepers().tell_of_trash(project, task, &swap);
            swap.commit()
        };
        trash().map_err(io::Error::other)
    }
}
