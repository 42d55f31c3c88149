//! `{runs: FILTER}` in `depends`.

use serde_json::{Value, json};

use super::{each, train_and};
use crate::harness::Project;

/// The summary keeps the list, and the outputs that it leads to.
fn summarising(filter: &str) -> Project {
    train_and(&format!(
        "{{name: summary, creates: [list, models], depends: {{runs: '{filter}'}}, command: \
         'ran summary; cp {{{{runs.file}}}} list; cat /dev/null $(grep -o \"[.]flo/.*/model\" list) > models'}}"
    ))
}

fn list(project: &Project) -> Vec<Value> {
    serde_json::from_str(&project.read("list")).unwrap()
}

#[test]
fn file_lists_the_matching_runs_with_copies_of_their_outputs() {
    let project = summarising("task = train and loss < 3");
    project.sh("for x in 1 2 3; do flo run train x=$x; done");
    project.flo("run summary").ran(["summary"]);
    project.holds("models", "n=1 x=2 y=0\nn=1 x=1 y=0\n").lists(".flo/inputs", []);
    let newest = &list(&project)[0];
    assert_eq!((&newest["params"]["x"], &newest["values"]["loss"]), (&json!(2), &json!(2)));
    assert_eq!(newest["id"], each(&project, "id", "--task train")[1]);
}

#[test]
fn summary_reruns_when_the_set_changes_and_only_then() {
    let project = summarising("task = train and loss < 3").built();
    project.flo("run train summary x=5").ran(["train5"]);
    project.flo("runs label --task train 2 best").succeeded();
    project.flo("run summary").had_nothing_to_do();
    project.flo("run train x=2").ran(["train2"]);
    let status = project.status_with("summary");
    status.of("list").blames("input-changed", ["runs:task = train and loss < 3"]);
    project.flo("run summary").ran(["summary"]);
    project.sh("echo y | flo runs rm --task train 1");
    project.flo("run summary").ran(["summary"]);
    assert_eq!(list(&project).len(), 1);
}

#[test]
fn summary_comes_last_and_sees_no_run_of_its_own_or_after_it() {
    let project = summarising("seconds >= 0");
    project.sh(
        "echo '  - {creates: page, depends: list, command: ran page; cp list page}' >> flo.yaml",
    );
    project.flo("run -j 4").ran(["data", "train1", "report", "summary", "page"]);
    project.flo("run").had_nothing_to_do();
    project.flo("run -f summary").ran(["summary"]);
    assert_eq!(list(&project).len(), 3);
}

#[test]
fn summary_waits_for_no_task_that_its_filter_rules_out() {
    let project = summarising("task = data");
    project.flo("run -k x=13").exited(1);
    assert_eq!(list(&project).len(), 1);
}

#[test]
fn failed_runs_and_those_of_profiles_count_only_on_request() {
    let project = summarising("task = train");
    project.sh("echo 'profiles: {quick: {params: {x: 7}}}' >> flo.yaml");
    project.sh("flo run train; ! flo run train x=13; flo run train --profile quick");
    for (more, count) in [("", 1), (" and status != staged", 2), (" and profile = quick", 1)] {
        let workflow = project.read("flo.yaml");
        project.replace("flo.yaml", "task = train", &format!("task = train{more}"));
        project.flo("run summary").ran(["summary"]);
        assert_eq!(list(&project).len(), count, "{more}");
        project.write("flo.yaml", workflow);
    }
}

#[test]
fn content_that_is_damaged_is_flagged() {
    let project = summarising("task = train");
    project.sh("flo run train; flo run train x=2");
    project.sh("for f in .flo/runs/store/??/*; do tr 1 7 < $f > t; mv t $f; done");
    project.flo("run summary").ran(["summary"]);
    let old = &list(&project)[1];
    assert_eq!((&old["outputs"], &old["missing"]), (&json!({}), &json!(["model"])));
    project.holds("models", "n=1 x=2 y=0\n");
}

#[test]
fn lost_history_leaves_the_summary_and_a_damaged_one_fails_it_alone() {
    let project = summarising("task = train").built();
    project.write(".flo/runs/history.db", "no database ".repeat(100));
    project.flo("run x=2").exited(1).started(["train2", "report"]).says("is damaged");
    project.remove(".flo/runs");
    project.flo("run summary").had_nothing_to_do();
    project.holds("models", "n=1 x=1 y=0\n");
}

#[test]
fn bad_filter_is_an_error_at_its_place() {
    let run = summarising("loss < and x = 1").flo("run train");
    run.refused().says("cannot read the filter").points_at(15, "loss <").says("help:");
}
