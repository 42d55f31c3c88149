//! `label`, `tag`, `comment` and `mark`.

use serde_json::{Value, json};

use super::{listed, trained, xs};
use crate::harness::Project;

fn notes(project: &Project) -> Value {
    let run = &listed(project, "")[0];
    json!([run["label"], run["tags"], run["comments"], run["marked"]])
}

#[test]
fn each_note_can_be_put_on_and_taken_off() {
    let project = trained(&[1]);
    project.sh("flo runs label 1 old; flo runs label \"it's new\"; flo runs tag 1 b a c b");
    project.sh("for text in one two -3; do flo runs comment 1 $text; done; flo runs mark");
    assert_eq!(notes(&project), json!(["it's new", ["a", "b", "c"], ["one", "two", "-3"], true]));
    project.sh("flo runs tag 1 --remove b; flo runs comment --remove 2");
    assert_eq!(notes(&project), json!(["it's new", ["a", "c"], ["one", "-3"], true]));
    project.flo("runs comment 1 --remove 3").exited(2).says("has no comment 3");
    project.sh("for note in label tag comment mark; do flo runs $note 1 --clear; done");
    assert_eq!(notes(&project), json!([null, [], [], false]));
    project.flo("run").had_nothing_to_do();
}

#[test]
fn a_note_goes_on_a_range_or_on_all_that_match() {
    let project = trained(&[1, 2, 3]);
    project.sh("flo runs tag 1:2 late; flo runs label -a --filter 'loss > 0' poor");
    assert_eq!(xs(&project, "--tag late"), [3, 2]);
    assert_eq!(xs(&project, "--label poor"), [2, 1]);
}

#[test]
fn a_run_without_a_text_is_not_taken_for_one() {
    let project = trained(&[1]);
    for command in ["label 2", "tag", "comment 1", "tag 1 ' '"] {
        project.try_sh(&format!("flo runs {command}")).exited(2).says("the text is missing");
    }
    assert_eq!(notes(&project), json!([null, [], [], false]));
}

#[test]
fn notes_on_a_running_run_outlast_it() {
    let project = trained(&[]);
    let run = project.run_pausing_at("train", || {
        assert_eq!(xs(&project, "--status running"), [1]);
        project.sh("flo runs label live; flo runs comment slow; flo runs mark 1:2");
    });
    run.succeeded();
    assert_eq!(xs(&project, "--status completed"), [1]);
    assert_eq!(notes(&project), json!(["live", [], ["slow"], true]));
}

#[test]
fn marking_copies_a_present_output_and_names_one_that_is_gone() {
    let project = trained(&[1]);
    project.flo("runs mark").succeeded().never_warns();
    project.remove("out/model");
    project.remove("data");
    project.flo("gc --store-size 0").succeeded();
    project.flo("runs cat out/model").says("model 1");
    project.flo("runs mark 2").succeeded().warns_once("`data`");
}
