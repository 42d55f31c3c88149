//! The table of processes where there is no `/proc`, as on macOS.

use std::io;
use std::os::unix::ffi::OsStrExt;
use std::time::UNIX_EPOCH;

use nix::unistd::{self, getpgid};
use rustix::process::Pid;
use sysinfo::{ProcessRefreshKind, ProcessStatus, ProcessesToUpdate, System, UpdateKind};

use super::{Process, State, Time};

pub(crate) fn processes() -> io::Result<Vec<Process>> {
    let system = look_up(ProcessesToUpdate::All, UpdateKind::Never)?;
    Ok(system.processes().values().filter_map(describe).collect())
}

/// The variables that the process started with, each ended by a zero byte. Empty if it is hidden.
pub(crate) fn environment(pid: Pid) -> io::Result<Vec<u8>> {
    let pid = sysinfo::Pid::from_u32(pid.as_raw_pid().unsigned_abs());
    let system = look_up(ProcessesToUpdate::Some(&[pid]), UpdateKind::Always)?;
    let variables = system.process(pid).map(sysinfo::Process::environ).unwrap_or_default();
    Ok(variables.iter().flat_map(|it| it.as_bytes().iter().copied().chain([0])).collect())
}

/// The system does not tell.
pub(crate) fn output_pipes(_: Pid) -> impl Iterator<Item = u64> {
    std::iter::empty()
}

pub(crate) fn now() -> Time {
    UNIX_EPOCH.elapsed().unwrap_or_default().as_secs()
}

/// No process that flo starts from now on has an earlier start.
pub(crate) fn earliest_start() -> io::Result<Time> {
    Ok(now().saturating_sub(1))
}

/// Times are by the calendar here, so they tell one boot or host from another by themselves.
/// The host's name would not do: a laptop's changes with its network.
pub(crate) fn machine() -> String {
    std::env::consts::OS.to_owned()
}

fn look_up(which: ProcessesToUpdate<'_>, environment: UpdateKind) -> io::Result<System> {
    let details = ProcessRefreshKind::nothing().without_tasks().with_environ(environment);
    let mut system = System::new().map_err(|error| io::Error::other(error.to_string()))?;
    system.refresh_processes_specifics(which, true, details);
    Ok(system)
}

fn describe(process: &sysinfo::Process) -> Option<Process> {
    let convert = |pid: sysinfo::Pid| Pid::from_raw(pid.as_u32().try_into().ok()?);
    let pid = convert(process.pid())?;
    let group = getpgid(Some(unistd::Pid::from_raw(pid.as_raw_pid()))).ok();
    Some(Process {
        pid,
        parent: process.parent().and_then(convert),
        group: group.and_then(|group| Pid::from_raw(group.as_raw())),
        start: process.start_time(),
        state: match process.status() {
            // macOS tells nothing of a process that waits to be reaped, not even its group.
            _ if group.is_none() => State::Dead,
            ProcessStatus::Zombie => State::Dead,
            ProcessStatus::Stop => State::Stopped(None),
            _ => State::Running,
        },
        ignored_signals: 0,
    })
}
