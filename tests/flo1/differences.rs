//! Each deliberate difference, shown on both sides, and two faults of flo 1.0.

use super::Twins;

/// What flo 1.0 and this flo write to `out`.
#[track_caller]
fn outputs(workflow: &str) -> [String; 2] {
    let Twins { old, new } = Twins::new(workflow);
    [old, new].map(|project| project.built().read("out").trim_end().to_owned())
}

#[test]
#[ignore = "needs flo 1.0"]
fn changed_output_reruns_its_task() {
    let twins = Twins::new("{creates: out, command: ran out; echo 1 > out}");
    twins.both_run("", ["out"]);
    let (old, new) = twins.sh("echo 2 > out").flo("run");
    old.ran_nothing();
    new.ran(["out"]);
}

#[test]
#[ignore = "needs flo 1.0"]
fn marker_reruns_the_tasks_after_it() {
    let twins = Twins::new(
        "
        tasks:
          - {creates: loaded, depends: in, command: ran load; touch loaded}
          - {creates: out, depends: loaded, command: ran query; echo > out}
        ",
    );
    twins.sh("echo 1 > in").both_run("", ["load", "query"]);
    let (old, new) = twins.sh("echo 2 > in").flo("run");
    old.ran(["load"]);
    new.ran(["load", "query"]);
}

#[test]
#[ignore = "needs flo 1.0"]
fn variable_of_a_task_beats_a_global_one() {
    let workflow = "{x: global, tasks: [{creates: out, x: own, command: 'echo {{x}} > out'}]}";
    assert_eq!(outputs(workflow), ["global", "own"]);
}

#[test]
#[ignore = "needs flo 1.0"]
fn item_of_several_lines_stops_at_a_failure() {
    let (old, new) =
        Twins::new("creates: out\ncommand: |\n  false\n  ran on; touch out").flo("run");
    old.ran(["on"]);
    new.exited(1).started([]);
}

#[test]
#[ignore = "needs flo 1.0"]
fn undefined_name_is_an_error() {
    let (old, new) = Twins::new("creates: out\ncommand: ran out; echo {{typo}} > out").flo("run");
    old.ran(["out"]);
    new.refused().says("typo");
}

#[test]
#[ignore = "needs flo 1.0"]
fn percent_formatting_is_an_error_that_suggests_format() {
    let twins = Twins::new("creates: out\nsize: 7\ncommand: ran {{'%03d' % size}}; touch out");
    let (old, new) = twins.flo("run");
    old.ran(["007"]);
    new.refused().hints("|format");
}

#[test]
#[ignore = "needs flo 1.0"]
fn paths_are_quoted() {
    let workflow = "creates: a b\ncommand: touch 'a b'; printf '[%s]' {{creates}} > out";
    assert_eq!(outputs(workflow), ["[a][b]", "[a b]"]);
}

#[test]
#[ignore = "needs flo 1.0"]
fn list_prints_as_words() {
    let workflow = "creates: out\nsizes: [1, 2]\ncommand: echo \"{{sizes}}\" > out";
    assert_eq!(outputs(workflow), ["[1, 2]", "1 2"]);
}

#[test]
#[ignore = "needs flo 1.0"]
fn scalars_print_as_typed() {
    let workflow =
        "{creates: out, a: 010, b: 2.50, c: no, command: 'echo {{a}} {{b}} {{c}} > out'}";
    assert_eq!(outputs(workflow), ["8 2.5 False", "010 2.50 no"]);
}

#[test]
#[ignore = "needs flo 1.0"]
fn forgotten_inputs_count() {
    let twins = Twins::new("{creates: out, command: ran out; cp in out}");
    twins.sh("echo 1 > in").both_run("", ["out"]);
    let (old, new) = twins.sh("echo 2 > in").flo("run");
    old.ran_nothing();
    new.ran(["out"]);
}

#[test]
#[ignore = "needs flo 1.0"]
fn unused_variables_do_not_count() {
    let twins = Twins::new("{creates: out, spare: 1, command: ran out; echo > out}");
    twins.both_run("", ["out"]);
    let (old, new) = twins.edit_workflow("spare: 1", "spare: 2").flo("run");
    old.ran(["out"]);
    new.ran_nothing();
}

#[test]
#[ignore = "needs flo 1.0"]
fn task_that_writes_to_the_output_of_another_does_not_settle() {
    let twins = Twins::new(
        "
        tasks:
          - {creates: db, command: ran create; echo schema > db}
          - {creates: filled, depends: db, command: ran fill; echo rows >> db; touch filled}
        ",
    );
    twins.both_run("", ["create", "fill"]);
    let (old, new) = twins.flo("run");
    old.ran_nothing();
    new.ran(["create", "fill"]).says("updates");
}

#[test]
#[ignore = "needs flo 1.0"]
fn rerun_of_one_arm_of_a_join_crashes_only_flo1() {
    let twins = Twins::new(
        "
        command: ran {{creates}}; echo > {{creates}}
        tasks:
          - {creates: left, depends: in}
          - {creates: right}
          - {creates: joined, depends: [left, right]}
        ",
    );
    twins.sh("echo 1 > in").both_run("", ["left", "right", "joined"]);
    let (old, new) = twins.sh("echo 2 > in").flo("run");
    old.exited(1).says("NOT FOUND");
    new.ran(["left"]);
}

#[test]
#[ignore = "needs flo 1.0"]
fn only_flo1_runs_a_task_before_one_that_it_needs() {
    let twins = Twins::new(
        "
        tasks:
          - {creates: a, depends: in, command: ran a; cp in a}
          - {creates: b, depends: a, command: ran b; cp a b}
          - {creates: c, depends: [b, in], command: ran c; cp b c}
        ",
    );
    twins.sh("echo 1 > in").both_run("", ["a", "b", "c"]);
    let (old, new) = twins.sh("echo 2 > in").flo("run");
    old.ran(["a", "c", "b"]);
    new.ran(["a", "b", "c"]);
}
