//! What an earlier release has stored opens whole. A fixture is never made again or edited.

use super::rigs::{Counted, Simulated};
use crate::harness::{Project, repository};

fn fixture(name: &str) -> String {
    repository().join("tests/fixtures").join(name).display().to_string()
}

#[test]
fn a_package_of_version_1_replays() {
    let project = Project::empty();
    let outcome = project.sh(&format!("flo replay '{}' again --yes", fixture("package-1.tar")));
    outcome.says("3 of 3 outputs");
    project.holds("again/out/scaled", "sample 7 extra\n");
}

/// Its flo was killed, and its two jobs have ended since: one well, and one with code 3.
#[test]
fn jobs_of_version_1_are_taken_up() {
    let cluster = Simulated::start();
    let project = cluster.serve(Project::empty());
    project.sh(&format!("cp -R '{}'/. .", fixture("jobs-1")));
    project.flo("gc").succeeded().says("loss: 2").says("code 3").says("1 ran");
    project.holds("out/good", "new 2\n").holds("out/bad", "old 1\n");
    project.flo("list out/good").says("note: kept");
    assert!(cluster.calls("sbatch").is_empty());
}
