//! `.flo/flo.log`, and each task's last output in `.flo/logs/`.
//!
//! A log that can no longer be written is given up. That must not fail a task that may have run for
//! days, and if the disk is full the task's record says so.

use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};

use flo_engine::Project;
use flo_spec::TaskId;
use flo_state::{Action, Digest, Root, TaskKey};
use tracing::debug;

use super::plain::Plain;
use super::scribe::Scribe;
use super::tail::Tail;

pub(crate) const RUN_LOG: &str = ".flo/flo.log";
const TASK_LOGS: &str = ".flo/logs";
/// A task that has printed this many bytes gets a thread for its log.
const FLOOD: usize = 1 << 20;

/// Where a task's last output is kept.
pub(crate) fn task_log(key: TaskKey<'_>) -> PathBuf {
    Path::new(TASK_LOGS).join(format!("{:.32}.log", Digest::of(key.task.as_bytes())))
}

/// What the last run printed, without colour.
#[derive(Default)]
pub(super) struct RunLog {
    file: Option<File>,
    tail: Option<Tail>,
    plain: Plain,
}

impl RunLog {
    pub(super) fn create_file(&mut self, root: &Root) -> flo_state::Result<()> {
        self.file = Some(File::create(root.join(RUN_LOG)).map_err(Action::Write.on(RUN_LOG))?);
        Ok(())
    }

    pub(super) fn keep_tail(&mut self) {
        self.tail = Some(Tail::default());
    }

    pub(super) fn tail(&self) -> Option<String> {
        self.tail.as_ref().map(Tail::to_string)
    }

    pub(super) fn write(&mut self, bytes: &[u8]) {
        let plain = self.plain.of(bytes);
        self.tail.iter_mut().for_each(|tail| tail.push(&plain));
        write_or_give_up(&mut self.file, &plain);
    }

    /// An escape sequence that a command left open must not swallow flo's own lines.
    pub(super) fn end_foreign_text(&mut self) {
        self.plain = Plain::default();
    }
}

/// What a task printed, byte for byte. A task that prints nothing has no file.
pub(super) struct TaskLog {
    /// Until the first byte comes.
    unopened: Option<PathBuf>,
    file: Option<File>,
    length: usize,
    scribe: Option<Scribe>,
}

impl TaskLog {
    /// Drops the log of the task's last attempt.
    pub(super) fn start(project: &Project, task: TaskId) -> Self {
        let path = project.root().join(project.place_to_write(task, task_log(project.key(task))));
        let _there_may_be_none = fs::remove_file(&path);
        let mut log = Self { unopened: Some(path), file: None, length: 0, scribe: None };
        // Or the real log would pass for that of a trial which has printed nothing.
        if project.is_tried(task) {
            log.write(&[]);
        }
        log
    }

    pub(super) fn write(&mut self, bytes: &[u8]) {
        if let Some(path) = self.unopened.take() {
            let created = fs::create_dir_all(path.parent().unwrap_or(Path::new(".")))
                .and_then(|()| File::create(&path));
            self.file = created.inspect_err(|error| debug!(%error, "giving up a log")).ok();
        }
        self.length += bytes.len();
        if self.length > FLOOD && self.scribe.is_none() {
            self.scribe = self.file.as_ref().and_then(|file| Scribe::start(file).ok());
        }
        match &self.scribe {
            Some(scribe) => scribe.write(bytes),
            None => write_or_give_up(&mut self.file, bytes),
        }
    }
}

fn write_or_give_up(file: &mut Option<File>, bytes: &[u8]) {
    if let Some(Err(error)) = file.as_mut().map(|file| file.write_all(bytes)) {
        debug!(%error, "giving up a log");
        *file = None;
    }
}
