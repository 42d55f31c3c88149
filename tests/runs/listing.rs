//! The list, for people and for programs.

use serde_json::json;

use super::{TRAIN, listed, made_up, project_with, trained, xs};
use crate::harness::Project;

#[test]
fn json_has_each_attribute_with_numbers_as_numbers() {
    let project = trained(&[1]);
    project.flo("run x=2 --label second --tag a").succeeded();
    let runs = listed(&project, "");
    assert_eq!(
        runs.iter().map(|it| &it["task"]).collect::<Vec<_>>(),
        ["train", "train", "prepare"]
    );
    let expected = json!({
        "status": "completed", "params": {"x": 2}, "values": {"loss": 1}, "commit": null,
        "label": "second", "comments": [], "tags": ["a"], "marked": false, "task_id": "out/model",
    });
    for (field, value) in expected.as_object().unwrap() {
        assert_eq!(runs[0].get(field), Some(value), "{field}");
    }
    assert!(runs[0]["seconds"].is_f64());
    assert!(chrono::DateTime::parse_from_rfc3339(runs[0]["started"].as_str().unwrap()).is_ok());
    let ids: String = runs.iter().map(|run| format!("{}\n", run["id"].as_str().unwrap())).collect();
    assert_eq!(project.flo("runs --ids").stdout, ids);
}

#[test]
fn the_latest_twenty_are_listed_unless_all_are_asked_for() {
    let project = project_with((1..=21).map(|x| made_up(&format!(r#"{{"x": {x}}}"#))));
    assert_eq!(xs(&project, ""), Vec::from_iter((2..=21).rev()));
    assert_eq!(xs(&project, "-a").len(), 21);
    project.flo("runs").succeeded().says("x=2").says("older runs");
    project.flo("runs -a").succeeded().never_says("older runs");
    project.flo("runs --filter x>1").succeeded().never_says("older runs");
}

#[test]
fn a_project_without_runs_lists_none_and_stays_untouched() {
    let project = Project::new(TRAIN);
    project.flo("runs").succeeded().says("there are no runs");
    assert_eq!(project.flo("runs --json").stdout, "[]\n");
    project.flo("runs info").exited(1).says("there are no runs");
    project.flo("runs verify").succeeded();
    assert!(!project.has(".flo"));
}

#[test]
fn the_workflow_file_may_be_broken_or_gone() {
    let project = trained(&[1]);
    project.write("flo.yaml", "tasks: [");
    assert_eq!(xs(&project, ""), [1]);
    project.remove("flo.yaml");
    project.flo_in("out", "runs cat model").succeeded().says("model 1");
}

#[test]
fn csv_keeps_formulas_as_text_and_negative_numbers_as_numbers() {
    let mut run =
        made_up(r#"{"a": -1.5e3, "b": "-1+2", "c": "@x", "d": " =x", "=e": "a,\"b\"\nc"}"#);
    run.notes.label = Some("=SUM(A1)".into());
    let project = project_with([run]);
    for command in ["runs --csv", "runs compare --csv"] {
        let printed = project.flo(command).stdout;
        let mut reader = csv::Reader::from_reader(printed.as_bytes());
        let row: std::collections::HashMap<String, String> =
            reader.deserialize().next().unwrap().unwrap();
        let cells = ["label", "a", "b", "c", "d", "'=e"].map(|name| &row[name]);
        assert_eq!(cells, ["'=SUM(A1)", "-1.5e3", "'-1+2", "'@x", "' =x", "a,\"b\"\nc"]);
    }
}

#[test]
fn a_label_cannot_move_the_cursor_or_fake_a_line() {
    let mut run = made_up("{}");
    run.notes.label = Some("a\x1b[2J\nb".into());
    let project = project_with([run]).with_variable("CLICOLOR_FORCE", "1");
    for command in ["runs", "runs info", "runs compare"] {
        project.flo(command).says("a\\u{1b}[2J\\nb");
    }
}

#[test]
fn a_shell_completes_subcommands_runs_and_tags() {
    let project = trained(&[1]);
    project.flo("runs tag paper").succeeded();
    let offers = |line| project.sh(&format!("flo completions fish -- 'flo {line}' '' ''")).stdout;
    assert!(offers("runs comp").starts_with("compare\t"));
    assert!(offers("runs info ").starts_with(&format!("{:.8}\ttrain", super::id_of(&project, 1))));
    assert_eq!(offers("runs --tag p"), "paper\n");
    assert_eq!(offers("runs rm --status te"), "terminated\n");
}
