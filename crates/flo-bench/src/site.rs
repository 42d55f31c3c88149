//! One tool's own copy of a graph, on the disk. Each run is checked against the work that was due.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::rc::Rc;
use std::time::SystemTime;

use anyhow::{Context, Result, ensure};
use crc::{CRC_32_CKSUM, Crc};
use rustix::fs::{AtFlags, CWD, Timespec, Timestamps, UTIME_NOW, utimensat};
use tempfile::TempDir;

use crate::dialect;
use crate::graph::{Graph, Task};
use crate::measure::{Sample, measure, output};
use crate::tool::{Request, Tool, Toolbox};

#[derive(Debug)]
pub(crate) struct Site<'a> {
    pub(crate) tool: Tool,
    pub(crate) graph: Rc<Graph>,
    tools: &'a Toolbox,
    directory: TempDir,
    workflow: &'static str,
    /// The tasks that the next run must run, and no others.
    due: BTreeSet<usize>,
}

impl<'a> Site<'a> {
    pub(crate) fn new(tools: &'a Toolbox, tool: Tool, graph: Rc<Graph>) -> Result<Self> {
        let (workflow, text) = dialect::workflow(tool, &graph).context("it runs no tasks")?;
        let (directory, due) = (TempDir::new()?, graph.everything());
        let site = Self { tool, graph, tools, directory, workflow, due };
        fs::write(site.path(workflow), text)?;
        for task in &site.graph.tasks {
            // Some of the tools make no directories.
            for parent in [task.source(), &task.output].map(|file| Path::new(file).parent()) {
                fs::create_dir_all(site.directory.path().join(parent.unwrap_or(Path::new(""))))?;
            }
            fs::write(site.path(task.source()), &task.source_text)?;
        }
        if tool == Tool::Dvc {
            output(&mut tools.call(tool, "init --no-scm", site.directory.path()))?;
        }
        Ok(site)
    }

    pub(crate) fn path(&self, path: &str) -> PathBuf {
        self.directory.path().join(path)
    }

    /// `arguments` are split at spaces.
    pub(crate) fn call(&self, arguments: &str) -> Command {
        self.tools.call(self.tool, arguments, self.directory.path())
    }

    /// Runs all that is due, and once more to let caches settle. Returns the first of the two.
    pub(crate) fn build(&mut self) -> Result<Sample> {
        let sample = self.ask(Request::Run)?;
        self.ask(Request::Run)?;
        Ok(sample)
    }

    pub(crate) fn ask(&mut self, request: Request) -> Result<Sample> {
        let before = self.times_of_outputs();
        let sample = measure(&self.tools.ask(self.tool, request, self.directory.path()))?;
        let after = self.times_of_outputs();

        let ran: BTreeSet<_> = (0..after.len()).filter(|&it| after[it] != before[it]).collect();
        let due = match request {
            Request::Run => std::mem::take(&mut self.due),
            Request::Status => BTreeSet::new(),
        };
        let name = self.tool.name();
        let (left, extra) = (due.difference(&ran).count(), ran.difference(&due).count());
        ensure!(left == 0, "{name} left out {left} of the {} tasks that were due", due.len());
        ensure!(extra == 0, "{name} ran {extra} tasks that were not due");
        for task in ran.into_iter().map(|task| &self.graph.tasks[task]) {
            ensure!(self.is_right(task)?, "{name} left a wrong {}", task.output);
        }
        Ok(sample)
    }

    pub(crate) fn edit_source(&mut self, task: usize) -> Result<()> {
        self.due.extend(self.graph.downstream(task));
        self.append(self.graph.tasks[task].source(), "more\n")
    }

    /// Adds a file to a fan. A tool that lists each task is told of it, and flo is not.
    pub(crate) fn add_source(&mut self) -> Result<()> {
        let new = self.graph.tasks.len();
        self.graph = Rc::new(Graph::fan(new + 1));
        self.due.insert(new);
        if let Some((name, text)) =
            dialect::workflow(self.tool, &self.graph).filter(|_| self.tool != Tool::Flo)
        {
            fs::write(self.path(name), text)?;
        }
        let task = &self.graph.tasks[new];
        Ok(fs::write(self.path(task.source()), &task.source_text)?)
    }

    pub(crate) fn edit_workflow(&self) -> Result<()> {
        self.append(self.workflow, "# A comment.\n")
    }

    pub(crate) fn touch_sources(&mut self) -> Result<()> {
        if self.tool.goes_by_timestamps() {
            self.due = self.graph.everything();
        }
        self.graph.tasks.iter().try_for_each(|task| touch(&self.path(task.source())))
    }

    fn append(&self, path: &str, text: &str) -> Result<()> {
        Ok(File::options().append(true).open(self.path(path))?.write_all(text.as_bytes())?)
    }

    fn times_of_outputs(&self) -> Vec<Option<SystemTime>> {
        self.graph.tasks.iter().map(|task| modified(&self.path(&task.output))).collect()
    }

    /// Whether the output is what `cksum` says of the inputs as they are now.
    fn is_right(&self, task: &Task) -> Result<bool> {
        let line = |input: &String| {
            let bytes = fs::read(self.path(input))?;
            Ok(format!("{} {} {input}\n", cksum(&bytes), bytes.len()))
        };
        let right = task.inputs.iter().map(line).collect::<Result<String>>()?;
        Ok(fs::read(self.path(&task.output))? == right.as_bytes())
    }
}

pub(crate) fn modified(path: &Path) -> Option<SystemTime> {
    path.metadata().and_then(|metadata| metadata.modified()).ok()
}

/// By the file system's clock, as `touch` does.
pub(crate) fn touch(path: &Path) -> Result<()> {
    let now = Timespec { tv_sec: 0, tv_nsec: UTIME_NOW };
    let times = Timestamps { last_access: now, last_modification: now };
    Ok(utimensat(CWD, path, &times, AtFlags::empty())?)
}

/// POSIX has it cover the length too, in as few bytes as that takes.
fn cksum(bytes: &[u8]) -> u32 {
    static CKSUM: Crc<u32> = Crc::<u32>::new(&CRC_32_CKSUM);
    let length = bytes.len().to_le_bytes();
    let used = length.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1);
    CKSUM.checksum(&[bytes, &length[..used]].concat())
}
