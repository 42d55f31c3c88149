//! First contact with a project of flo 1.0. `flo1/upgrade.rs` has the real flo 1.0 build them.

use crate::harness::Project;

const WORKFLOW: &str = "
    version: 1.10
    tasks:
      - {creates: a, depends: in, command: ran a; cp in a}
      - {creates: marker, depends: [./a, d/], command: [ran marker, touch marker]}
      - {creates: b, depends: marker, command: 'ran b; echo {{version}} > b'}
      - {creates: c, depends: in, command: ran c; cp in c}
";

/// What flo 1.0 wrote after it had run [`WORKFLOW`].
const STATE: &str = "\
    ./a,356a192b7913b04c54574d18c28d46e6395428ab\r\n\
    a,356a192b7913b04c54574d18c28d46e6395428ab\r\n\
    b,49aec2b9c6b091a17f0f4a82f5f4549121bd0124\r\n\
    c,356a192b7913b04c54574d18c28d46e6395428ab\r\n\
    config:a,8e203dca9a8537edbe8926538774b41214e46eb7\r\n\
    config:b,7e85ccd6b3271a553fdf975bcde6e9a049f4b866\r\n\
    config:c,07c28c9154e5708a0f06c304f7c5feb5c6012c71\r\n\
    config:marker,454bb4f11e0a28e6477f244e298248eb31e7748b\r\n\
    d/,9da0f6b4cca3baea2554acae0562549be0710640\r\n\
    in,356a192b7913b04c54574d18c28d46e6395428ab\r\n\
    marker,da39a3ee5e6b4b0d3255bfef95601890afd80709\r\n\
";

fn built_by_flo_1() -> Project {
    let project = Project::new(WORKFLOW);
    let files = [("in", "1"), ("d/x", "2"), ("d/sub/y", "3")];
    let outputs = [("a", "1"), ("marker", ""), ("b", "1.1\n"), ("c", "1")];
    files.into_iter().chain(outputs).for_each(|(path, content)| project.write(path, content));
    project.with_file(".flo/state.csv", STATE).with_file(".flo/duration.csv", "a,3600.5\r\n")
}

#[test]
fn status_takes_the_old_state_on_and_writes_nothing() {
    let project = built_by_flo_1();
    project.flo("status --check").succeeded().says("carries over for 4 tasks").never_warns();
    assert_eq!(project.status().of("a").seconds, Some(3600.5));
    assert_eq!(project.read(".flo/state.csv"), STATE);
    assert!(!project.has(".flo/state-1.0.csv"));
}

#[test]
fn run_keeps_the_records_and_the_old_file() {
    let project = built_by_flo_1();
    project.flo("run").ran_nothing();
    assert_eq!(project.read(".flo/state-1.0.csv"), STATE);

    project.remove(".flo/state-1.0.csv");
    project.flo("run").ran_nothing().never_says("flo 1.0");
    project.write("d/sub/y", "4");
    project.flo("run").ran(["marker", "b"]);
}

#[test]
fn trial_as_first_contact_costs_no_old_result() {
    let project = built_by_flo_1().with_file("test_in", "few");
    project.flo("run --profile test a c").ran(["a", "c"]);
    project.holds("c", "few").flo("run").ran_nothing();
    project.holds("c", "1").trashed([]);
}

#[test]
fn run_of_one_task_keeps_the_records_of_all() {
    let project = built_by_flo_1();
    project.flo("run --force --only c").ran(["c"]);
    project.flo("run").ran_nothing();
}

#[test]
fn old_output_goes_to_the_trash_at_its_first_rerun() {
    let project = built_by_flo_1();
    project.flo("run --force --only b").ran(["b"]);
    assert_eq!(project.sh("find .flo/trash -name b -exec cat {} +").stdout, "1.1\n");
}

#[test]
fn task_that_cannot_be_verified_suggests_accept() {
    let project = built_by_flo_1();
    project.replace("flo.yaml", "cp in c", "cat in > c");
    project.flo("status").warns_once("`c`").hints("flo accept");
    project.flo("run").ran(["c"]).says("does not show 1 task").hints("flo accept --only");
}

#[test]
fn accept_spares_such_a_task_and_keeps_the_others() {
    let project = built_by_flo_1();
    project.write("d/notes", "new");
    project.flo("status").warns_once("2 tasks to be in sync: `marker`, `b`");
    project.flo("accept --only marker --only b").succeeded().never_warns();
    project.flo("run").ran_nothing();
}

#[test]
fn output_that_flo_1_did_not_finish_is_not_taken_on() {
    let project = built_by_flo_1().with_file("b", "1.");
    project.flo("run").ran(["b"]);
}

#[test]
fn input_that_is_newer_than_the_output_gets_a_warning() {
    let project = built_by_flo_1();
    project.sh("touch -t 200001010000 c");
    project.flo("run").ran_nothing().warns_once("`c` is older than `in`").hints("--force");
}

#[test]
fn after_a_failure_such_a_task_is_out_of_sync() {
    let project = built_by_flo_1();
    project.write(".flo/state.csv", format!("{STATE}config:b,\r\n"));
    project.sh("touch -t 200001010000 c");
    project.flo("status").warns_once("1 task to be in sync: `c`");
    project.flo("run").ran(["c", "b"]);
}

#[test]
fn second_workflow_file_carries_over_later() {
    let project = built_by_flo_1();
    project.sh("grep -v 'creates: [abm]' flo.yaml > other.yaml");
    project.replace("flo.yaml", "  - {creates: c,", "# ");
    project.flo("run").ran_nothing().says("3 tasks");
    project.flo("run -c other.yaml").ran_nothing().says("1 task");
}

#[test]
fn old_state_does_not_overrule_a_newer_record() {
    let project = built_by_flo_1();
    project.flo("run").ran_nothing();
    project.sh("chmod +x d/x; mv flo.yaml renamed.yaml");
    project.flo("run -c renamed.yaml").ran(["marker", "b"]);
}
