//! A cluster in a shell script, which needs no root and can be made to misbehave.

use super::Counted;
use crate::harness::{Project, eventually, repository};

pub(crate) struct Simulated {
    home: Project,
}

impl Simulated {
    pub(crate) fn start() -> Self {
        let (home, script) =
            (Project::empty(), repository().join("tests/elsewhere/rigs/simulated.sh"));
        home.sh("mkdir bin jobs");
        for name in ["sbatch", "squeue", "scontrol", "scancel"] {
            std::os::unix::fs::symlink(&script, home.path("bin").join(name)).unwrap();
        }
        Self { home }
    }

    pub(crate) fn serve(&self, project: Project) -> Project {
        project.with_programs(self.home.path("bin"))
    }

    /// The script tells which switches there are.
    pub(crate) fn turn_on(&self, switch: &str, value: &str) {
        self.home.write(switch, value);
    }

    pub(crate) fn turn_off(&self, switch: &str) {
        self.home.remove(switch);
    }

    pub(crate) fn await_idle(&self) {
        assert!(eventually(|| self.home.path("jobs").read_dir().unwrap().next().is_none()));
    }
}

impl Counted for Simulated {
    fn home(&self) -> &Project {
        &self.home
    }
}
