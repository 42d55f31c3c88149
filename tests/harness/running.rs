//! A process that a test has started and not yet waited for.

use std::fs;
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};

use rustix::process::{Pid, Signal, kill_process, kill_process_group};
use tempfile::NamedTempFile;

use super::{Outcome, watchdog};

pub(crate) struct Running {
    description: String,
    child: Child,
    group: ProcessGroup,
    // Files, not pipes: they never fill up, and no stray child can hold them open against us.
    stdout: NamedTempFile,
    stderr: NamedTempFile,
    ran_log: PathBuf,
}

impl Running {
    pub(super) fn start(description: String, mut command: Command, ran_log: PathBuf) -> Self {
        fs::write(&ran_log, "").unwrap();
        let stdout = NamedTempFile::new().unwrap();
        let stderr = NamedTempFile::new().unwrap();
        let child = command
            .stdin(Stdio::null())
            .stdout(stdout.reopen().unwrap())
            .stderr(stderr.reopen().unwrap())
            .process_group(0)
            .spawn()
            .unwrap_or_else(|error| panic!("cannot start `{description}`: {error}"));
        let group = ProcessGroup(Some(Pid::from_child(&child)));
        Self { description, child, group, stdout, stderr, ran_log }
    }

    /// Signals this process alone, as `kill` does.
    pub(crate) fn signal(&self, signal: Signal) {
        kill_process(Pid::from_child(&self.child), signal).unwrap();
    }

    /// What it has printed so far, on both streams.
    pub(crate) fn printed(&self) -> String {
        let text = |file: &NamedTempFile| fs::read_to_string(file.path()).unwrap_or_default();
        text(&self.stdout) + &text(&self.stderr)
    }

    /// For work that may take longer than a hang is given.
    pub(crate) fn finish_however_late(mut self) -> Outcome {
        self.child.wait().unwrap();
        self.finish()
    }

    #[track_caller]
    pub(crate) fn finish(self) -> Outcome {
        let Self { description, mut child, group, stdout, stderr, ran_log } = self;
        let exit = watchdog::wait_for(&format!("`{description}` to end"), move || child.wait());
        group.disown();
        let text = |file| String::from_utf8_lossy(&fs::read(file).unwrap()).into_owned();
        let outcome = Outcome {
            description,
            exit: exit.unwrap(),
            stdout: text(stdout.path()),
            stderr: text(stderr.path()),
            commands: text(&ran_log).lines().map(str::to_owned).collect(),
        };
        outcome.never_says("panicked at");
        outcome
    }
}

/// Kills what a failed test leaves running.
struct ProcessGroup(Option<Pid>);

impl ProcessGroup {
    /// Once its leader is reaped, the group's id may come to belong to someone else.
    fn disown(mut self) {
        self.0 = None;
    }
}

impl Drop for ProcessGroup {
    fn drop(&mut self) {
        if let Some(leader) = self.0 {
            // The group may have ended by itself.
            let _ = kill_process_group(leader, Signal::KILL);
        }
    }
}
