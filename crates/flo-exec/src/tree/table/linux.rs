//! The table of processes, from `/proc`.

use std::fs::{self, File};
use std::io::{self, Read};
use std::str::FromStr;
use std::sync::OnceLock;
use std::thread;
use std::time::Duration;

use rustix::io::Errno;
use rustix::param::clock_ticks_per_second;
use rustix::process::{Pid, Signal, getpid};
use rustix::time::{ClockId, clock_gettime};

use super::{Process, State, Time};

const LONGEST_STAT: usize = 2 << 10;
const LONGEST_ENVIRONMENT: usize = 2 << 20;
const LONGEST_EXEC_MILLISECONDS: u32 = 200;

pub(crate) fn processes() -> io::Result<Vec<Process>> {
    let mut pids = Vec::new();
    for entry in fs::read_dir("/proc")? {
        let number = entry?.file_name().to_str().and_then(|name| name.parse().ok());
        pids.extend(number.and_then(Pid::from_raw));
    }
    let mut processes = Vec::with_capacity(pids.len());
    for pid in pids {
        processes.extend(Stat::read(pid)?.and_then(|stat| stat.process(pid)));
    }
    Ok(processes)
}

/// The variables that the process started with, each ended by a zero byte. Empty if it is hidden.
pub(crate) fn environment(pid: Pid) -> io::Result<Vec<u8>> {
    // In the middle of an `exec`, it reads as empty for a moment.
    for _ in 0..LONGEST_EXEC_MILLISECONDS {
        let Some(variables) = read(pid, "environ", LONGEST_ENVIRONMENT)? else { break };
        if !variables.is_empty() || Stat::read(pid)?.is_none_or(|stat| stat.has_no_environment()) {
            return Ok(variables);
        }
        thread::sleep(Duration::from_millis(1));
    }
    Ok(Vec::new())
}

/// The inodes of the pipes that are the process's standard output and error.
pub(crate) fn output_pipes(pid: Pid) -> impl Iterator<Item = u64> {
    [1, 2].into_iter().filter_map(move |descriptor| {
        let target = fs::read_link(format!("/proc/{pid}/fd/{descriptor}")).ok()?;
        target.to_str()?.strip_prefix("pipe:[")?.strip_suffix(']')?.parse().ok()
    })
}

pub(crate) fn now() -> Time {
    let since_boot = Duration::try_from(clock_gettime(ClockId::Boottime)).unwrap_or_default();
    (since_boot * clock_ticks_per_second() as u32).as_secs()
}

/// No process that flo starts from now on has an earlier start.
pub(crate) fn earliest_start() -> io::Result<Time> {
    // Not `now()`, because some sandboxes report a start of zero for every process.
    static OWN_START: OnceLock<Time> = OnceLock::new();
    if let Some(&start) = OWN_START.get() {
        return Ok(start);
    }
    let start = Stat::read(getpid())?.and_then(|stat| stat.field(Field::Start));
    let start = start.ok_or_else(|| io::Error::other("/proc is not mounted"))?;
    Ok(*OWN_START.get_or_init(|| start))
}

/// Names the host, its boot and the container: outside them, pids and times mean something else.
pub(crate) fn machine() -> String {
    let boot = fs::read_to_string("/proc/sys/kernel/random/boot_id").unwrap_or_default();
    let namespace = fs::read_link("/proc/self/ns/pid").unwrap_or_default();
    format!("{} {}", boot.trim(), namespace.display())
}

/// `None` if the process is gone or hidden. One call reads it all, so no `exec` can cut it short.
fn read(pid: Pid, name: &str, limit: usize) -> io::Result<Option<Vec<u8>>> {
    let content = File::open(format!("/proc/{pid}/{name}")).and_then(|mut file| {
        let mut content = vec![0; limit];
        let length = file.read(&mut content)?;
        content.truncate(length);
        Ok(content)
    });
    match content.as_ref().err().and_then(Errno::from_io_error) {
        Some(Errno::NOENT | Errno::SRCH | Errno::ACCESS | Errno::PERM) => Ok(None),
        _ => content.map(Some),
    }
}

/// What follows the program's name in `/proc/PID/stat`.
struct Stat(String);

/// As numbered in proc_pid_stat(5).
#[derive(Clone, Copy)]
enum Field {
    State = 3,
    Parent = 4,
    Group = 5,
    Threads = 20,
    Start = 22,
    MemorySize = 23,
    CodeStart = 26,
    IgnoredSignals = 33,
    EnvironmentStart = 50,
    EnvironmentEnd = 51,
    ExitCode = 52,
}

impl Stat {
    fn read(pid: Pid) -> io::Result<Option<Self>> {
        Ok(read(pid, "stat", LONGEST_STAT)?.and_then(|line| Self::parse(&line)))
    }

    fn parse(line: &[u8]) -> Option<Self> {
        // The name is in parentheses, and may hold any byte.
        let after_name = line.rsplit(|&byte| byte == b')').next()?;
        Some(Self(str::from_utf8(after_name).ok()?.to_owned()))
    }

    fn field<T: FromStr>(&self, field: Field) -> Option<T> {
        self.0.split_ascii_whitespace().nth(field as usize - Field::State as usize)?.parse().ok()
    }

    fn pid(&self, field: Field) -> Option<Pid> {
        self.field(field).filter(|&number| number > 0).and_then(Pid::from_raw)
    }

    fn process(&self, pid: Pid) -> Option<Process> {
        let state = match self.field(Field::State)? {
            // `Z` speaks of the main thread alone, and others may still be writing.
            'Z' | 'X' if self.field::<u32>(Field::Threads)? <= 1 => State::Dead,
            'T' => State::Stopped(self.field(Field::ExitCode).and_then(Signal::from_named_raw)),
            _ => State::Running,
        };
        Some(Process {
            pid,
            parent: self.pid(Field::Parent),
            group: self.pid(Field::Group),
            start: self.field(Field::Start)?,
            state,
            ignored_signals: self.field(Field::IgnoredSignals)?,
        })
    }

    fn has_no_environment(&self) -> bool {
        let number = |field| self.field::<u64>(field).unwrap_or_default();
        let is_loaded = number(Field::CodeStart) != 0;
        number(Field::MemorySize) == 0
            || is_loaded && number(Field::EnvironmentStart) == number(Field::EnvironmentEnd)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_cannot_pass_for_fields() {
        let stat = Stat::parse(b"7 (a) Z 9 (\xff) S 5 6").unwrap();
        assert_eq!((stat.field(Field::State), stat.field(Field::Parent)), (Some('S'), Some(5)));
    }

    #[test]
    fn this_process_is_listed() {
        let own = processes().unwrap().into_iter().find(|it| it.pid == getpid()).unwrap();
        assert_eq!(own.state, State::Running);
        assert!((earliest_start().unwrap()..=now()).contains(&own.start));
        assert!(own.ignores(Signal::PIPE) && !own.ignores(Signal::KILL));
    }
}
