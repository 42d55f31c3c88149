//! A shell or another program that has been started.

use std::{io, process};

use rustix::io::retry_on_intr;
use rustix::process::{Pid, WaitId, WaitIdOptions, WaitIdStatus, waitid};

use super::script::Script;
use crate::Exit;

/// It is reaped only at its end. Until then no other process can get its pid, or its group's id.
pub(crate) struct Child {
    process: process::Child,
    /// An interpreter may read it bit by bit.
    _script: Option<Script>,
    is_reaped: bool,
}

impl Child {
    pub(super) fn new(process: process::Child, script: Option<Script>) -> Self {
        Self { process, _script: script, is_reaped: false }
    }

    pub(crate) fn pid(&self) -> Pid {
        Pid::from_child(&self.process)
    }

    /// How it ended, if it has. With `may_block`, waits for that.
    pub(crate) fn exit(&self, may_block: bool) -> io::Result<Option<Exit>> {
        exit_of(self.pid(), may_block)
    }

    /// For one that has ended. Returns its peak memory.
    pub(crate) fn reap(mut self) -> Option<u64> {
        self.is_reaped = true;
        Some(wait4::try_wait4_pid(self.process.id()).ok()??.rusage.maxrss)
    }
}

impl Drop for Child {
    fn drop(&mut self) {
        if !self.is_reaped {
            let _how_it_ended_is_known = self.process.try_wait();
        }
    }
}

/// [`Child::exit`], for a thread that has only the pid.
pub(crate) fn exit_of(child: Pid, may_block: bool) -> io::Result<Option<Exit>> {
    let mut options = WaitIdOptions::EXITED | WaitIdOptions::NOWAIT;
    options.set(WaitIdOptions::NOHANG, !may_block);
    Ok(retry_on_intr(|| waitid(WaitId::Pid(child), options))?.and_then(to_exit))
}

fn to_exit(status: WaitIdStatus) -> Option<Exit> {
    let code = status.exit_status().map(|code| Exit::Code(code as u8));
    code.or(status.terminating_signal().map(|signal| Exit::Signal(signal as u8)))
}
