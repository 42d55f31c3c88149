//! Engines and clusters of the tests' own. Each has all its state in a scratch directory.

mod podman;
mod simulated;
mod slurm;

pub(crate) use self::podman::{IMAGE, Podman};
pub(crate) use self::simulated::Simulated;
pub(crate) use self::slurm::Slurm;

use crate::harness::Project;

/// The calls of Slurm's programs that a project has made.
pub(crate) trait Counted {
    /// Has the file `calls`, with a line for each.
    fn home(&self) -> &Project;

    fn calls(&self, program: &str) -> Vec<String> {
        let calls = std::fs::read_to_string(self.home().path("calls")).unwrap_or_default();
        calls.lines().filter(|line| line.starts_with(program)).map(str::to_owned).collect()
    }

    /// Of `sbatch`, `squeue`, `scontrol` and `scancel`.
    fn counts(&self) -> [usize; 4] {
        ["sbatch", "squeue", "scontrol", "scancel"].map(|program| self.calls(program).len())
    }
}
