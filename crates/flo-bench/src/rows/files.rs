//! Rows in which flo has one task with a large input, beside a tool that is made for that input.

use std::fs::{self, File};
use std::io::Write;
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use fastrand::Rng;
use indicatif::{HumanBytes, HumanCount};
use tempfile::TempDir;

use super::Bench;
use crate::comparison::{Comparison, Entry, take_turns};
use crate::measure::{Sample, measure, output};
use crate::site::{modified, touch};
use crate::tool::{Tool, Toolbox};

const MIB: usize = 1 << 20;
const FILES_IN_A_DIRECTORY: usize = 250;

impl Bench<'_> {
    pub(super) fn hash(&self) -> Result<Comparison> {
        let (project, size) = (Project::new(self.tools)?, self.shrunk(1024) * MIB);
        let (mut file, mut hasher) = (File::create(project.input())?, blake3::Hasher::new());
        let (mut random, mut block) = (Rng::with_seed(self.seed), vec![0; MIB]);
        for _ in 0..size / MIB {
            random.fill(&mut block);
            hasher.update(&block);
            file.write_all(&block)?;
        }
        file.sync_all()?;
        project.build()?;

        let entries = self.beside(Tool::B3sum, self.runs, |tool| {
            touch(&project.input())?;
            if tool == Tool::Flo {
                return project.run(false);
            }
            let right = |printed: &str| printed.starts_with(&*hasher.finalize().to_hex());
            project.peer(tool, "input", right)
        })?;
        // Only a flo that reads to the end can see this.
        file.write_all_at(&[!block[MIB - 1]], size as u64 - 1)?;
        project.run(true)?;
        let work = format!("Hash {}", HumanBytes(size as u64));
        Ok(Comparison::new(work, entries).aiming_at(1.1, Tool::B3sum))
    }

    pub(super) fn tree(&self) -> Result<Comparison> {
        let (project, files) = (Project::new(self.tools)?, self.shrunk(100_000));
        let directory = |file| project.input().join(format!("d{}", file / FILES_IN_A_DIRECTORY));
        let write = |file: usize, text: &str| {
            fs::create_dir_all(directory(file))?;
            fs::write(directory(file).join(format!("f{file}")), format!("{file} {text}"))
        };
        (0..files).try_for_each(|file| write(file, "old"))?;
        project.build()?;

        let entries = self.beside(Tool::Find, self.runs, |tool| match tool {
            Tool::Flo => project.run(false),
            _ => project.peer(tool, r"input -type f -printf %s,%T@\n", |printed| {
                printed.lines().count() == files
            }),
        })?;
        // Only a flo that looks at each file can see this.
        write(files / 2, "new")?;
        project.run(true)?;
        let work = format!("An unchanged directory of {} files", HumanCount(files as u64));
        Ok(Comparison::new(work, entries).aiming_at(0.8, Tool::Find))
    }

    pub(super) fn archive(&self) -> Result<Comparison> {
        let (project, table) = (Project::new(self.tools)?, table(self.shrunk(50 * MIB), self.seed));
        fs::write(project.input(), &table)?;
        project.build()?;

        let archives = project.path(".flo/archives");
        let entries = self.beside(Tool::Tar, self.few_runs(), |tool| {
            fs::create_dir_all(&archives)?;
            let arguments = match tool {
                Tool::Flo => "archive",
                _ => "cjf .flo/archives/peer.tar.bz2 input",
            };
            let sample = measure(&self.tools.call(tool, arguments, project.directory.path()))?;
            let archive = fs::read_dir(&archives)?.next().context("there is no archive")??.path();
            let unpacked = TempDir::new()?;
            output(self.tools.call(Tool::Tar, "xjf", unpacked.path()).arg(archive))?;
            let is_whole = fs::read(unpacked.path().join("input"))? == table.as_bytes();
            ensure!(is_whole, "the archive of {} does not hold the table", tool.name());
            fs::remove_dir_all(&archives)?;
            Ok(sample)
        })?;
        let work = format!("Archive a table of {}", HumanBytes(table.len() as u64));
        Ok(Comparison::new(work, entries).aiming_at(0.65, Tool::Tar))
    }

    pub(super) fn beside(
        &self,
        peer: Tool,
        runs: usize,
        turn: impl Fn(Tool) -> Result<Sample>,
    ) -> Result<Vec<Entry>> {
        let mut tools: Vec<_> =
            self.tools.all().filter(|&tool| tool == Tool::Flo || tool == peer).collect();
        take_turns(&mut tools, runs, |tool| tool.name().into(), |&mut tool| turn(tool))
    }
}

/// Has one task, which depends on `input`.
struct Project<'a> {
    tools: &'a Toolbox,
    directory: TempDir,
}

impl<'a> Project<'a> {
    fn new(tools: &'a Toolbox) -> Result<Self> {
        let project = Self { tools, directory: TempDir::new()? };
        fs::write(project.path("flo.yaml"), "{creates: out, depends: input, command: date > out}")?;
        Ok(project)
    }

    fn path(&self, path: impl AsRef<Path>) -> PathBuf {
        self.directory.path().join(path)
    }

    fn input(&self) -> PathBuf {
        self.path("input")
    }

    fn build(&self) -> Result<()> {
        self.run(true).and_then(|_| self.run(false)).map(drop)
    }

    fn run(&self, is_due: bool) -> Result<Sample> {
        let before = modified(&self.path("out"));
        let sample = measure(&self.tools.call(Tool::Flo, "run", self.directory.path()))?;
        let has_run = modified(&self.path("out")) != before;
        ensure!(has_run || !is_due, "flo left out a task that was due");
        ensure!(is_due || !has_run, "flo ran a task that was not due");
        Ok(sample)
    }

    /// What the peer prints is checked in a second run, so that the first need not wait for a reader.
    fn peer(&self, tool: Tool, arguments: &str, is_right: impl Fn(&str) -> bool) -> Result<Sample> {
        let mut command = self.tools.call(tool, arguments, self.directory.path());
        let sample = measure(&command)?;
        ensure!(is_right(&output(&mut command)?), "{} gave a wrong answer", tool.name());
        Ok(sample)
    }
}

/// Measurements as CSV, which compress about as well as real ones.
fn table(size: usize, seed: u64) -> String {
    let (mut random, mut table) = (Rng::with_seed(seed), String::from("station,day,value\n"));
    while table.len() < size {
        table += &format!("s{},{},{:.6}\n", random.u8(..), random.u16(1..=365), random.f64());
    }
    table
}
