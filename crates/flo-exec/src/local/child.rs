//! A shell that has been started.

use std::io;
use std::process::{self, Command};

use rustix::io::retry_on_intr;
use rustix::process::{Pid, WaitId, WaitIdOptions, WaitIdStatus, waitid};

use crate::Exit;

/// It is reaped only on drop. Until then no other process can get its pid, or its group's id.
pub(super) struct Child(process::Child);

impl Child {
    /// Consumes `call`, which holds the writing end of the job's pipe.
    pub(super) fn spawn(mut call: Command) -> io::Result<Self> {
        call.spawn().map(Self)
    }

    pub(super) fn pid(&self) -> Pid {
        Pid::from_child(&self.0)
    }

    /// How it ended, if it has. With `may_block`, waits for that.
    pub(super) fn exit(&self, may_block: bool) -> io::Result<Option<Exit>> {
        let mut options = WaitIdOptions::EXITED | WaitIdOptions::NOWAIT;
        options.set(WaitIdOptions::NOHANG, !may_block);
        Ok(retry_on_intr(|| waitid(WaitId::Pid(self.pid()), options))?.and_then(exit_of))
    }
}

impl Drop for Child {
    fn drop(&mut self) {
        // How it ended is known by now.
        let _ = self.0.try_wait();
    }
}

fn exit_of(status: WaitIdStatus) -> Option<Exit> {
    let code = status.exit_status().map(|code| Exit::Code(code as u8));
    code.or(status.terminating_signal().map(|signal| Exit::Signal(signal as u8)))
}
