//! The system's table of processes. All that differs between systems is behind this module.

#[cfg_attr(target_os = "linux", path = "linux.rs")]
#[cfg_attr(not(target_os = "linux"), path = "portable.rs")]
mod system;

use rustix::process::{Pid, Signal, kill_process};

pub(crate) use system::{earliest_start, environment, machine, now, output_pipes, processes};

/// `None` if the group's leader is outside flo's container. rustix takes that for impossible.
pub(crate) fn own_group() -> Option<Pid> {
    Pid::from_raw(nix::unistd::getpgrp().as_raw())
}

/// A moment by the clock, and in the unit, that the system uses for the start of a process.
pub(crate) type Time = u64;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Process {
    pub(crate) pid: Pid,
    pub(crate) parent: Option<Pid>,
    pub(crate) group: Option<Pid>,
    pub(crate) start: Time,
    pub(crate) state: State,
    /// Bit N - 1 stands for signal N.
    ignored_signals: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum State {
    Running,
    /// By this signal, if the system tells.
    Stopped(Option<Signal>),
    /// Ended, but not yet reaped.
    Dead,
}

impl Process {
    /// Pids are reused, but not within one tick of the clock.
    pub(crate) fn identity(&self) -> (Pid, Time) {
        (self.pid, self.start)
    }

    pub(crate) fn ignores(&self, signal: Signal) -> bool {
        self.ignored_signals >> (signal.as_raw() - 1) & 1 == 1
    }

    /// Whether it worked. The process may have ended since, or belong to another user.
    pub(crate) fn send(&self, signal: Signal) -> bool {
        kill_process(self.pid, signal).is_ok()
    }
}
