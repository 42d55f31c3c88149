//! The programs that are measured, and how each is called.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};
use clap::ValueEnum;

use crate::measure::output;

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Tool {
    #[value(skip)]
    Flo,
    Ninja,
    Make,
    Doit,
    GoTask,
    Snakemake,
    Dvc,
    B3sum,
    Cp,
    Find,
    Sqlite3,
    Tar,
    Tee,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Request {
    Run,
    /// Say what would run.
    Status,
}

impl Tool {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::GoTask => "go-task",
            Self::Snakemake => "Snakemake",
            Self::Dvc => "DVC",
            _ => self.program(),
        }
    }

    /// For a tool that runs tasks, how many times smaller than the fastest tools' its graphs are.
    pub(crate) fn handicap(self) -> Option<usize> {
        match self {
            Self::Flo | Self::Ninja | Self::Make => Some(1),
            Self::Doit | Self::GoTask | Self::Snakemake => Some(10),
            Self::Dvc => Some(100),
            Self::B3sum | Self::Cp | Self::Find | Self::Sqlite3 | Self::Tar | Self::Tee => None,
        }
    }

    pub(crate) fn goes_by_timestamps(self) -> bool {
        matches!(self, Self::Ninja | Self::Make)
    }

    fn program(self) -> &'static str {
        match self {
            Self::Flo => "flo",
            Self::Ninja => "ninja",
            Self::Make => "make",
            Self::Doit => "doit",
            Self::GoTask => "task",
            Self::Snakemake => "snakemake",
            Self::Dvc => "dvc",
            Self::B3sum => "b3sum",
            Self::Cp => "cp",
            Self::Find => "find",
            Self::Sqlite3 => "sqlite3",
            Self::Tar => "tar",
            Self::Tee => "tee",
        }
    }
}

/// The tools that are installed.
#[derive(Debug)]
pub(crate) struct Toolbox {
    flo: PathBuf,
    pub(crate) jobs: NonZeroUsize,
    /// flo comes first.
    pub(crate) versions: Vec<(Tool, String)>,
}

impl Toolbox {
    pub(crate) fn find(flo: &Path, without: &[Tool], jobs: NonZeroUsize) -> Result<Self> {
        let mut tools = Self { flo: std::path::absolute(flo)?, jobs, versions: Vec::new() };
        let version = tools.version(Tool::Flo).context("there is no flo to measure")?;
        tools.versions.push((Tool::Flo, version));
        for &tool in Tool::value_variants().iter().filter(|tool| !without.contains(tool)) {
            match tools.version(tool) {
                Ok(version) => tools.versions.push((tool, version)),
                Err(error) => eprintln!("Leaving out {}: {}", tool.name(), error.root_cause()),
            }
        }
        Ok(tools)
    }

    pub(crate) fn all(&self) -> impl Iterator<Item = Tool> {
        self.versions.iter().map(|&(tool, _)| tool)
    }

    /// `arguments` are split at spaces.
    pub(crate) fn call(&self, tool: Tool, arguments: &str, directory: &Path) -> Command {
        let mut command =
            Command::new(if tool == Tool::Flo { &self.flo } else { Path::new(tool.program()) });
        command.args(arguments.split(' ')).current_dir(directory);
        // Caches stay with the work. DVC reports its use, and outside CI looks for updates.
        let cache = directory.join(".cache");
        command.env("XDG_CACHE_HOME", &cache).env("DVC_SITE_CACHE_DIR", &cache);
        if tool == Tool::Dvc {
            command.env("DVC_NO_ANALYTICS", "1").env("CI", "1");
        }
        command
    }

    /// For a tool that runs tasks.
    pub(crate) fn ask(&self, tool: Tool, request: Request, directory: &Path) -> Command {
        let arguments = match (tool, request) {
            (Tool::Flo, Request::Run) => "run -j JOBS",
            (Tool::Flo | Tool::Dvc, Request::Status) => "status",
            // Its built-in rules would cost it most of its time.
            (Tool::Make, Request::Run) => "--no-builtin-rules -j JOBS",
            (Tool::Make, Request::Status) => "--no-builtin-rules -n",
            (Tool::Doit, Request::Run) => "run --parallel-type thread --process JOBS",
            (Tool::Doit, Request::Status) => "list --all --status",
            (Tool::GoTask, Request::Run) => "--silent --concurrency JOBS",
            (Tool::GoTask, Request::Status) => "--silent --dry",
            (Tool::Snakemake, Request::Run) => "--quiet all --scheduler greedy --cores JOBS",
            (Tool::Snakemake, Request::Status) => "--quiet all --dry-run",
            // It runs one task at a time.
            (Tool::Dvc, Request::Run) => "repro --no-run-cache",
            (_, Request::Run) => "-j JOBS",
            (_, Request::Status) => "-n",
        };
        self.call(tool, &arguments.replace("JOBS", &self.jobs.to_string()), directory)
    }

    fn version(&self, tool: Tool) -> Result<String> {
        let directory = tempfile::tempdir()?;
        let text = output(&mut self.call(tool, "--version", directory.path()))?;
        let mut words = text.split_whitespace().map(|word| word.trim_start_matches('v'));
        let version = words.find(|word| word.starts_with(|c: char| c.is_ascii_digit()));
        Ok(version.context("it gives no version")?.to_owned())
    }
}
