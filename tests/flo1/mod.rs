//! This flo beside the real flo 1.0, on the same workflows and edits.
//!
//! `.ci/install-partners` puts flo 1.0 in `target/partners/`. `FLO_TEST_FLO1` names another copy.

mod agreements;
mod archives;
mod differences;
mod upgrade;

use std::env;
use std::path::PathBuf;

use crate::harness::{Outcome, Project, repository};

/// One project twice over: for flo 1.0, and for this flo.
struct Twins {
    old: Project,
    new: Project,
}

impl Twins {
    fn new(workflow: &str) -> Self {
        Self { old: Project::new(workflow).with_flo(flo1()), new: Project::new(workflow) }
    }

    #[track_caller]
    fn sh(&self, script: &str) -> &Self {
        self.old.sh(script);
        self.new.sh(script);
        self
    }

    #[track_caller]
    fn edit_workflow(&self, old: &str, new: &str) -> &Self {
        self.old.replace("flo.yaml", old, new);
        self.new.replace("flo.yaml", old, new);
        self
    }

    /// The outcomes of flo 1.0 and of this flo.
    #[track_caller]
    fn flo(&self, arguments: &str) -> (Outcome, Outcome) {
        (self.old.flo(arguments), self.new.flo(arguments))
    }

    /// Both start these commands and leave the same files. flo 1.0 keeps to its order only under
    /// `--force`, so the order is not compared.
    #[track_caller]
    fn both_run<const N: usize>(&self, arguments: &str, commands: [&str; N]) {
        let (old, new) = self.flo(&format!("run {arguments}"));
        old.ran_in_any_order(commands);
        new.ran_in_any_order(commands);
        assert_eq!(contents(&self.old), contents(&self.new));
    }
}

/// The name, size and checksum of every file outside `.flo/`.
fn contents(project: &Project) -> String {
    project.sh("find . -name .flo -prune -o -type f -exec cksum {} + | sort").stdout
}

fn flo1() -> PathBuf {
    let installed = || repository().join("target/partners/bin/flo1");
    let program = env::var_os("FLO_TEST_FLO1").map_or_else(installed, PathBuf::from);
    assert!(program.exists(), "no flo 1.0 at {}: run .ci/install-partners", program.display());
    program
}
