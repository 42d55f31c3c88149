//! What gives away the processes of one job.

use std::fmt;
use std::io::{self, PipeReader};

use rustix::process::Pid;

use super::table::{self, Process, Time};
use crate::scratch;

/// No one sign is enough: a process can leave its group, outlive its parent, clear its environment
/// or redirect its output. The mark and the pipe are known before the job starts, so there is no
/// moment at which a killed flo leaves a process without a trace.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Trace {
    mark: u64,
    /// The inode of the pipe that the job prints to.
    pipe: u64,
    earliest_start: Time,
    /// The shell's pid, and a time at which that pid was certainly the shell's.
    shell: Option<(Pid, Time)>,
}

impl Trace {
    pub(crate) fn new(pipe: &PipeReader) -> io::Result<Self> {
        Ok(Self {
            mark: scratch::token(),
            pipe: rustix::fs::fstat(pipe)?.st_ino,
            earliest_start: table::earliest_start()?,
            shell: None,
        })
    }

    /// For a tree that is known by its first process alone.
    pub(crate) fn unmarked() -> io::Result<Self> {
        Self::new(&io::pipe()?.0)
    }

    /// `shell` must not have been reaped yet.
    pub(crate) fn with_shell(self, shell: Pid) -> Self {
        Self { shell: Some((shell, table::now())), ..self }
    }

    pub(crate) fn shell(&self) -> Option<Pid> {
        self.shell.map(|(pid, _)| pid)
    }

    /// To be set for the job. The mark is in the name, so that a flo within a flo adds its own.
    pub(crate) fn variable(&self) -> String {
        format!("{VARIABLE_PREFIX}{:016x}", self.mark)
    }

    /// The reverse of `to_string`.
    pub(crate) fn parse(line: &str) -> Option<Self> {
        let mut words = line.split_ascii_whitespace();
        let mark = u64::from_str_radix(words.next()?, 16).ok()?;
        let mut number = || words.next()?.parse::<u64>().ok();
        let (pipe, earliest_start) = (number()?, number()?);
        let pid = number().and_then(|pid| Pid::from_raw(pid.try_into().ok()?));
        Some(Self { mark, pipe, earliest_start, shell: pid.zip(number()) })
    }

    fn is_shell(&self, process: &Process) -> bool {
        self.shell.is_some_and(|(pid, seen)| {
            process.pid == pid && (self.earliest_start..=seen).contains(&process.start)
        })
    }
}

impl fmt::Display for Trace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:016x} {} {}", self.mark, self.pipe, self.earliest_start)?;
        self.shell.map_or(Ok(()), |(pid, seen)| write!(f, " {pid} {seen}"))
    }
}

const VARIABLE_PREFIX: &str = "FLO_JOB_";

/// Whether `process` itself, whoever its relatives are, shows any of the traces.
pub(super) fn shows_any(process: &Process, traces: &[Trace]) -> io::Result<bool> {
    if traces.iter().all(|trace| process.start < trace.earliest_start) {
        return Ok(false);
    }
    let is_job_pipe = |pipe| traces.iter().any(|trace| trace.pipe == pipe);
    let is_job_mark = |mark| traces.iter().any(|trace| trace.mark == mark);
    Ok(traces.iter().any(|trace| trace.is_shell(process))
        || table::output_pipes(process.pid).any(is_job_pipe)
        || marks(&table::environment(process.pid)?).any(is_job_mark))
}

fn marks(environment: &[u8]) -> impl Iterator<Item = u64> {
    environment.split(|&byte| byte == 0).filter_map(|variable| {
        let rest = str::from_utf8(variable.strip_prefix(VARIABLE_PREFIX.as_bytes())?).ok()?;
        u64::from_str_radix(rest.split_once('=')?.0, 16).ok()
    })
}
