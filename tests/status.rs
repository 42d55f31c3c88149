//! `flo status`: what it shows, and that it only looks.

use serde_json::{Value, json};

use crate::harness::{COUNT_THEN_REPORT, DIAMOND, Project, State};

#[test]
fn status_shows_what_will_and_may_run_with_the_commands() {
    let project = Project::new(DIAMOND).with_file("in", "x").built().with_file("in", "y");
    let status = project.flo("status");
    status.ran_nothing().says("|-> ran top; cat in > top").says("bottom").never_says("ran apart");
}

#[test]
fn status_says_when_there_is_nothing_to_do() {
    let project = Project::new(DIAMOND).with_file("in", "x").built();
    project.flo("status").succeeded().says("No tasks are out of sync").never_says("|-> ");
}

#[test]
fn json_has_the_documented_shape() {
    let project = Project::new("{creates: b, depends: a, command: cp a b}").with_file("a", "1");
    let project = project.built().with_file("a", "2").with_file(".flo/duration.csv", "b,0.25\n");
    let report: Value = serde_json::from_str(&project.flo("status --json").stdout).unwrap();
    let documented = json!({
        "tasks": [{
            "id": "b", "state": "out-of-sync", "commands": ["cp a b"], "seconds": 0.25,
            "reasons": [{"kind": "input-changed", "path": "a"}],
        }],
        "estimate": {"min_seconds": 0.25, "max_seconds": 0.25, "unknown_tasks": 0},
    });
    assert_eq!(report, documented);
}

#[test]
fn json_lists_tasks_that_are_in_sync_too() {
    let status = Project::new(DIAMOND).with_file("in", "x").built().status();
    assert_eq!(status.ids(), ["top", "apart", "left", "right", "bottom"]);
    assert!(status.tasks.iter().all(|task| task.state == State::InSync && task.reasons.is_empty()));
}

#[test]
fn check_fails_unless_all_that_is_selected_is_in_sync() {
    let project = Project::new(DIAMOND).with_file("in", "x");
    project.flo("status --check").exited(1).started([]);
    project.flo("run left").succeeded();
    project.flo("status --check left").succeeded();
    project.flo("status --check --json").exited(1);
    project.built().flo("status --check").succeeded();
}

#[test]
fn durations_are_unknown_until_a_task_has_run() {
    let project = Project::new(COUNT_THEN_REPORT).with_file("in", "abc");
    project.flo("run count").succeeded();
    let status = project.status();
    assert!(status.of("count").seconds.is_some());
    assert_eq!(status.of("report").seconds, None);
    assert_eq!(status.estimate.unknown_tasks, 1);
}

#[test]
fn estimate_spans_what_will_and_what_may_run_with_the_given_jobs() {
    let project = Project::new(DIAMOND).with_file("in", "x").built().with_file("in", "y");
    project.write(".flo/duration.csv", "top,1\nleft,10\nright,20\nbottom,100\napart,1000\n");
    let span = |arguments| {
        let estimate = project.status_with(arguments).estimate;
        (estimate.min_seconds, estimate.max_seconds)
    };
    assert_eq!(span(""), (1.0, 131.0));
    assert_eq!(span("-j 2"), (1.0, 121.0));
    assert_eq!(span("-f"), (1131.0, 1131.0));
    assert_eq!(span("-f -j 2"), (1000.0, 1000.0));
}

#[test]
fn status_leaves_a_new_project_untouched() {
    let project = Project::new("{creates: out/x, command: echo > out/x}");
    project.flo("status").succeeded();
    assert_eq!(project.sh("ls -A").stdout, "flo.yaml\n");
}

#[test]
fn status_changes_no_record_and_no_log() {
    let project = Project::new(COUNT_THEN_REPORT).with_file("in", "abc").built();
    project.write("in", "abcd");
    let files = [".flo/state.csv", ".flo/duration.csv", ".flo/flo.log", "count", "report"];
    let before = files.map(|file| project.read(file));
    project.flo("status -f").ran_nothing();
    assert_eq!(files.map(|file| project.read(file)), before);
}

#[test]
fn status_works_beside_a_run() {
    let project = Project::new(
        "
        tasks:
          - {creates: quick, command: echo > quick}
          - {creates: slow, command: gate slow; echo > slow}
        ",
    );
    let run = project.run_pausing_at("slow", || {
        let status = project.status();
        status.of("quick").is(State::InSync);
        status.of("slow").is(State::OutOfSync);
    });
    run.succeeded();
}
