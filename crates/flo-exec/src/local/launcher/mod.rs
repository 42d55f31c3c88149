//! Runs one command as a tree of processes.

use std::ffi::OsStr;
use std::fs::File;
use std::io::{self, PipeWriter};
use std::ops::ControlFlow;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::Arc;
use std::time::Instant;

use tracing::debug;

use super::terminal::Terminal;
use crate::process::{Call, Child, GLANCE, LINGER, Relay, Stream};
use crate::registry::Registry;
use crate::supervisor::{Cause, Supervised};
use crate::tree::{STEP, Trace};
use crate::{Exit, Program, Signals};

#[derive(Clone, Copy, Debug)]
pub(super) struct Launch<'a> {
    pub(super) program: Program<'a>,
    pub(super) directory: &'a Path,
    pub(super) is_alone: bool,
    pub(super) environment: &'a [(&'a str, &'a OsStr)],
    /// When it is ended, if it has not succeeded or failed by then.
    pub(super) deadline: Option<Instant>,
    /// Whether it runs even if flo has been asked to end before.
    pub(super) is_cleanup: bool,
    /// If the program is the client of a container engine: the file for its own complaints.
    pub(super) complaints: Option<&'a File>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Ended {
    pub(super) exit: Exit,
    pub(super) peak_memory: Option<u64>,
}

pub(super) type Output<'a> = &'a mut dyn FnMut(&[u8]) -> ControlFlow<()>;

impl From<Exit> for Ended {
    fn from(exit: Exit) -> Self {
        Self { exit, peak_memory: None }
    }
}

#[derive(Debug)]
pub(super) struct Launcher {
    pub(super) signals: Signals,
    registry: Registry,
    terminal: Option<Terminal>,
}

impl Launcher {
    pub(super) fn new(signals: Signals, registry: PathBuf) -> Self {
        Self { signals, registry: Registry::new(registry), terminal: Terminal::open() }
    }

    fn prepare(&self, call: &mut Command, job: &Launch<'_>, pipe: PipeWriter) -> io::Result<()> {
        call.stdin(if job.is_alone { Stdio::inherit() } else { Stdio::null() });
        // One pipe for both streams keeps them in the order in which they were written.
        match job.complaints {
            Some(file) => call.stdout(pipe).stderr(file.try_clone()?),
            None => call.stdout(pipe.try_clone()?).stderr(pipe),
        };
        // A job that may prompt stays in flo's group. So it has the terminal just when flo has, and
        // shares it with the rest of a pipeline.
        if self.terminal_for(job).is_none() {
            call.process_group(0);
        }
        Ok(())
    }

    fn terminal_for(&self, job: &Launch<'_>) -> Option<&Terminal> {
        self.terminal.as_ref().filter(|_| job.is_alone)
    }

    /// Passes on output until the shell has ended, and all that must end with it.
    fn follow(&self, shell: &Child, job: &Arc<Supervised>, mut relay: Relay) -> io::Result<Exit> {
        let exit = await_exit(shell, &mut relay);
        relay.catch_up();
        if matches!(exit, Ok(Exit::SUCCESS)) {
            relay.pass_on_for(LINGER);
        } else {
            // The error's message may still be on its way through a filter.
            relay.pass_on_for(GLANCE);
            self.signals.end(job, Cause::Failed);
        }
        while !self.signals.try_release(job) {
            relay.wait(STEP);
        }
        let Some(cause) = job.cause() else {
            relay.discard_rest();
            return exit;
        };
        relay.catch_up();
        match (self.signals.received_for(job), cause) {
            (Some(signal), _) => Ok(Exit::Interrupted(signal)),
            (None, Cause::Sufficed) => Ok(Exit::SUCCESS),
            (None, Cause::TimedOut) => Ok(Exit::TimedOut),
            (None, Cause::WantedTerminal) => Ok(Exit::WantedTerminal),
            (None, Cause::Failed | Cause::Interrupted) => exit,
        }
    }

    /// Once `output` breaks, the command is ended, and that counts as a success.
    pub(super) fn launch(&self, job: &Launch<'_>, output: Output<'_>) -> io::Result<Ended> {
        let permit = match self.signals.permit(job.deadline, job.is_cleanup) {
            Ok(permit) => permit,
            Err(signal) => return Ok(Exit::Interrupted(signal).into()),
        };
        if job.deadline.is_some_and(|deadline| deadline <= Instant::now()) {
            return Ok(Exit::TimedOut.into());
        }
        let mut call = Call::new(job.program, job.directory, job.environment)?;
        let (reader, writer) = io::pipe()?;
        let trace = Trace::new(&reader)?;
        // A client passes a signal on. If the engine's monitor got it too, it would arrive twice.
        call.command.envs(job.complaints.is_none().then(|| (trace.variable(), "1")));
        self.prepare(&mut call.command, job, writer)?;
        let modes = self.terminal_for(job).map(Terminal::save_modes);

        let entry = self.registry.add(&trace)?;
        let shell = call.spawn()?;
        let trace = trace.with_shell(shell.pid());
        entry.update(&trace);
        let is_barred = self.terminal.is_some() && !job.is_alone;
        let supervised = permit.supervise(trace, is_barred);
        debug!(pid = %shell.pid(), "started a shell");

        let output = &mut |bytes: &[u8]| {
            if output(bytes).is_break() && supervised.cause().is_none() {
                self.signals.end(&supervised, Cause::Sufficed);
            }
        };
        let exit = self.follow(&shell, &supervised, Relay::new([Stream { pipe: reader, output }]));
        if let Some(modes) = modes.filter(|_| supervised.cause().is_some()) {
            modes.restore();
        }
        drop(supervised);
        Ok(Ended { exit: exit?, peak_memory: shell.reap() })
    }
}

fn await_exit(shell: &Child, relay: &mut Relay) -> io::Result<Exit> {
    loop {
        relay.pass_on_for(GLANCE);
        if let Some(exit) = shell.exit(!relay.is_open())? {
            return Ok(exit);
        }
    }
}

#[cfg(test)]
mod tests;
