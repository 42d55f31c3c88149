//! The wall time and peak memory of one process.
//!
//! A process starts out with its parent's peak memory as its own. So the parent is not the benchmark,
//! which holds whole graphs, but a fresh copy of it that serves only as a stopwatch.

use std::env;
use std::process::{Command, ExitCode, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use wait4::Wait4;

const STOPWATCH: &str = "--stopwatch";

/// Longer than a tick of the file system's clock, within which no tool can tell old from new.
const TICK: Duration = Duration::from_millis(50);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Sample {
    pub(crate) time: Duration,
    /// The resident bytes of the largest process in the tree, at its peak.
    pub(crate) memory: u64,
}

/// Runs `command`, which must succeed, and discards what it prints.
pub(crate) fn measure(command: &Command) -> Result<Sample> {
    let mut stopwatch = Command::new(env::current_exe()?);
    stopwatch.arg(STOPWATCH).arg(command.get_program()).args(command.get_args());
    stopwatch.envs(command.get_envs().filter_map(|(name, value)| Some((name, value?))));
    stopwatch.current_dir(command.get_current_dir().context("a command needs a directory")?);

    std::thread::sleep(TICK);
    let reading = output(&mut stopwatch)?;
    let (nanoseconds, memory) = reading.trim().split_once(' ').context("no reading")?;
    Ok(Sample { time: Duration::from_nanos(nanoseconds.parse()?), memory: memory.parse()? })
}

/// What `command` prints. It must succeed.
pub(crate) fn output(command: &mut Command) -> Result<String> {
    let output = command.output().with_context(|| format!("cannot start {command:?}"))?;
    let complaint = String::from_utf8_lossy(&output.stderr);
    ensure!(output.status.success(), "{command:?} ended with {}\n{complaint}", output.status);
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}

/// The other side of [`measure`], if that is what this process was started for.
pub(crate) fn serve_as_stopwatch() -> Result<Option<ExitCode>> {
    let arguments: Vec<_> = env::args_os().skip(1).collect();
    let (program, arguments) = match &arguments[..] {
        [flag, program, arguments @ ..] if flag == STOPWATCH => (program, arguments),
        _ => return Ok(None),
    };
    let mut command = Command::new(program);
    command.args(arguments).stdin(Stdio::null()).stdout(Stdio::null());

    let start = Instant::now();
    let ended = command.spawn()?.wait4()?;
    println!("{} {}", start.elapsed().as_nanos(), ended.rusage.maxrss);
    Ok(Some(if ended.status.success() { ExitCode::SUCCESS } else { ExitCode::FAILURE }))
}
