//! Inputs that change while the command that reads them is running.

use crate::harness::{Project, State};

const COPY: &str = "
    creates: copy
    depends: draft
    command: ran copy; gate before; cp draft copy; gate after
";

#[test]
fn input_edited_in_mid_run_leaves_the_task_out_of_sync() {
    let project = Project::new(COPY).with_file("draft", "first");
    let run = project.run_pausing_at("after", || project.write("draft", "second"));
    run.ran(["copy"]).warns_once("draft");
    project.status().of("copy").is(State::OutOfSync);
    project.flo("run").ran(["copy"]).never_warns();
    assert_eq!(project.read("copy"), "second");
    project.flo("run").ran_nothing();
}

#[test]
fn edit_that_is_undone_after_the_run_is_not_trusted() {
    let project = Project::new(COPY).with_file("draft", "first");
    project.run_pausing_at("before", || project.write("draft", "second")).ran(["copy"]);
    project.write("draft", "first");
    project.flo("run").ran(["copy"]);
    assert_eq!(project.read("copy"), "first");
}

#[test]
fn edit_that_is_undone_within_the_run_is_not_trusted() {
    let project = Project::new(COPY).with_file("draft", "first");
    let (before, after) = (project.gate("before"), project.gate("after"));
    let run = project.start("run");
    for (gate, content) in [(before, "other"), (after, "first")] {
        let command = gate.reached();
        project.write("draft", content);
        command.release();
    }
    run.finish().ran(["copy"]).warns_once("draft");
    assert_eq!(project.read("copy"), "other");
    project.flo("run").ran(["copy"]);
    assert_eq!(project.read("copy"), "first");
}

#[test]
fn file_added_to_an_input_directory_in_mid_run_is_noticed() {
    let project =
        Project::new("{creates: all, depends: d, command: ran all; cat d/* > all; gate g}");
    project.write("d/a", "a");
    project.run_pausing_at("g", || project.write("d/b", "b")).warns_once("d");
    project.flo("run").ran(["all"]);
    assert_eq!(project.read("all"), "ab");
}

#[test]
fn input_edited_before_the_turn_of_its_task_is_read_afresh() {
    let project = Project::new(
        "
        tasks:
          - {creates: slow, command: gate slow; echo > slow}
          - {creates: copy, depends: [slow, draft], command: ran copy; cp draft copy}
        ",
    );
    project.write("draft", "first");
    project.run_pausing_at("slow", || project.write("draft", "second")).ran(["copy"]);
    project.write("draft", "first");
    project.flo("run").ran(["copy"]);
    assert_eq!(project.read("copy"), "first");
}

#[test]
fn command_that_rewrites_its_input_with_the_same_bytes_settles() {
    for rewrite in ["chmod +x list", "sort -o list list"] {
        let project = Project::new(&format!(
            "{{creates: out, depends: list, command: ran out; {rewrite}; cp list out}}"
        ));
        project.sh("printf 'a\\nb\\n' > list; chmod +x list");
        project.flo("run").ran(["out"]).warns_once("list");
        project.flo("run").ran(["out"]);
        project.flo("run").ran_nothing();
    }
}

#[test]
fn command_that_sorts_its_input_settles_once_it_is_sorted() {
    let project = Project::new(
        "{creates: out, depends: list, command: ran out; sort -o list list; cp list out}",
    );
    project.write("list", "b\na\n");
    project.sh("flo run; flo run; flo run");
    project.flo("run").ran_nothing();
    project.write("list", "c\n");
    project.flo("run").ran(["out"]);
}

#[test]
fn command_that_keeps_changing_its_input_never_settles() {
    let project = Project::new(
        "{creates: out, depends: tally, command: ran out; echo I >> tally; echo > out}",
    );
    project.write("tally", "");
    for _ in 0..4 {
        project.flo("run").ran(["out"]).warns_once("tally");
    }
}

#[test]
fn writing_to_the_output_of_another_task_suggests_updates() {
    let project = Project::new(
        "
        tasks:
          - {creates: db, command: echo schema > db}
          - {creates: filled, depends: db, command: echo rows >> db; touch filled}
        ",
    );
    project.flo("run").succeeded().warns_once("db").says("updates");
}
