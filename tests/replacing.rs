//! What becomes of an output file when its task runs again.

use crate::harness::Project;

/// Appends, so that a leftover of an earlier run would show.
const APPEND: &str = "
    creates: out
    depends: in
    command: ran out; cat in >> out; gate out; test ! -e broken
    ignore: broken
";

fn appended() -> Project {
    Project::new(APPEND).with_file("in", "one\n").built()
}

#[test]
fn rerun_starts_clean_and_leaves_nothing_behind() {
    let project = appended().with_file("in", "two\n");
    project.flo("run").ran(["out"]).never_says("trash");
    project.holds("out", "two\n").trashed([]);
    assert!(!project.has(".flo/aside") && !project.has(".flo/pending.csv"));
}

#[test]
fn old_output_does_not_pass_for_a_new_one() {
    let project = appended();
    project.replace("flo.yaml", ">> out", "> elsewhere");
    project.flo("run").exited(1).says("`out` does not exist after the command");
    project.holds("out", "one\n");
}

#[test]
fn failure_brings_back_the_last_good_output_and_keeps_the_partial_one_until_the_next_run() {
    let project = appended().with_file("in", "two\n").with_file("broken", "");
    project.flo("run").exited(1).says("`out` is back").says(".flo/partial/");
    project.holds("out", "one\n").trashed([]);
    assert_eq!(project.contents_of(".flo/partial"), ["two\n"]);

    project.write("in", "three\n");
    project.flo("run").exited(1);
    assert_eq!(project.contents_of(".flo/partial"), ["three\n"]);

    project.remove("broken");
    project.flo("run").ran(["out"]);
    project.holds("out", "three\n").lists(".flo/partial", []).trashed([]);
}

#[test]
fn first_failure_leaves_no_output() {
    let project = Project::new(APPEND).with_file("in", "one\n").with_file("broken", "");
    project.flo("run").exited(1);
    assert!(!project.has("out"));
}

#[test]
fn output_that_comes_back_is_not_read_again() {
    let project = appended().built().with_file("in", "two\n").with_file("broken", "");
    project.flo("run").exited(1);
    project.write("in", "three\n");
    project.flo("status -vv").says("path=in").never_says("path=out");
}

#[test]
fn edited_output_goes_to_the_trash_with_its_name_size_and_a_hint() {
    let project = appended().with_file("out", "by hand");
    project.flo("run").ran(["out"]).says("moved `out` (7 B) to the trash").hints("flo accept");
    project.holds("out", "one\n").trashed(["by hand"]);
}

#[test]
fn unknown_output_goes_to_the_trash() {
    let project = Project::new(APPEND).with_file("in", "one\n").with_file("out", "older than flo");
    project.flo("run").ran(["out"]).hints("flo accept");
    project.holds("out", "one\n").trashed(["older than flo"]);
}

#[test]
fn edited_output_comes_back_from_the_trash_after_a_failure() {
    let project = appended().with_file("out", "by hand").with_file("broken", "");
    project.flo("run").exited(1);
    project.holds("out", "by hand").trashed([]);
}

#[test]
fn each_edit_is_kept() {
    let project = appended();
    for edit in ["first", "second"] {
        project.write("out", edit);
        project.flo("run").ran(["out"]);
    }
    project.trashed(["first", "second"]);
}

#[test]
fn all_outputs_of_a_task_come_back_together() {
    let workflow = "{creates: [a, b], depends: in, command: cp in a; grep one in > b}";
    let project = Project::new(workflow).with_file("in", "one\n").built().with_file("in", "two\n");
    project.flo("run").exited(1);
    project.holds("a", "one\n").holds("b", "one\n");
}

#[test]
fn after_a_kill_the_next_writer_brings_the_output_back_and_status_does_not() {
    let project = appended().with_file("in", "two\n");
    project.replace("flo.yaml", "gate out", "kill -9 $PPID; gate out");
    assert_eq!(project.flo("run").exit.code(), None);

    project.status().of("out").because("unfinished");
    project.holds("out", "two\n");
    project.flo("clean").exited(1).says("killed during `out`");
    project.holds("out", "one\n").trashed(["two\n"]);
}

#[test]
fn pipe_that_is_there_to_be_written_to_stays() {
    let project = Project::new("{creates: pipe, command: ran pipe; exit 3}");
    project.sh("mkfifo pipe");
    project.flo("run").exited(3).started(["pipe"]);
    project.flo("clean -f").succeeded();
    project.sh("test -p pipe");
}

#[test]
fn output_outside_the_project_is_treated_alike() {
    let project = Project::new(
        &APPEND.replace(": out", ": ../outside/far").replace(">> out", ">> {{creates}}"),
    );
    let project = project.with_file("in", "one\n").built().with_file("in", "two\n").built();
    project.holds("../outside/far", "two\n").write("../outside/far", "by hand");
    project.built().trashed(["by hand"]);
}

#[test]
fn keep_leaves_the_old_output_in_place_with_no_way_back() {
    let project = appended().with_file("in", "two\n").with_file("broken", "");
    project.replace("flo.yaml", "ignore:", "keep: true\nignore:");
    project.flo("run").exited(1);
    project.holds("out", "one\ntwo\n").remove("broken");
    project.flo("run").ran(["out"]);
    project.holds("out", "one\ntwo\ntwo\n").trashed([]).flo("run").ran_nothing();
}

#[test]
fn keep_does_not_hand_a_persons_work_to_the_command() {
    let project = appended().with_file("out", "by hand");
    project.replace("flo.yaml", "ignore:", "keep: true\nignore:");
    project.flo("run").ran(["out"]).hints("flo accept");
    project.holds("out", "one\n").trashed(["by hand"]);
}

#[test]
fn keep_can_be_set_for_all_tasks_and_unset_for_one() {
    let workflow = "
        keep: true
        command: echo x >> {{creates}}
        tasks: [{creates: grows}, {creates: fresh, keep: false}]
    ";
    let project = Project::new(workflow).built();
    project.flo("run -f").succeeded();
    project.holds("grows", "x\nx\n").holds("fresh", "x\n");
}
