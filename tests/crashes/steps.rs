//! Stops flo at a chosen system call, with strace. The binary is the one that users get.

use std::collections::HashMap;
use std::fmt;

use crate::harness::{Outcome, Project};

/// All that can change a file or a name. A `?` excuses a call that a platform lacks.
const CALLS: &str = "?open,openat,write,pwrite64,writev,ftruncate,?rename,?renameat,renameat2,?mkdir,\
    mkdirat,?unlink,unlinkat,?rmdir,?symlink,symlinkat,?link,linkat,?chmod,fchmod,fchmodat,\
    copy_file_range,sendfile";

/// One change to the disk: the nth call of its kind on flo's main thread.
pub(super) struct Step {
    call: String,
    number: usize,
    line: String,
}

impl Step {
    /// Runs `flo ARGUMENTS` to its end, and tells what it did.
    pub(super) fn all_of(project: &Project, arguments: &str) -> Vec<Self> {
        project
            .try_sh(&format!("strace -y -o ../outside/trace -e 'trace={CALLS}' flo {arguments}"));
        let mut counts = HashMap::new();
        let trace = project.read("../outside/trace");
        let steps = trace.lines().filter_map(|line| {
            let (call, _) = line.split_once('(')?;
            let number = *counts.entry(call).and_modify(|count| *count += 1).or_insert(1);
            Some(Self { call: call.to_owned(), number, line: line.to_owned() })
        });
        // SQLite writes dozens of pages for one transaction, and a few show that it is atomic.
        let is_sampled = |step: &Self| {
            !(step.call == "pwrite64" && step.mentions("history.db"))
                || step.number.is_multiple_of(10)
        };
        steps.filter(Self::changes_the_disk).filter(is_sampled).collect()
    }

    /// Kills flo just before this step.
    pub(super) fn kill(&self, project: &Project, arguments: &str) -> Outcome {
        self.tamper(project, arguments, "signal=KILL")
    }

    /// Asks flo to end at this step.
    pub(super) fn interrupt(&self, project: &Project, arguments: &str) -> Outcome {
        self.tamper(project, arguments, "signal=TERM")
    }

    /// Has this step fail as on a full disk.
    pub(super) fn refuse(&self, project: &Project, arguments: &str) -> Outcome {
        self.tamper(project, arguments, "error=ENOSPC")
    }

    pub(super) fn mentions(&self, words: &str) -> bool {
        self.line.contains(words)
    }

    fn tamper(&self, project: &Project, arguments: &str, fault: &str) -> Outcome {
        let Self { call, number, .. } = self;
        let tampering = format!("-e trace={call} -e inject={call}:{fault}:when={number}");
        project.try_sh(&format!("strace -o /dev/null {tampering} flo {arguments}"))
    }

    fn changes_the_disk(&self) -> bool {
        let has_failed = self.mentions(") = -1 ");
        let only_reads = self.call.starts_with("open") && !self.mentions("O_CREAT");
        let prints = self.mentions("write(1<") || self.mentions("write(2<");
        !(has_failed || only_reads || prints)
    }
}

impl fmt::Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} number {}, {}", self.call, self.number, self.line)
    }
}
