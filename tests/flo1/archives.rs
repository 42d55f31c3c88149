//! Archives that flo 1.0 made, restored by this flo.

use super::flo1;
use crate::harness::Project;

/// `data/1` is in the archive twice, so `tar` stores a hard link.
const WORKFLOW: &str = "
    tasks:
      - {creates: out/all, depends: data, command: ran all; mkdir -p out; cat data/* > out/all}
      - {creates: out/first, depends: [data/1, out/all], command: ran first; cp data/1 out/first}
";

fn archived_by_flo_1() -> Project {
    let project = Project::new(WORKFLOW).with_file("data/1", "1").with_file("data/2", "2");
    project.sh(&format!("'{0}' run; '{0}' archive", flo1().display()));
    project
}

#[test]
#[ignore = "needs flo 1.0, tar and bzip2"]
fn archive_of_flo_1_comes_back_in_sync_over_newer_records() {
    let project = archived_by_flo_1().with_file("data/3", "3");
    project.flo("run").ran(["all", "first"]);
    project.flo("gc").succeeded();

    project.flo("archive --restore").succeeded().says(".flo/archive/");
    project.lists("data", ["1", "2"]).holds("out/all", "12").trashed(["3", "123"]);
    project.flo("run").ran_nothing().says("carries over for 2 tasks");
}

#[test]
#[ignore = "needs flo 1.0, tar and bzip2"]
fn archive_of_flo_1_is_enough_to_make_the_project_again() {
    let project = archived_by_flo_1();
    project.sh("rm -r flo.yaml data out .flo/*.csv");
    project.flo("archive --restore").succeeded();
    project.holds("out/first", "1").flo("run").ran_nothing().never_warns();
}

#[test]
#[ignore = "needs flo 1.0, tar and bzip2"]
fn project_of_flo_1_is_archived_with_its_sync_state() {
    let project = archived_by_flo_1().archived();
    project.sh("rm -r flo.yaml data out .flo/*.csv");
    project.flo("archive --restore").succeeded().says(".flo/archives/");
    project.flo("run").ran_nothing().never_warns();
}
