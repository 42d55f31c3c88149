//! A flo that stays, as `run --watch` and `status --serve` do, and what it costs while it waits.

use std::io::{BufRead, BufReader, Lines};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::thread;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use sysinfo::{Pid, ProcessRefreshKind, ProcessesToUpdate, System};

use crate::measure::Sample;

/// A page that has just been opened takes a second look, some seconds after the first.
const SETTLING: Duration = Duration::from_secs(15);

/// It is killed when this is dropped.
#[derive(Debug)]
pub(crate) struct Resident {
    child: Child,
    lines: Lines<BufReader<ChildStdout>>,
}

impl Resident {
    pub(crate) fn start(mut command: Command) -> Result<Self> {
        let mut child = command.stdin(Stdio::null()).stdout(Stdio::piped()).spawn()?;
        let lines = BufReader::new(child.stdout.take().context("it has no stdout")?).lines();
        Ok(Self { child, lines })
    }

    /// Waits for the next line that has these `words`.
    pub(crate) fn line_with(&mut self, words: &str) -> Result<String> {
        let line = self.lines.by_ref().map_while(Result::ok).find(|line| line.contains(words));
        line.with_context(|| format!("flo has ended without saying {words:?}"))
    }

    /// The processor's time that it has used so far, and its resident bytes now.
    pub(crate) fn usage(&self) -> Result<Sample> {
        let (mut system, id) = (System::new()?, Pid::from_u32(self.child.id()));
        let wanted = ProcessRefreshKind::nothing().with_cpu().with_memory();
        system.refresh_processes_specifics(ProcessesToUpdate::Some(&[id]), false, wanted);
        let process = system.process(id).context("flo has ended")?;
        let time = Duration::from_millis(process.accumulated_cpu_time());
        Ok(Sample { time, memory: process.memory() })
    }

    /// The same for the next `period`, which begins when flo has come to rest.
    pub(crate) fn usage_over(&mut self, period: Duration) -> Result<Sample> {
        thread::sleep(SETTLING);
        let before = self.usage()?;
        thread::sleep(period);
        let after = self.usage()?;
        ensure!(self.child.try_wait()?.is_none(), "flo has ended");
        Ok(Sample { time: after.time.saturating_sub(before.time), ..after })
    }
}

impl Drop for Resident {
    fn drop(&mut self) {
        let _it_may_have_ended = self.child.kill().and_then(|()| self.child.wait());
    }
}
