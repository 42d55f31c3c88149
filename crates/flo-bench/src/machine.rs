//! The hardware, as far as the system tells.

use std::process::Command;
use std::{env, fs, thread};

use indicatif::HumanBytes;

use crate::measure::output;

pub(crate) fn describe() -> String {
    let system = rustix::system::uname();
    let [name, release, architecture] =
        [system.sysname(), system.release(), system.machine()].map(|it| it.to_string_lossy());
    let facts = [
        field("/proc/cpuinfo", "model name"),
        thread::available_parallelism().ok().map(|count| format!("{count} processors")),
        memory().map(|bytes| format!("{} of memory", HumanBytes(bytes))),
        Some(format!("{name} {release} on {architecture}")),
        file_system().map(|kind| format!("file system {kind}")),
    ];
    facts.into_iter().flatten().collect::<Vec<_>>().join(", ")
}

fn memory() -> Option<u64> {
    let kibibytes: u64 = field("/proc/meminfo", "MemTotal")?.strip_suffix(" kB")?.parse().ok()?;
    Some(kibibytes << 10)
}

fn file_system() -> Option<String> {
    let table = output(Command::new("df").arg("--output=fstype").arg(env::temp_dir())).ok()?;
    Some(table.lines().nth(1)?.trim().to_owned())
}

fn field(file: &str, name: &str) -> Option<String> {
    let text = fs::read_to_string(file).ok()?;
    let (_, value) = text.lines().find(|line| line.starts_with(name))?.split_once(':')?;
    Some(value.trim().to_owned())
}
