//! Faults in the workflow or the command line: each says where, and none starts a command.

use crate::harness::{Outcome, Project};

/// Runs a workflow whose first three lines hold a sound task, and whose rest is `faulty`.
#[track_caller]
fn refusal_of(faulty: &str) -> Outcome {
    let project =
        Project::new(&format!("creates: fine\ncommand: ran fine; echo > fine\n---\n{faulty}"));
    project.flo("status").refused();
    let run = project.flo("run");
    run.refused();
    run
}

#[test]
fn bad_yaml() {
    refusal_of("creates: a\n  command: b").points_at(5, "command: b").says("help:");
}

#[test]
fn unquoted_template() {
    refusal_of("name: a\ncreates: {{name}}\ncommand: x").points_at(5, "{{name}}").hints("quot");
}

#[test]
fn unquoted_template_with_more_text() {
    refusal_of("creates: a\ncommand: {{tool}} > a").points_at(5, "{{tool}}").hints("quot");
}

#[test]
fn unquoted_colon_in_a_command() {
    refusal_of("creates: a\ncommand: echo total: 3").points_at(5, "total: 3").hints("quot");
}

#[test]
fn unquoted_colon_in_a_list_of_commands() {
    refusal_of("creates: a\ncommand:\n- echo total: 3").points_at(6, "total: 3").hints("quot");
}

#[test]
fn undefined_variable() {
    refusal_of("creates: a\nthreshold: 3\ncommand: echo {{treshold}}")
        .points_at(6, "{{treshold}}")
        .hints("`threshold`");
}

#[test]
fn unclosed_template() {
    refusal_of("creates: a\ncommand: echo {{creates").points_at(5, "{{creates");
}

#[test]
fn repeated_key() {
    refusal_of("creates: a\ncommand: one\ncommand: two").points_at(6, "two").says("help:");
}

#[test]
fn task_without_a_command() {
    refusal_of("creates: a").says("`command`").says("flo.yaml:4:");
}

#[test]
fn two_tasks_with_one_output() {
    refusal_of("creates: ./fine\ncommand: x").points_at(4, "./fine").says("help:");
}

#[test]
fn cycle_is_named_in_full() {
    let refusal = refusal_of(
        "{creates: egg, depends: hen, command: x}\n---\n\
         {creates: chick, depends: egg, command: x}\n---\n\
         {creates: hen, depends: chick, command: x}\n---\n\
         {creates: omelette, depends: egg, command: x}",
    );
    refusal.says("cycle").says("flo.yaml:").says("help:").never_says("omelette");
    refusal.says("egg").says("chick").says("hen");
}

#[test]
fn task_that_depends_on_itself() {
    refusal_of("creates: ouroboros\ndepends: ouroboros\ncommand: x").says("ouroboros");
}

#[test]
fn no_workflow_file() {
    let project = Project::empty();
    project.flo("run").refused().says("flo.yaml");
    project.flo("run -c absent.yaml").refused().says("absent.yaml");
    assert!(!project.has(".flo"));
}

#[test]
fn bad_usage_exits_with_two() {
    let project = Project::new("{creates: a, command: ran a; echo > a}");
    for arguments in ["", "walk", "run --quickly", "run -j many", "run -j 0", "run --only"] {
        project.flo(arguments).exited(2).started([]);
    }
}
