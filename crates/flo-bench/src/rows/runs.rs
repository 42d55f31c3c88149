//! The history with many runs in it, and the store with a big output.

use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::Path;
use std::process::Command;

use anyhow::{Result, ensure};
use indicatif::{HumanBytes, HumanCount};
use tempfile::TempDir;

use super::Bench;
use crate::comparison::{Comparison, take_turns};
use crate::measure::{measure, output};
use crate::tool::Tool;

const FEW: usize = 100;
const MANY: usize = 100_000;
const DATABASE: &str = ".flo/runs/history.db";

const FILTER: &str = "task = train and lr in [0.1, 0.2] and loss < 0.01";
const QUERY: &str = "SELECT id FROM runs WHERE NOT deleted AND task = 'train'
    AND params ->> 'lr' IN (0.1, 0.2) AND vals ->> 'loss' < 0.01 ORDER BY started DESC";

/// Copies each run, with another id, time and loss. `COPIES` is how often.
const MULTIPLY: &str = "
    CREATE TEMP TABLE copies AS SELECT runs.*, value AS copy FROM runs, generate_series(1, COPIES);
    UPDATE copies SET
        id = lower(hex(randomblob(8))),
        fingerprint = randomblob(32),
        started = started - copy * 60000000,
        vals = json_object('loss', rowid * 7919 % 10007 / 10007.0);
    UPDATE copies SET
        detail = json_set(detail, '$.id', id, '$.values.loss', '' || (vals ->> 'loss'));
    ALTER TABLE copies DROP COLUMN copy;
    INSERT INTO runs SELECT * FROM copies ORDER BY started;";

impl Bench<'_> {
    pub(super) fn runs(&self) -> Result<Vec<Comparison>> {
        let mut histories = [self.with_runs(self.shrunk(MANY).max(2 * FEW))?, self.with_runs(FEW)?];
        let name = |(runs, _): &(usize, _)| format!("flo, {} runs", HumanCount(*runs as u64));
        let mut listings = take_turns(&mut histories, self.runs, name, |(_, project)| {
            let mut command = self.tools.call(Tool::Flo, "runs", project.path());
            ensure!(output(&mut command)?.matches("train").count() == 20, "flo listed other runs");
            measure(&command)
        })?;
        listings[1].target = Some(2.0);

        let [(runs, project), _] = &histories;
        let call = |tool| {
            let (arguments, last) = if tool == Tool::Flo {
                ("runs -a --ids --filter", FILTER)
            } else {
                (DATABASE, QUERY)
            };
            let mut command = self.tools.call(tool, arguments, project.path());
            command.arg(last);
            command
        };
        let ids = output(&mut call(Tool::Sqlite3))?;
        ensure!(output(&mut call(Tool::Flo))? == ids, "flo found other runs than sqlite3");
        let filters = self.beside(Tool::Sqlite3, self.runs, |tool| measure(&call(tool)))?;
        let work = format!("Filter {} runs", HumanCount(*runs as u64));
        Ok(vec![
            Comparison::new("List the latest runs".into(), listings),
            Comparison::new(work, filters).aiming_at(3.0, Tool::Sqlite3),
        ])
    }

    pub(super) fn keep(&self) -> Result<Comparison> {
        let (directory, size) = (TempDir::new()?, self.shrunk(2048) << 20);
        let (project, out) = (directory.path(), directory.path().join("out"));
        let workflow = "{creates: out, params: {size: 1}, command: 'yes | head -c {{size}} > out'}";
        fs::write(project.join("flo.yaml"), workflow)?;

        let entries = self.beside(Tool::Cp, self.few_runs(), |tool| {
            output(&mut self.tools.call(Tool::Flo, &format!("run size={size}"), project))?;
            fs::File::open(&out)?.sync_all()?;
            if tool == Tool::Cp {
                let sample = measure(&self.tools.call(tool, "out copy", project))?;
                return Ok(fs::remove_file(project.join("copy")).map(|()| sample)?);
            }
            let inode = out.metadata()?.ino();
            let sample = measure(&self.tools.call(tool, "run", project))?;
            ensure!(
                has_inode(&project.join(".flo/runs/store"), inode)?,
                "flo did not move the file"
            );
            output(&mut self.tools.call(tool, "gc --store-size 0", project))?;
            Ok(sample)
        })?;
        let work = format!("Rerun a task, and keep its old output of {}", HumanBytes(size as u64));
        Ok(Comparison::new(work, entries))
    }

    /// flo makes the first hundred. It would take minutes over the rest, so those are copies.
    fn with_runs(&self, runs: usize) -> Result<(usize, TempDir)> {
        let project = TempDir::new()?;
        let task = "name: train, creates: model, params: {lr: 0, depth: 0}, \
            command: 'echo {{lr}} {{depth}} > model; echo loss: 0.{{depth}}1'";
        fs::write(project.path().join("flo.yaml"), format!("{{{task}}}"))?;
        let sweep = "run train lr=range[0.1:1:0.1] depth=[0,1,2,3,4,5,6,7,8,9]";
        output(&mut self.tools.call(Tool::Flo, sweep, project.path()))?;
        let sql = |text: &str| {
            output(Command::new("sqlite3").arg(project.path().join(DATABASE)).arg(text))
        };
        sql(&MULTIPLY.replace("COPIES", &(runs / FEW - 1).to_string()))?;
        Ok((sql("SELECT count(*) FROM runs")?.trim().parse()?, project))
    }
}

fn has_inode(path: &Path, inode: u64) -> Result<bool> {
    if !path.is_dir() {
        return Ok(path.metadata()?.ino() == inode);
    }
    fs::read_dir(path)?.try_fold(false, |has, entry| Ok(has || has_inode(&entry?.path(), inode)?))
}
