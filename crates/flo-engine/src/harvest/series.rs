//! Every value that a task printed at its last success, in `.flo/series/`.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, BufWriter, Read, Write};
use std::path::{Path, PathBuf};

use flo_spec::TaskId;
use flo_state::{Action, AttemptId, Digest, Result, Root, TaskKey};

use crate::Project;

const DIRECTORY: &str = ".flo/series";
const STEP: &str = "step";

impl Project {
    /// The rows `step,name,value` of the task's last success, if it printed numbers.
    pub fn series(&self, task: TaskId) -> Result<Option<impl Read>> {
        let Some(record) = self.entry(task).and_then(|it| it.last_success) else { return Ok(None) };
        let path = self.place_to_read(series_of(self.key(task)));
        let mut rows = match File::open(self.root.join(&path)) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
            other => BufReader::new(other.map_err(Action::Read.on(&path))?),
        };
        let mut first = Vec::new();
        rows.read_until(b'\n', &mut first).map_err(Action::Read.on(path))?;
        // The record may have come back from an archive.
        Ok((first == header(record.attempt).as_bytes()).then_some(rows))
    }

    /// Makes the file at `draft` the task's series, if there is one.
    pub(crate) fn replace_series(&self, task: TaskId, draft: &Path) -> Result<()> {
        if !draft.exists() {
            return Ok(());
        }
        let path = self.place_to_write(task, series_of(self.key(task)));
        path.parent().map_or(Ok(()), |directory| self.root.create_directory(directory))?;
        fs::rename(draft, self.root.join(&path)).map_err(Action::Write.on(path))
    }
}

fn header(attempt: AttemptId) -> String {
    format!("flo-series,1,{attempt}\n")
}

fn series_of(key: TaskKey<'_>) -> PathBuf {
    Path::new(DIRECTORY).join(format!("{:.32}.csv", Digest::of(key.task.as_bytes())))
}

/// It is written as it comes, to a draft that is there only once it has a row.
#[derive(Debug)]
pub(crate) struct Series<'a> {
    root: &'a Root,
    attempt: AttemptId,
    draft: Option<io::Result<BufWriter<File>>>,
    step: String,
}

impl<'a> Series<'a> {
    pub(crate) fn new(root: &'a Root, attempt: AttemptId) -> Self {
        Self { root, attempt, draft: None, step: String::new() }
    }

    /// Only numbers make a series.
    pub(super) fn add(&mut self, name: &str, text: &str) {
        if name == STEP && text.parse::<u64>().is_ok() {
            return text.clone_into(&mut self.step);
        }
        if text.parse::<f64>().is_err() || !flo_spec::is_name(name) {
            return;
        }
        if self.draft.is_none() {
            self.draft = Some(self.create());
        }
        if let Some(Ok(draft)) = &mut self.draft {
            let fields = [&*self.step, ",", name, ",", text, "\n"];
            if let Err(error) = fields.iter().try_for_each(|it| draft.write_all(it.as_bytes())) {
                self.draft = Some(Err(error));
            }
        }
    }

    /// Puts it in place of the task's last series. Only a task that `had_values` has one.
    pub(crate) fn keep(mut self, project: &Project, task: TaskId, had_values: bool) -> Result<()> {
        let path = project.place_to_write(task, series_of(project.key(task)));
        if had_values {
            let _there_may_be_none = fs::remove_file(self.root.join(&path));
        }
        let Some(written) = &mut self.draft else { return Ok(()) };
        let flushed = written.as_mut().map_err(|it| it.kind().into()).and_then(BufWriter::flush);
        flushed.map_err(Action::Write.on(path))?;
        project.replace_series(task, &self.path())
    }

    /// The file that has its rows, if there are any and they could be written.
    pub(crate) fn so_far(&mut self) -> Option<PathBuf> {
        self.draft.as_mut()?.as_mut().ok()?.flush().ok()?;
        Some(self.path())
    }

    fn create(&self) -> io::Result<BufWriter<File>> {
        let mut draft = BufWriter::with_capacity(64 << 10, File::create(self.path())?);
        draft.write_all(header(self.attempt).as_bytes()).map(|()| draft)
    }

    fn path(&self) -> PathBuf {
        self.root.draft(&format!("series-{}", self.attempt))
    }
}

impl Drop for Series<'_> {
    fn drop(&mut self) {
        if self.draft.is_some() {
            let _gone_if_it_was_kept = fs::remove_file(self.path());
        }
    }
}
