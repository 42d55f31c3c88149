//! `flo run --stage` and `flo runs start`.

use rustix::process::Signal;

use super::{TRAIN, each};
use crate::harness::Project;
use crate::store::runs;

fn staged(requests: &[&str]) -> Project {
    let project = Project::new(TRAIN);
    for request in requests {
        project.flo(&format!("run --stage {request}")).ran_nothing().says("Staged");
    }
    project
}

#[test]
fn staged_runs_start_oldest_first_and_keep_their_ids_and_notes() {
    let project = staged(&["train x=2 --label first --tag a", "train x=3"]);
    assert_eq!(each(&project, "status", ""), ["staged"; 2]);
    assert_eq!(runs(&project, "")[0]["params"]["x"], 3);
    let ids = each(&project, "id", "");

    project.flo("runs start").ran(["data", "train2", "train3"]);
    assert_eq!(each(&project, "id", "--task train --status completed"), ids);
    assert_eq!(each(&project, "task", "--label first --tag a"), ["train", "data"]);
    project.flo("runs start").ran_nothing().says("No run is staged");
}

#[test]
fn staged_run_is_of_the_task_that_is_named_or_else_set() {
    let project = staged(&["x=2", "report x=3"]);
    assert_eq!(each(&project, "task", "--filter x>1"), ["report", "train"]);
}

#[test]
fn request_at_fault_is_not_staged() {
    let project = Project::new(TRAIN);
    project.flo("run --stage trian").exited(2).hints("`train`");
    project.flo("run --stage train z=1").exited(2).says("`z`");
    assert!(runs(&project, "").is_empty());
}

#[test]
fn failure_does_not_stop_the_rest_and_nothing_stays_queued() {
    let project = staged(&["train x=13", "report x=13", "train", "train", "data n=2"]);
    project.replace("flo.yaml", "n: 1", "m: 1");
    project.replace("flo.yaml", "{{n}}", "{{m}}");
    let start = project.flo("runs start");
    start.exited(1).started(["data", "train13", "train13", "train1"]).says("3 failed");
    start.says("did not have to run");
    assert!(runs(&project, "--status staged").is_empty());
    assert_eq!(each(&project, "status", "--task report"), ["error"]);
}

#[test]
fn filters_and_places_choose_what_starts() {
    let project = staged(&["train x=2", "train x=3 --tag now", "train x=4", "train x=5"]);
    project.flo("runs start --status error").ran_nothing();
    project.flo("runs start --tag now").ran(["data", "train3"]);
    project.sh("echo y | flo runs rm --filter 'x = 5' 1");
    project.flo("runs start 1").ran(["train4"]);
    project.flo("runs start").ran(["train2"]);
}

#[test]
fn run_can_be_staged_meanwhile_and_two_starts_run_nothing_twice() {
    let project = staged(&["train x=2 -f"]);
    let gate = project.gate("train");
    let first = project.start("runs start");
    let command = gate.reached();
    project.flo("run --stage --only train x=3 -f").succeeded();
    let second = project.start("runs start");
    command.release();
    first.finish().succeeded().says("2 staged runs");
    second.finish().succeeded().says("No run is staged");
    assert_eq!(each(&project, "status", "--task train"), ["completed"; 2]);
}

#[test]
fn interruption_leaves_in_the_queue_what_has_not_begun() {
    let project = staged(&["report x=2", "train x=3"]);
    let gate = project.gate("train");
    let start = project.start("runs start");
    let _command = gate.reached();
    start.signal(Signal::TERM);
    assert_eq!(start.finish().code_in_a_shell(), 143);
    assert_eq!(each(&project, "task", "--status staged"), ["train", "report"]);
}

#[test]
fn places_and_paths_mean_what_they_did_when_it_was_staged() {
    let project = Project::new(TRAIN).with_file("sub/file", "");
    project.sh("flo run train x=2; flo run train x=3");
    project.flo_in("sub", "run --stage ../report --use train=2").succeeded();
    project.flo("run train x=4").succeeded();
    project.flo("runs start").ran(["report"]);
    project.holds("report", "of n=1 x=2 y=0\n");
}
