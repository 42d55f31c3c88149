//! Trials that fail.

use super::{column, training};

#[test]
fn failed_trial_stops_no_other_and_is_all_that_runs_again() {
    let project = training().with_file("../outside/fail-3", "");
    let sweep = project.flo("run x=[2,3,5] --minimize loss");
    sweep.exited(7).started(["data", "2", "3", "5"]).says("1 failed (`x=3`)");
    assert_eq!(column(&sweep.stdout, "status"), ["completed", "completed", "error"]);
    project.holds("model", "model 2\n").remove("../outside/fail-3");
    project.flo("run x=[2,3,5] --minimize loss").ran(["3"]);
    project.holds("model", "model 3\n");
}

#[test]
fn after_a_failed_last_trial_the_one_before_is_in_place() {
    let project = training().with_file("../outside/fail-3", "");
    project.flo("run x=[2,3]").exited(7);
    project.holds("model", "model 2\n").flo("run x=2").had_nothing_to_do();
}

#[test]
fn shared_task_that_fails_is_tried_once() {
    let project = training();
    project.replace("flo.yaml", "cp raw data", "exit 4");
    project.flo("run -j 2 x=[1,2,3]").exited(4).started(["data"]).says("2 not started");
}

#[test]
fn missing_source_is_reported_once() {
    let project = training();
    project.remove("raw");
    let sweep = project.flo("run x=[1,2,3]");
    assert_eq!(sweep.refused().stderr.matches("error").count(), 1, "{sweep}");
}

#[test]
fn damaged_history_does_not_stop_a_sweep() {
    let project = training().built();
    project.write(".flo/runs/history.db", "no database ".repeat(100));
    project.flo("run x=[2,3]").ran(["2", "3"]).says("damaged");
}
