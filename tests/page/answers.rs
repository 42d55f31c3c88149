//! What the server tells the page.

use std::io::{BufRead, BufReader};

use rustix::process::Signal;
use serde_json::{Value, json};

use super::site::Site;
use super::{TRAIN_SCRIPT, TRAINING};
use crate::harness::{COUNT_THEN_REPORT, FAN, Project};

/// The field with this name of each item.
fn each(list: &Value, field: &str) -> Value {
    list.as_array().unwrap().iter().map(|item| item[field].clone()).collect()
}

#[test]
fn the_api_gives_what_status_prints_at_that_moment() {
    let project = Project::new(COUNT_THEN_REPORT).with_file("in", "abc").built();
    let (all, one) = (Site::of(&project), Site::with(&project, "count --force"));
    assert_eq!(all.get("/api/status").body, project.flo("status --json").stdout);
    project.write("in", "abcd");
    assert_eq!(all.get("/api/status").body, project.flo("status --json").stdout);
    assert_eq!(one.get("/api/status").body, project.flo("status --json count --force").stdout);
}

#[test]
fn an_edit_is_announced_and_changes_the_answers() {
    let project = Project::new(COUNT_THEN_REPORT).with_file("in", "abc").built();
    let site = Site::of(&project);
    let mut events = BufReader::new(site.begin("/page/changes")).lines().map(Result::unwrap);
    let mut tally_after_event = || {
        events.find(|line| line.starts_with("data:")).unwrap();
        site.json("/page/summary")["tally"].take()
    };
    assert_eq!(tally_after_event(), json!({"in-sync": 2}));
    project.write("in", "abcd");
    while tally_after_event() != json!({"out-of-sync": 1, "maybe": 1}) {}
    assert_eq!(site.json("/page/task?task=count")["reasons"]["items"][0], "input `in` changed");
}

#[test]
fn a_broken_workflow_shows_its_error_until_it_is_mended() {
    let project = Project::new("include: [more.yaml]\ntasks: []").with_file("more.yaml", "a: [");
    let site = Site::of(&project);
    site.get("/page/graph").is_refusal(503, "more.yaml:");
    site.get("/api/status").is_refusal(503, "more.yaml:");
    project.write("more.yaml", "tasks: [{creates: a, command: 'true'}]");
    site.comes_to("/page/graph", "/nodes/0/id", "a");
}

#[test]
fn a_task_is_running_until_it_ends_or_its_flo_is_killed() {
    let project = Project::new("{creates: a, command: 'echo begun; gate slow; exit 3'}");
    let (site, gate) = (Site::of(&project), project.gate("slow"));
    site.comes_to("/page/task?task=a", "/state", "out-of-sync");
    let (run, command) = (project.start("run"), gate.reached());
    site.comes_to("/page/task?task=a", "/state", "running");
    site.comes_to("/page/log?task=a", "/text", "begun");
    run.signal(Signal::KILL);
    site.comes_to("/page/task?task=a", "/state", "failed");
    command.release();

    project.flo("run").exited(3);
    site.comes_to("/page/task?task=a", "/exit_code", 3);
}

#[test]
fn instances_share_a_node_and_can_be_listed_or_seen_apart() {
    let project = Project::new(FAN).with_file("in/a.csv", "").with_file("in/b.csv", "").built();
    project.write("in/b.csv", "new");
    let site = Site::of(&project);
    let nodes = site.json("/page/graph")["nodes"].take();
    assert_eq!(each(&nodes, "lines"), json!([["each", "2 tasks"], ["all"]]));
    assert_eq!(nodes[0]["tally"], json!({"out-of-sync": 1, "in-sync": 1}));

    let listed = site.json("/page/tasks?fold=out/a.txt");
    assert_eq!(each(&listed["tasks"], "id"), json!(["out/b.txt", "out/a.txt"]));
    assert_eq!(site.json("/page/tasks?search=B.TXT")["nodes"], json!([nodes[0]["id"]]));
    let near = site.json("/page/graph?around=out/b.txt");
    assert_eq!(each(&near["nodes"], "id"), json!(["out/b.txt", "all"]));
}

#[test]
fn a_task_shows_what_has_changed_in_its_commands() {
    let project = Project::new("{creates: a, before: 'true', command: echo old word > a}").built();
    project.replace("flo.yaml", "old", "new");
    let lines = Site::of(&project).json("/page/task?task=a")["commands"].take();
    assert_eq!(each(&lines, "change"), json!(["same", "removed", "added"]));
    assert_eq!(lines[2]["parts"], json!([[false, "echo "], [true, "new"], [false, " word > a"]]));
}

