//! A profile may give a `foreach` other items.

use super::with_tasks;
use crate::harness::{Project, State};

/// `merge` reads all that is in the directory.
const OVER_FILES: &str = "
    profiles: {small: {paths: {in: samples}}}
    tasks:
      - name: copy
        foreach: in/*
        creates: out/{{item|stem}}/copy
        command: ran {{item}}; cp {{item}} {{creates}}
      - {creates: merged, depends: out, command: ran merge; cat out/*/* > merged}
";

fn over_files(samples: &str) -> Project {
    let project = Project::new(OVER_FILES).with_file("in/a", "A").with_file("in/b", "B");
    project.sh(&format!("mkdir samples; cd samples; {samples}"));
    project.built()
}

#[test]
fn trial_and_real_instances_never_meet() {
    let project = over_files("printf a > a; printf c > c");
    let status = project.status_with("--profile small");
    assert_eq!(status.ids(), ["out/a/copy", "out/c/copy", "merged"]);
    project.flo("run --profile small").ran(["in/a", "in/c", "merge"]);
    project
        .holds("merged", "ac")
        .flo("status --check --profile small")
        .succeeded()
        .never_says("orphan");

    project.flo("status").never_says("orphan").says("3 tasks to put back, and none to run");
    project.flo("run").ran_nothing();
    project.holds("merged", "AB").lists("out", ["a/copy", "b/copy"]).trashed([]);
    project.flo("status --check").succeeded().never_says("orphan");
}

#[test]
fn subset_of_the_items_reruns_only_what_joins_them() {
    let project = over_files("ln -s ../in/b b");
    let status = project.status_with("--profile small");
    status.of("out/b/copy").is(State::InSync);
    status.of("merged").is(State::OutOfSync);
    project.flo("run --profile small").ran(["merge"]);
    project.holds("merged", "B").flo("run").ran_nothing();
    project.holds("merged", "AB");
}

#[test]
fn items_that_come_about_in_the_run_are_the_trials_too() {
    let project = with_tasks(
        "
        tasks:
          - {creates: rows.csv, depends: data, command: 'ran rows; (echo key; fold -w1 data) > rows.csv'}
          - foreach: {rows: rows.csv}
            creates: out/{{item.key}}
            command: ran {{item.key}}; printf {{item.key}} > {{creates}}
          - {creates: merged, depends: out, command: ran merge; cat out/* > merged}
        ",
    )
    .built();
    project.flo("run --profile small").ran(["rows", "f", "w", "merge"]);
    project.holds("merged", "efw").flo("run").ran_nothing();
    project.holds("merged", "aelr").lists("out", ["a", "e", "l", "r"]);
}

#[test]
fn table_can_be_swapped() {
    let project = Project::new(
        "
        profiles: {small: {paths: {all.csv: few.csv}}}
        tasks:
          - foreach: {rows: all.csv}
            creates: out/{{item.key}}
            command: ran {{item.key}}; echo {{item.key}} | tee {{creates}}
        ",
    );
    let project = project.with_file("all.csv", "key\na\n").with_file("few.csv", "key\nz\n").built();
    assert_eq!(project.status_with("--profile small").ids(), ["out/z"]);
    project.flo("run --profile small out/z").ran(["z"]);
    project.lists("out", ["z"]).flo("log out/z").succeeded().says("z");
    project.flo("run").ran_nothing();
    project.lists("out", ["a"]);
}
