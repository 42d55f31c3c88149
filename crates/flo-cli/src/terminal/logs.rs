//! `.flo/flo.log`, and each task's last output in `.flo/logs/`.
//!
//! A log that can no longer be written is given up. That must not fail a task that may have run for
//! days, and if the disk is full the task's record says so.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use flo_engine::Project;
use flo_spec::TaskId;
use flo_state::{Action, Root};
use tracing::debug;

use super::plain::Plain;
use super::scribe::Scribe;
use super::tail::Tail;

pub(crate) const RUN_LOG: &str = ".flo/flo.log";
/// A task that has printed this many bytes gets a thread for its log.
const FLOOD: usize = 1 << 20;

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
    path: PathBuf,
    /// The name that the history has the same file under, until the first byte comes.
    twin: Option<PathBuf>,
    /// Whether an empty file must stand for no output.
    is_needed: bool,
    file: Option<File>,
    /// If the twin could not be a link.
    copy: Option<File>,
    length: usize,
    scribe: Option<Scribe>,
}

impl TaskLog {
    /// Drops the log of the task's last attempt.
    pub(super) fn start(project: &Project, task: TaskId) -> Self {
        let path = project.root().join(project.place_to_write(task, project.log_path(task)));
        // Or the real log would pass for that of a trial which has printed nothing.
        Self::at(path, project.is_tried(task))
    }

    /// Makes the `log` of an earlier run the task's.
    pub(super) fn take_from(project: &Project, task: TaskId, log: &Path) {
        let Self { path, .. } = Self::start(project, task);
        if log.exists() {
            let _there_may_be_none = fs::remove_file(&path);
            link(log, &path).or_else(|_| fs::copy(log, &path).map(drop)).unwrap_or_else(give_up);
        }
    }

    /// For an attempt that is about to print, and whose log is to outlast the next.
    pub(super) fn keep_as(&mut self, twin: PathBuf) {
        if self.length > 0 {
            *self = Self::at(self.path.clone(), self.is_needed);
        }
        self.twin = Some(twin);
    }

    pub(super) fn write(&mut self, bytes: &[u8]) {
        if self.length == 0 && !bytes.is_empty() {
            self.file = create(&self.path);
            let twin = self.twin.take().filter(|twin| link(&self.path, twin).is_err());
            self.copy = twin.and_then(|twin| create(&twin));
        }
        self.length += bytes.len();
        if self.length > FLOOD && self.scribe.is_none() {
            self.scribe = self.file.as_ref().and_then(|file| Scribe::start(file).ok());
        }
        match &self.scribe {
            Some(scribe) => scribe.write(bytes),
            None => write_or_give_up(&mut self.file, bytes),
        }
        write_or_give_up(&mut self.copy, bytes);
    }

    fn at(path: PathBuf, is_needed: bool) -> Self {
        let _there_may_be_none = fs::remove_file(&path);
        if is_needed {
            create(&path);
        }
        Self { path, twin: None, is_needed, file: None, copy: None, length: 0, scribe: None }
    }
}

fn create(path: &Path) -> Option<File> {
    with_parent(path, || File::create(path)).map_err(give_up).ok()
}

fn link(file: &Path, name: &Path) -> io::Result<()> {
    with_parent(name, || fs::hard_link(file, name))
}

/// Makes the directory of `path`, if that is what `make` lacks.
fn with_parent<T>(path: &Path, make: impl Fn() -> io::Result<T>) -> io::Result<T> {
    match (make(), path.parent()) {
        (Err(error), Some(parent)) if error.kind() == ErrorKind::NotFound => {
            fs::create_dir_all(parent).and_then(|()| make())
        }
        (made, _) => made,
    }
}

fn give_up(error: io::Error) {
    debug!(%error, "giving up a log");
}

fn write_or_give_up(file: &mut Option<File>, bytes: &[u8]) {
    if let Some(Err(error)) = file.as_mut().map(|file| file.write_all(bytes)) {
        give_up(error);
        *file = None;
    }
}
