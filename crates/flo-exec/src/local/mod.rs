//! Runs jobs as processes of this machine.

mod child;
mod relay;
mod shell;
mod terminal;

use std::io::{self, PipeWriter};
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::sync::Arc;
use std::thread;
use std::time::Duration;

use rustix::process::kill_process;
use tracing::debug;

use self::child::Child;
use self::relay::Relay;
use self::shell::Shell;
use self::terminal::Terminal;
use crate::registry::Registry;
use crate::supervisor::{Cause, Supervised};
use crate::tree::{STEP, Trace};
use crate::{Executor, Exit, Job, Signals};

/// A shell's end closes its pipe, which wakes flo at once. Only if a background child holds the
/// pipe does it take a glance at the shell to notice.
const GLANCE: Duration = Duration::from_millis(100);
/// How long such a child may go on printing, as `> >(tee log)` does, after a success.
const LINGER: Duration = Duration::from_millis(1500);

#[derive(Debug)]
pub struct Local {
    signals: Signals,
    registry: Registry,
    terminal: Option<Terminal>,
}

impl Local {
    /// The running jobs are listed in the file `registry`, for [`end_survivors`].
    ///
    /// [`end_survivors`]: crate::end_survivors
    pub fn new(signals: Signals, registry: PathBuf) -> Self {
        Self { signals, registry: Registry::new(registry), terminal: Terminal::open() }
    }

    fn prepare(&self, call: &mut Command, job: &Job<'_>, pipe: PipeWriter) -> io::Result<()> {
        call.current_dir(job.directory).envs(job.environment.iter().copied());
        call.stdin(if job.is_alone { Stdio::inherit() } else { Stdio::null() });
        // One pipe for both streams keeps them in the order in which they were written.
        call.stdout(pipe.try_clone()?).stderr(pipe);
        // A job that may prompt stays in flo's group. So it has the terminal just when flo has, and
        // shares it with the rest of a pipeline.
        if self.terminal_for(job).is_none() {
            call.process_group(0);
        }
        Ok(())
    }

    fn terminal_for(&self, job: &Job<'_>) -> Option<&Terminal> {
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
            if relay.is_open() { relay.pass_on_for(STEP) } else { thread::sleep(STEP) }
        }
        let Some(cause) = job.cause() else {
            relay.discard_rest();
            return exit;
        };
        relay.catch_up();
        match (self.signals.received(), cause) {
            (Some(signal), _) => Ok(Exit::Interrupted(signal)),
            (None, Cause::WantedTerminal) => Ok(Exit::WantedTerminal),
            (None, Cause::Failed | Cause::Interrupted) => exit,
        }
    }
}

impl Executor for Local {
    fn execute(&self, job: &Job<'_>, output: &mut dyn FnMut(&[u8])) -> io::Result<Exit> {
        let permit = match self.signals.permit() {
            Ok(permit) => permit,
            Err(signal) => return Ok(Exit::Interrupted(signal)),
        };
        let Shell { mut call, script: _script } = Shell::new(job.command)?;
        let (reader, writer) = io::pipe()?;
        let trace = Trace::new(&reader)?;
        self.prepare(call.env(trace.variable(), "1"), job, writer)?;
        let modes = self.terminal_for(job).map(Terminal::save_modes);

        let entry = self.registry.add(&trace)?;
        let shell = Child::spawn(call)?;
        let trace = trace.with_shell(shell.pid());
        entry.update(&trace);
        // The supervisor takes it that a Ctrl-C has reached flo's group, which this one has missed.
        if let Some(signal) = self.signals.interrupt() {
            let _ = kill_process(shell.pid(), signal);
        }
        let is_barred = self.terminal.is_some() && !job.is_alone;
        let supervised = permit.supervise(Supervised::new(trace, is_barred));
        debug!(pid = %shell.pid(), "started a shell");

        let exit = self.follow(&shell, &supervised, Relay::new(reader, output));
        if let Some(modes) = modes.filter(|_| supervised.cause().is_some()) {
            modes.restore();
        }
        exit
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
