//! A task that prints much, beside a pipe that keeps the same in a file.

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::Path;
use std::process::Command;

use anyhow::{Result, ensure};
use fastrand::Rng;
use indicatif::HumanBytes;
use tempfile::TempDir;

use super::Bench;
use crate::comparison::Comparison;
use crate::measure::{measure, output};
use crate::tool::Tool;

const LINES_PER_VALUE: usize = 100;

impl Bench<'_> {
    pub(super) fn output(&self) -> Result<Comparison> {
        let (directory, size) = (TempDir::new()?, self.shrunk(1024) << 20);
        let directory = directory.path();
        fs::write(
            directory.join("flo.yaml"),
            "{name: talk, always: true, ignore: text, command: cat text}",
        )?;
        let size = write_log(&directory.join("text"), size, self.seed)?;

        let entries = self.beside(Tool::Tee, self.few_runs(), |tool| {
            let mut command = self.tools.call(Tool::Flo, "run", directory);
            if tool == Tool::Tee {
                command = Command::new("sh");
                command.args(["-c", "cat text | tee copy"]).current_dir(directory);
            }
            let sample = measure(&command)?;
            if tool == Tool::Flo {
                let status = output(&mut self.tools.call(tool, "status --json", directory))?;
                ensure!(status.contains(r#""last":"1""#), "flo missed the last value");
                fs::remove_dir_all(directory.join(".flo"))?;
            } else {
                ensure!(directory.join("copy").metadata()?.len() == size, "tee lost output");
                fs::remove_file(directory.join("copy"))?;
            }
            Ok(sample)
        })?;
        let work = format!("A task prints {}", HumanBytes(size));
        Ok(Comparison::new(work, entries).aiming_at(2.0, Tool::Tee))
    }
}

/// Lines as a training script logs them. Each has colons, and ends in a number.
fn write_log(path: &Path, least: usize, seed: u64) -> Result<u64> {
    let (mut file, mut random, mut size) =
        (BufWriter::new(File::create(path)?), Rng::with_seed(seed), 0);
    for number in 0.. {
        let line = match number % LINES_PER_VALUE {
            _ if size >= least => break,
            0 => format!("loss: {:.6}\n", random.f64()),
            _ => format!(
                "INFO 12:{:02}:{:02} worker {}: batch {number} took {:.4}\n",
                random.u8(..60),
                random.u8(..60),
                random.u8(..8),
                random.f64()
            ),
        };
        file.write_all(line.as_bytes())?;
        size += line.len();
    }
    file.write_all(b"last: 1\n")?;
    let file = file.into_inner()?;
    file.sync_all()?;
    Ok(file.metadata()?.len())
}
