//! Each reason for a task to run, and the cases in which it need not.

use crate::harness::{COUNT_THEN_REPORT, Project, State};

fn counted() -> Project {
    Project::new(COUNT_THEN_REPORT).with_file("in", "abc").built()
}

#[test]
fn task_without_a_record_runs_although_its_output_exists() {
    let project = Project::new(COUNT_THEN_REPORT).with_file("in", "abc").with_file("count", "3\n");
    project.status().of("count").is(State::OutOfSync).because("never-run");
    project.flo("run").ran(["count", "report"]);
}

#[test]
fn failed_attempt_is_unfinished_although_nothing_changed() {
    let project = Project::new("{creates: out, command: ran out; test ! -e ../jam && echo > out}");
    let project = project.built().with_file("../jam", "");
    project.flo("run -f").exited(1);
    project.remove("../jam");
    project.status().of("out").is(State::OutOfSync).because("unfinished");
    project.flo("run").ran(["out"]);
}

#[test]
fn attempt_that_was_cut_off_is_unfinished() {
    let project = Project::new("{creates: out, command: ran out; gate busy; echo > out}").built();
    project.sh("cp -R . ../snapshot");
    project.remove("out");
    // Records copied in mid-command are what a power cut would leave.
    project.run_pausing_at("busy", || {
        project.write("../snapshot/.flo/state.csv", project.read(".flo/state.csv"));
    });
    project.status_with("-c ../snapshot/flo.yaml").of("out").because("unfinished");
    project.flo_in("../snapshot", "run").ran(["out"]);
}

#[test]
fn edited_command_reruns_its_task_alone() {
    let project = counted();
    project.replace("flo.yaml", "bytes", "octets");
    project.status().of("report").is(State::OutOfSync).because("definition-changed");
    project.flo("run").ran(["report"]);
    assert_eq!(project.read("report"), "3 octets\n");
}

#[test]
fn definition_is_the_rendered_command() {
    let project = Project::new("{creates: out, n: 2, command: 'ran out; echo 2 > out'}").built();
    project.replace("flo.yaml", "echo 2", "echo {{n}}");
    project.flo("run").ran_nothing();
    project.replace("flo.yaml", "n: 2", "n: 3");
    project.flo("run").ran(["out"]);
}

#[test]
fn changed_input_is_named_and_reaches_downstream() {
    let project = counted().with_file("in", "abcd");
    let status = project.status();
    status.of("count").blames("input-changed", ["in"]);
    status.of("report").is(State::Maybe).because("upstream");
    project.flo("run").ran(["count", "report"]);
}

#[test]
fn input_added_to_or_removed_from_depends_is_a_change() {
    let project = Project::new("{creates: out, depends: [a], command: ran out; echo > out}");
    let project = project.with_file("a", "1").with_file("b", "2").built();
    for (old, new) in [("[a]", "[a, b]"), ("[a, b]", "[a]")] {
        project.replace("flo.yaml", old, new);
        project.status().of("out").blames("input-changed", ["b"]);
        project.flo("run").ran(["out"]);
    }
}

#[test]
fn edit_that_is_undone_before_a_run_is_no_change() {
    let project = counted().with_file("in", "second thoughts");
    project.status().of("count").is(State::OutOfSync);
    project.write("in", "abc");
    project.flo("run").ran_nothing();
}

#[test]
fn deleted_output_is_made_again_and_nothing_after_it() {
    let project = counted();
    project.remove("count");
    let status = project.status();
    status.of("count").blames("output-missing", ["count"]);
    status.of("report").is(State::Maybe);
    project.flo("run").ran(["count"]);
}

#[test]
fn edited_output_is_made_again_and_nothing_after_it() {
    let project = counted().with_file("count", "99\n");
    let status = project.status();
    status.of("count").blames("output-changed", ["count"]);
    status.of("report").is(State::Maybe);
    project.flo("run").ran(["count"]);
    assert_eq!(project.read("count"), "3\n");
}

#[test]
fn force_runs_tasks_that_are_in_sync() {
    let project = counted();
    project.status_with("--force").of("report").is(State::OutOfSync).because("forced");
    project.flo("run --force").ran(["count", "report"]);
    project.flo("run").ran_nothing();
}

#[test]
fn always_runs_every_time_but_only_its_changes_go_further() {
    let project = Project::new(
        "
        tasks:
          - {creates: poll, always: true, command: ran poll; cat $OUTSIDE/feed > poll}
          - {creates: digest, depends: poll, command: ran digest; cp poll digest}
        ",
    );
    let project = project.with_file("../outside/feed", "old").built();
    project.status().of("poll").is(State::OutOfSync).because("always");
    project.flo("run").ran(["poll"]);
    project.write("../outside/feed", "new");
    project.flo("run").ran(["poll", "digest"]);
}

#[test]
fn same_output_spares_downstream_tasks() {
    let project = Project::new(COUNT_THEN_REPORT).with_file("in", "abc");
    project.flo("run").ran(["count", "report"]);
    project.write("in", "xyz");
    project.flo("run").ran(["count"]);
}

#[test]
fn marker_counts_as_changed_each_time_its_task_runs() {
    let project = Project::new(
        "
        tasks:
          - {creates: imported, command: ran import; touch imported}
          - {creates: rows, depends: imported, command: ran query; echo 7 > rows}
        ",
    )
    .built();
    project.sh("touch imported");
    project.flo("run").ran_nothing();
    project.flo("run -f imported").ran(["import"]);
    project.status().of("rows").blames("input-changed", ["imported"]);
    project.flo("run").ran(["query"]);
    project.flo("run").ran_nothing();
}

#[test]
fn empty_source_is_no_marker() {
    let project = Project::new(COUNT_THEN_REPORT).with_file("in", "").built();
    project.write("in", "");
    project.flo("run").ran_nothing();
}

#[test]
fn task_without_depends_runs_once() {
    let project = Project::new("{creates: pid, command: ran pid; echo $$ > pid}");
    project.flo("run").ran(["pid"]);
    project.flo("run").ran_nothing();
}
