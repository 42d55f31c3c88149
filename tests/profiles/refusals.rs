//! A profile that cannot be used is an error before anything runs or moves.

use super::tried;
use crate::harness::Outcome;

/// What `run` says to these `paths`, with the trial of another profile in place.
#[track_caller]
fn refusal(paths: &str) -> Outcome {
    let project = tried().with_file("dir/x", "");
    project.replace("flo.yaml", "{in/all: in/one}", paths);
    project.flo("status --profile tiny").refused();
    let outcome = project.flo("run --profile tiny");
    outcome.refused().points_at(3, "tiny");
    project.holds("report", "few+").holds("in/all", "real");
    outcome
}

#[test]
fn unknown_profile_and_unknown_task_leave_the_trial_alone() {
    let project = tried();
    project.write("in/all", "the biggest source");
    project.flo("run --profile smal").refused().hints("`small`");
    project.flo("run --profile test").refused().says("nothing to swap").hints("`in/test_all`");
    project.flo("run --profile tiny reprot").exited(2).hints("`report`");
    project.holds("report", "few+");
}

#[test]
fn paths_that_are_not_there_get_a_near_miss() {
    refusal("{in/all: in/sampel}").says("does not exist").hints("`in/sample`");
    refusal("{in/al: in/one}").says("no task reads").hints("`in/all`");
}

#[test]
fn substitute_must_be_of_its_originals_kind() {
    refusal("{in/all: dir}").says("`dir` is a directory and `in/all` is not");
    refusal("{in/all: /dev/null}").says("neither a file nor a directory");
}

#[test]
fn paths_must_not_overlap() {
    for paths in
        ["{in/all: in/all}", "{in: dir, in/all: words}", "{in/all: words, ./in/all: words}"]
    {
        refusal(paths).says("overlap");
    }
}

#[test]
fn substitute_is_no_output_and_original_none_of_flos_files() {
    refusal("{in/all: index}").says("the task `index` writes to `index`");
    for paths in ["{flo.yaml: words}", "{.: dir}", "{.flo/state.csv: words}"] {
        refusal(paths).says("which flo itself needs");
    }
}

#[test]
fn directory_that_tasks_write_in_cannot_be_swapped() {
    let project = super::study().with_file("dir/all", "");
    project.replace("flo.yaml", "{in/all: in/one}", "{in: dir}");
    project.replace("flo.yaml", "creates: count", "creates: in/count");
    project.flo("run --profile tiny").refused().says("the task `in/count` writes to `in`");
}

#[test]
fn part_of_what_a_task_makes_cannot_be_swapped() {
    for tasks in [
        "tasks: [{creates: [data, more], command: touch data more}]",
        "tasks: [{creates: data, command: touch data}, {name: add, updates: data, command: echo}]",
    ] {
        let outcome = super::with_tasks(tasks).flo("run --profile small");
        outcome.refused().says("the task `data` writes to `data`");
    }
}
