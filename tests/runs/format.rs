//! What an earlier release has stored opens whole. A fixture is never made again or edited.

use serde_json::{Value, json};

use super::listed;
use crate::harness::{Project, repository};

/// Its last run was killed, and is still in the inbox.
fn stored() -> Project {
    let (project, fixture) = (Project::empty(), repository().join("tests/fixtures/runs-1"));
    project.sh(&format!("cp -R '{}'/. .", fixture.display()));
    project
}

#[test]
fn history_in_the_first_format_has_its_runs_notes_and_texts() {
    let project = stored();
    let runs = listed(&project, "");
    let outline = |run: &Value| format!("{} {}", run["params"]["rate"], run["status"]);
    let outlines: Vec<_> = runs.iter().map(|run| outline(run).replace('"', "")).collect();
    let finished = ["4 completed", "3 completed", "bad error", "1 completed"];
    assert_eq!(outlines, [&["killed terminated", "5 staged"], &finished[..]].concat());
    assert_eq!(listed(&project, "--deleted")[0]["values"]["loss"], 0.2);
    let notes = ["label", "tags", "comments", "marked"].map(|name| &runs[5][name]);
    assert_eq!(json!(notes), json!(["first", ["paper"], ["a, \"b\""], true]));

    project.flo("runs log --status error").says("loss: 0.bad");
    project.flo("runs info --marked --series").says("loss,0.9").says("loss,0.1");
    project.flo("runs cat --marked fit.sh").says("mkdir parts");
    project.flo("runs verify").succeeded().says("all sound");
}

#[test]
fn store_and_queue_in_the_first_format_give_results() {
    let project = stored();
    project.flo("gc --store-size 0").succeeded();
    for spared in ["1", "4"] {
        project.flo(&format!("run rate={spared}")).says("1 reused");
        project.holds("parts/link", &format!("part {spared}\n")).sh("test -L parts/link");
    }
    project.flo("runs start").succeeded();
    project.holds("model", "5\n");
}
