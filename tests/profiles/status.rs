//! `status` moves nothing, and still answers for the run.

use super::{check_real_data, killed, study, tried};
use crate::harness::State::{InSync, Maybe, OutOfSync};

#[test]
fn status_with_a_profile_swaps_nothing() {
    let project = study().built();
    let stamps = || project.sh("ls -lAi --time=ctime --full-time in count").stdout;
    let before = stamps();
    let status = project.status_with("--profile small");
    status.of("count").blames("input-changed", ["in/all"]);
    status.of("index").is(InSync);
    status.of("report").is(Maybe);
    assert_eq!(stamps(), before);
    project.flo("status --check").succeeded();
}

#[test]
fn status_with_a_profile_knows_whose_trial_is_in_place() {
    let project = tried();
    project.flo("status --check --profile small").succeeded();
    project.status_with("--profile tiny").of("count").blames("input-changed", ["in/all"]);
    project.write("in/one", "real");
    project.status_with("--profile tiny").of("count").because("set-aside");
    project.flo("run --profile tiny").ran_nothing();
    project.holds("report", "real+");
}

#[test]
fn plain_status_after_a_trial_tells_what_comes_back_and_what_must_run() {
    let project = tried();
    project
        .flo("status --check")
        .exited(1)
        .says("2 tasks to put back, and none to run")
        .says("`small`");
    let status = project.status();
    status.of("count").is(OutOfSync).because("set-aside");
    status.of("index").is(InSync);

    project.write("in/all", "newer");
    let status = project.status();
    status.of("count").blames("input-changed", ["in/all"]).blames("output-changed", []);
    status.of("report").is(Maybe);
    project.holds("report", "few+");
}

#[test]
fn status_after_a_kill_says_that_a_swap_is_in_place() {
    let project = killed();
    project
        .flo("status")
        .warns_once("a swap is in place")
        .says("`in/all`")
        .says("2 tasks to put back");
    project.flo("status --check index").exited(1);
    project.flo("status --profile small").warns_once("a swap is in place");
    project.holds("in/all", "few").flo("gc").succeeded();
    check_real_data(&project);
    project.flo("status").never_warns();
}