#[test]
fn a_log_is_shown_as_a_terminal_would_leave_it() {
    let project = Project::new(r"{creates: a, command: sh print.sh; touch a}");
    let script = r"printf '\033[31mred\033[0m\n10%%\r100%%\r\n\377end'";
    let project = project.with_file("print.sh", script).built();
    assert_eq!(Site::of(&project).json("/page/log?task=a")["text"], "red\n100%\n\u{fffd}end");
}

#[test]
fn the_timeline_has_the_last_run_and_its_longest_chain() {
    let project = Project::new(
        "
        command: cat {{depends}} > {{creates}}
        tasks:
          - {creates: earlier, depends: flo.yaml}
          - {creates: first, depends: [in, earlier]}
          - {creates: second, depends: first}
          - {creates: last, depends: [first, second]}",
    );
    let project = project.with_file("in", "1").built();
    project.write("in", "2");
    project.flo("run").succeeded();
    let bars = Site::of(&project).json("/page/timeline")["bars"].take();
    assert_eq!(each(&bars, "task"), json!(["first", "second", "last"]));
    assert_eq!(each(&bars, "is_in_chain"), json!([true, true, true]));
}

#[test]
fn a_sweep_is_one_timeline_in_which_trials_of_one_output_are_a_chain() {
    let project = Project::new(TRAINING).with_file("train.sh", TRAIN_SCRIPT).built();
    let site = Site::of(&project);
    project.flo("run -j3 rate=[1,2,3]").succeeded();
    let bars = site.json("/page/timeline")["bars"].take();
    assert_eq!(each(&bars, "params"), json!([["rate=1"], ["rate=2"], ["rate=3"]]));
    assert_eq!(each(&bars, "is_in_chain"), json!([true, true, true]));

    project.replace("flo.yaml", "creates: model", "creates: model{{rate}}");
    project.replace("flo.yaml", "> model", "> {{creates}}");
    project.flo("run rate=[1,2,3]").succeeded();
    let bars = site.json("/page/timeline")["bars"].take();
    assert_eq!(bars.as_array().unwrap().iter().filter(|it| it["is_in_chain"] == true).count(), 1);
}

#[test]
fn a_running_task_shows_what_it_runs_and_not_what_the_file_says() {
    let project = Project::new("{creates: a, params: {n: 1}, command: 'gate slow; exit {{n}}'}");
    let (site, gate) = (Site::of(&project), project.gate("slow"));
    let (run, command) = (project.start("run n=7"), gate.reached());
    site.comes_to("/page/task?task=a", "/state", "running");
    let task = site.json("/page/task?task=a");
    assert_eq!(task["commands"][0]["parts"][0][1], "gate slow; exit 7");
    assert_eq!(task["params"], json!([["n", "7"]]));

    command.release();
    run.finish().exited(7);
    site.comes_to("/page/task?task=a", "/state", "failed");
    let task = site.json("/page/task?task=a");
    assert_eq!(each(&task["commands"], "change"), json!(["removed", "added"]));
    assert_eq!(task["params"], json!([["n", "7"]]));
}

#[test]
fn runs_are_found_by_a_filter_or_a_word() {
    let project = Project::new(TRAINING).with_file("train.sh", TRAIN_SCRIPT).built();
    project.flo("run rate=1.10 --label Best").succeeded();
    let site = Site::of(&project);
    let cells = |filter| each(&site.json(&format!("/page/runs?filter={filter}"))["rows"], "cells");
    assert_eq!(cells(""), json!([["1.10", "1.10"], ["5", "5"]]));
    assert_eq!(cells("loss%3E2"), json!([["5", "5"]]));
    assert_eq!(cells("best"), json!([["1.10", "1.10"]]));
    site.get("/page/runs?filter=loss%3E").is_refusal(400, "expected a value");
}

#[test]
fn the_graph_does_not_need_the_history() {
    let project = Project::new(COUNT_THEN_REPORT).with_file("in", "abc").built();
    project.write(".flo/runs/history.db", "no database, whatever its name may say");
    let site = Site::of(&project);
    assert_eq!(site.json("/page/task?task=count")["state"], "in-sync");
    site.get("/page/runs").is_refusal(500, "history.db");
}
