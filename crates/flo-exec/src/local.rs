//! Runs jobs as processes of this machine.

use std::io::{self, Read};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::PathBuf;
use std::process::{ExitStatus, Stdio};

use rustix::process::Pid;
use tracing::debug;

use crate::shell::Shell;
use crate::{Executor, Exit, Job, Signals};

#[derive(Debug)]
pub struct Local {
    signals: Signals,
}

impl Local {
    pub fn new(signals: Signals, _registry: PathBuf) -> Self {
        Self { signals }
    }
}

impl Executor for Local {
    fn execute(&self, job: &Job<'_>, output: &mut dyn FnMut(&[u8])) -> io::Result<Exit> {
        if let Some(signal) = self.signals.received() {
            return Ok(Exit::Interrupted(signal));
        }
        let Shell { mut call, script: _script } = Shell::new(job.command)?;
        // One pipe for both streams keeps them in the order in which they were written.
        let (mut reader, writer) = io::pipe()?;
        let stdin = if job.is_alone { Stdio::inherit() } else { Stdio::null() };
        call.current_dir(job.directory).stdin(stdin).stdout(writer.try_clone()?).stderr(writer);
        let mut child = call.envs(job.environment.iter().copied()).process_group(0).spawn()?;
        self.signals.pass_on_to(Pid::from_child(&child));
        debug!(pid = child.id(), "started a shell");
        // It holds the pipe's other end, and the reading below ends only when all have closed that.
        drop(call);

        let mut buffer = [0; 32 << 10];
        loop {
            match reader.read(&mut buffer) {
                Ok(count @ 1..) => output(&buffer[..count]),
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                _ => break,
            }
        }
        let status = child.wait();
        self.signals.forget(Pid::from_child(&child));
        Ok(self.signals.received().map_or(status?.into(), Exit::Interrupted))
    }
}

impl From<ExitStatus> for Exit {
    fn from(status: ExitStatus) -> Self {
        match status.signal() {
            Some(signal) => Self::Signal(signal as u8),
            None => Self::Code(status.code().unwrap_or(1) as u8),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn execute(command: &str) -> (Exit, String) {
        let job = Job { command, directory: "/".as_ref(), is_alone: false, environment: &[] };
        let mut output = Vec::new();
        let exit = Local::new(Signals::default(), PathBuf::new())
            .execute(&job, &mut |bytes| output.extend(bytes))
            .unwrap();
        (exit, String::from_utf8(output).unwrap())
    }

    #[test]
    fn both_streams_arrive_in_order() {
        assert_eq!(execute("pwd; echo b >&2; echo c; exit 3"), (Exit::Code(3), "/\nb\nc\n".into()));
    }

    #[test]
    fn only_a_command_of_several_lines_stops_at_a_failure() {
        assert_eq!(execute("false; true\n").0, Exit::SUCCESS);
        assert_eq!(execute("false\ntrue").0, Exit::Code(1));
    }

    #[test]
    fn a_command_may_be_longer_than_an_argument() {
        let command = format!("echo {} | wc -c", "x".repeat(3_000_000));
        assert_eq!(execute(&command).1.trim(), "3000001");
    }

    #[test]
    fn a_signal_is_told_from_an_exit_code() {
        assert_eq!(execute("kill -9 $$").0, Exit::Signal(9));
        assert_eq!(Exit::Signal(9).code(), 137);
    }
}
