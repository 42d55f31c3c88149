//! How `flo run` starts commands, and what it prints about them.

use crate::harness::{COUNT_THEN_REPORT, Project};

#[test]
fn each_item_has_a_shell_of_its_own() {
    let project = Project::new(
        "
        creates: out
        command:
          - ran one; export WORD=leaked; cd ..
          - ran two; echo ${WORD:-fresh} > out
        ",
    );
    project.flo("run").ran(["one", "two"]);
    assert_eq!(project.read("out"), "fresh\n");
}

#[test]
fn lines_of_one_item_share_a_shell() {
    let project = Project::new("creates: out\ncommand: |\n  word=kept\n  echo $word > out");
    assert_eq!(project.built().read("out"), "kept\n");
}

#[test]
fn parent_directories_are_made_first() {
    let project = Project::new("{creates: a/b/c, command: echo deep > a/b/c}");
    assert_eq!(project.built().read("a/b/c"), "deep\n");
}

#[test]
fn command_may_be_longer_than_the_system_takes_as_arguments() {
    let word = "x".repeat(3 << 20);
    let project = Project::new(&format!("creates: out\ncommand: echo {word} > out")).built();
    assert_eq!(project.read("out").len(), word.len() + 1);
    project.flo("run").says("No tasks are out of sync");
}

#[test]
fn run_prints_the_task_then_each_command_and_its_output() {
    let project = Project::new("{creates: sum, command: [expr 40 + 2, expr 50 + 3 | tee sum]}");
    let run = project.sh("flo run 2>&1");
    let mut lines = run.stdout.lines();
    for start in ["sum", "|-> expr 40 + 2", "42", "|-> expr 50 + 3 | tee sum", "53"] {
        assert!(lines.any(|line| line.starts_with(start)), "no {start:?} in its turn\n{run}");
    }
}

#[test]
fn run_opens_with_an_estimate() {
    let project = Project::new(COUNT_THEN_REPORT).with_file("in", "abc").built();
    project.write(".flo/duration.csv", "count,20\nreport,22\n");
    let run = project.flo("run -f");
    assert!(run.stdout.lines().next().is_some_and(|line| line.contains("42")), "{run}");
}

#[test]
fn line_of_a_task_gives_the_reason() {
    let project = Project::new("{creates: copy, depends: ledger, command: cat ledg?r > copy}");
    let project = project.with_file("ledger", "1").built();
    project.write("ledger", "2");
    let run = project.flo("run");
    let explains = |line: &str| line.starts_with("copy") && line.contains("ledger");
    assert!(run.stdout.lines().any(explains), "{run}");
}

#[test]
fn output_is_shown_as_it_comes() {
    // The command ends only after the reader has seen its first line.
    let project = Project::new("{creates: out, command: expr 6 \\* 7; cat ../reply > out}");
    project.sh("mkfifo ../reply
         flo run | while read -r line; do [ \"$line\" != 42 ] || echo seen > ../reply; done");
    assert_eq!(project.read("out"), "seen\n");
}

#[test]
fn output_need_not_be_text() {
    let project = Project::new(r"{creates: out, command: printf '\377\000end' | tee out}");
    project.flo("run").succeeded().says("\u{fffd}\0end");
}

#[test]
fn run_says_when_there_is_nothing_to_do() {
    let project = Project::new(COUNT_THEN_REPORT).with_file("in", "abc").built();
    project.flo("run").ran_nothing().says("No tasks are out of sync in this workflow (flo.yaml)");
}
