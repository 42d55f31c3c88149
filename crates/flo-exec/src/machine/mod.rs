//! The memory and the GPUs that this machine has for flo's tasks.

mod cgroup;
mod gpus;

use std::env;
use std::path::Path;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Machine {
    /// In bytes: the physical memory, or less if a cgroup says so. `u64::MAX` if it is unknown.
    pub memory: u64,
    /// The ids to hand out in `CUDA_VISIBLE_DEVICES`.
    pub gpus: Vec<String>,
}

impl Machine {
    /// Reads a few small files, and starts no program.
    pub fn detect() -> Self {
        let visible = env::var_os("CUDA_VISIBLE_DEVICES");
        Self::under(Path::new("/"), visible.as_deref().map(|it| it.to_string_lossy()).as_deref())
    }

    /// `root` holds `proc`, `sys` and `dev`.
    fn under(root: &Path, visible_gpus: Option<&str>) -> Self {
        let limits = physical_memory(root).into_iter().chain(cgroup::memory_limit(root));
        Self {
            memory: limits.min().unwrap_or(u64::MAX),
            gpus: visible_gpus.map_or_else(|| gpus::present(root), gpus::listed),
        }
    }
}

#[cfg(target_os = "linux")]
fn physical_memory(root: &Path) -> Option<u64> {
    let table = std::fs::read_to_string(root.join("proc/meminfo")).ok()?;
    let total = table.lines().find_map(|line| line.strip_prefix("MemTotal:"))?;
    total.strip_suffix("kB")?.trim().parse::<u64>().ok()?.checked_mul(1024)
}

#[cfg(not(target_os = "linux"))]
fn physical_memory(_root: &Path) -> Option<u64> {
    let mut system = sysinfo::System::new();
    system.refresh_memory();
    Some(system.total_memory()).filter(|&bytes| bytes > 0)
}

#[cfg(test)]
#[cfg(target_os = "linux")]
mod tests;
