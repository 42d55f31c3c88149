//! A file with the traces of the running jobs, by which a later flo finds those of a killed one.
//!
//! Its lines have one width and are overwritten in place. So a change is a single write within one
//! page, which a kill cannot tear. Nothing is synced, since no process survives a power cut.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::os::unix::fs::{FileExt, MetadataExt};
use std::path::{Path, PathBuf};
use std::thread;

use parking_lot::Mutex;
use tracing::debug;

use crate::tree::{Ending, Request, STEP, Trace, Tree, table};

const FORMAT: &str = "flo-running";
const VERSION: u32 = 1;
const LINE_WIDTH: usize = 128;
const HEADER_LINES: usize = 2;

/// Returns when no command of a killed flo can still write. No flo may be running in the project.
///
/// If there are any, `on_found` first gets their pids.
pub(crate) fn end_survivors(registry: &Path, on_found: &mut dyn FnMut(&[u32])) -> io::Result<()> {
    let traces = match read_traces(registry) {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(()),
        other => other?,
    };
    let mut tree = Tree::new(traces);
    let survivors = tree.members()?;
    if !survivors.is_empty() {
        let pids: Vec<_> = survivors.iter().map(|it| it.pid.as_raw_pid().unsigned_abs()).collect();
        on_found(&pids);
        let mut ending = Ending::new(tree, Request::TERMINATE);
        while !ending.advance()? {
            thread::sleep(STEP);
        }
    }
    fs::remove_file(registry)
}

/// Whether the project that was at `original` is still there, and is not the one at `root`.
pub(crate) fn is_copy_of(root: &Path, original: &Path) -> bool {
    let identity = |path| fs::metadata(path).ok().map(|it| (it.dev(), it.ino()));
    identity(original).is_some_and(|original| Some(original) != identity(root))
}

fn read_traces(registry: &Path) -> io::Result<Vec<Trace>> {
    let content = fs::read(registry)?;
    let content = String::from_utf8_lossy(&content);
    let mut lines = content.lines().map(str::trim_end);
    let version = lines.next().and_then(|line| line.strip_prefix(FORMAT)?.trim().parse().ok());
    if version > Some(VERSION) {
        return Err(io::Error::new(ErrorKind::InvalidData, "it was written by a newer flo"));
    }
    let is_from_here = lines.next() == Some(&place(registry)?);
    Ok(if is_from_here { lines.filter_map(Trace::parse).collect() } else { Vec::new() })
}

/// The directory's inode stays when a project is renamed, and differs in any copy of it.
fn place(registry: &Path) -> io::Result<String> {
    let directory = fs::metadata(registry.with_file_name("."))?;
    Ok(format!("{} {} {}", directory.dev(), directory.ino(), table::machine()).trim_end().into())
}

fn line(text: &str) -> String {
    format!("{text:0$}\n", LINE_WIDTH - 1)
}

#[derive(Debug)]
pub(crate) struct Registry {
    path: PathBuf,
    /// Made for the first job.
    sheet: Mutex<Option<Sheet>>,
}

#[derive(Debug)]
struct Sheet {
    file: File,
    length: usize,
    blank_lines: Vec<usize>,
}

/// One job's line, which is blanked on drop.
#[derive(Debug)]
pub(crate) struct Entry<'a> {
    registry: &'a Registry,
    line: usize,
}

impl Registry {
    pub(crate) fn new(path: PathBuf) -> Self {
        Self { path, sheet: Mutex::default() }
    }

    pub(crate) fn add(&self, trace: &Trace) -> io::Result<Entry<'_>> {
        let line = self.with_sheet(|sheet| sheet.add(&trace.to_string()))?;
        Ok(Entry { registry: self, line })
    }

    fn with_sheet<T>(&self, action: impl FnOnce(&mut Sheet) -> io::Result<T>) -> io::Result<T> {
        let result = match &mut *self.sheet.lock() {
            Some(sheet) => action(sheet),
            unmade => Sheet::create(&self.path).and_then(|sheet| action(unmade.insert(sheet))),
        };
        result.map_err(|error| {
            io::Error::new(error.kind(), format!("cannot write `{}`: {error}", self.path.display()))
        })
    }
}

impl Drop for Registry {
    fn drop(&mut self) {
        if self.sheet.get_mut().is_some() {
            // One that stays behind lists no job, and the next run removes it.
            let _ = fs::remove_file(&self.path);
        }
    }
}

impl Sheet {
    fn create(path: &Path) -> io::Result<Self> {
        let header = line(&format!("{FORMAT} {VERSION}")) + &line(&place(path)?);
        let file = File::create(path)?;
        file.write_all_at(header.as_bytes(), 0)?;
        Ok(Self { file, length: HEADER_LINES, blank_lines: Vec::new() })
    }

    fn add(&mut self, text: &str) -> io::Result<usize> {
        let number = self.blank_lines.pop().unwrap_or(self.length);
        self.write(number, text)?;
        self.length = self.length.max(number + 1);
        Ok(number)
    }

    fn blank(&mut self, number: usize) -> io::Result<()> {
        self.blank_lines.push(number);
        self.write(number, "")
    }

    fn write(&self, number: usize, text: &str) -> io::Result<()> {
        self.file.write_all_at(line(text).as_bytes(), (number * LINE_WIDTH) as u64)
    }
}

impl Entry<'_> {
    /// If this fails, the earlier trace still stands, which is no reason to give up the job.
    pub(crate) fn update(&self, trace: &Trace) {
        self.change(|sheet| sheet.write(self.line, &trace.to_string()));
    }

    fn change(&self, action: impl FnOnce(&mut Sheet) -> io::Result<()>) {
        if let Err(error) = self.registry.with_sheet(action) {
            debug!(%error, "the registry is out of date");
        }
    }
}

impl Drop for Entry<'_> {
    fn drop(&mut self) {
        self.change(|sheet| sheet.blank(self.line));
    }
}

#[cfg(test)]
mod tests;
