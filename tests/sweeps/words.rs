//! Lists and ranges on the command line.

use super::{column, echoing, json, training};
use crate::harness::Project;

#[test]
fn grid_has_every_combination_and_leaves_the_last() {
    let project = training();
    let sweep = project.flo("run train x=[1,2] y=[0,10] --label grid --tag a");
    sweep.ran(["data", "1", "1", "2", "2"]).never_warns().says("Trial 2 of 4: x=1 y=10");
    assert_eq!(column(&sweep.stdout, "loss"), ["4", "14", "1", "11"]);
    project.holds("model", "model 2\n").flo("run x=2 y=10").had_nothing_to_do();

    let runs = json(&project, "runs --json --task train --label grid --tag a");
    let sweeps: Vec<_> = runs.as_array().unwrap().iter().map(|run| &run["sweep"]).collect();
    assert!(sweeps.len() == 4 && sweeps.iter().all(|id| id.is_string() && *id == sweeps[0]));
}

#[test]
fn values_keep_their_spelling_and_ranges_are_exact() {
    let project = echoing("0");
    project
        .sh(r#"flo run 'v=[0.10, 007, "a, b", 1e-3, 007]'"#)
        .ran(["0.10", "007", "a, b", "1e-3"]);
    project.flo("run v=range[0.1:0.3:0.1]").ran(["0.1", "0.2", "0.3"]);
    project.flo("run v=range[1:3]").ran(["1", "2", "3"]);
}

#[test]
fn list_of_one_passes_a_value_that_looks_like_a_sweep() {
    let project = echoing("0");
    project.flo("run v=[[1,2]]").ran(["[1,2]"]).never_says("Trial");
    project.flo(r#"run v=["range[1"]"#).ran(["range[1"]);
    project.flo("run v=[a-z]+").ran(["[a-z]+"]);
}

#[test]
fn later_word_for_a_param_counts() {
    let project = echoing("0");
    project.flo("run v=9 v=[1,2]").ran(["1", "2"]);
    project.flo("run v=[1,2] v=9").ran(["9"]).never_says("Trial");
}

#[test]
fn id_of_a_task_is_never_a_sweep() {
    let project = Project::new("creates: '@types'\ncommand: ran types; echo > @types");
    project.flo("run @types").ran(["types"]);
}

#[test]
fn mistake_in_a_word_is_pointed_at() {
    let project = echoing("0");
    for (word, says, marked) in [
        ("v=[1,2", "not closed", "  ^"),
        ("v=[1,,2]", "a value is missing", "     ^"),
        ("v=range[1:x:1]", "not a number", "          ^"),
        ("v=range[1:5:0]", "never leads", "            ^"),
        ("v=range[5:1:2]", "never leads", "            ^"),
        ("v=uniform[2:1]", "must be less", "          ^"),
        ("v=uniform[0,1]", "[LOW:HIGH]", "         ^^^^^"),
        ("v=loguniform[0:1]", "above 0", "             ^"),
        ("v=unifrom[0:1]", "did you mean `uniform`", "  ^^^^^^^"),
    ] {
        let run = project.flo(&format!("run {word}"));
        run.exited(2).started([]).says(says).says(word);
        assert!(run.stderr.contains(&format!("| {marked}\n")), "{run}");
    }
}

#[test]
fn sweep_past_the_limit_is_refused() {
    let project = training();
    project.flo("run y=range[1:1e30]").exited(2).says("limit of 10000");
    project.flo("run x=range[1:99] y=range[1:1e9]").exited(2).says("limit of 10000");
    project.flo("run y=uniform[0:1] --max-trials 10001").exited(2).started([]);
}

#[test]
fn every_trial_is_checked_before_the_first_runs() {
    let project = training();
    project.flo("run x=[1,2,100]").exited(2).started([]).says("but is `100`");
    project.flo("run x=uniform[1:100] --minimize loss").exited(2).started([]).says("`100`");
    project.flo("run z=[1,2]").exited(2).started([]).says("`z`");
}

#[test]
fn flags_of_a_sweep_need_one() {
    let project = training();
    project.flo("run x=2 --minimize loss").exited(2).says("no param is swept");
    project.flo("run x=[1,2] --optimizer tpe").exited(2).hints("--minimize");
    project.flo("run x=[1,2] x=[3,4]").exited(2).says("`x` is swept twice");
}
