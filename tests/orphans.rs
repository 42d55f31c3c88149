//! The outputs of instances whose items have gone.

use crate::harness::{FAN, Project};

fn with_orphan(workflow: &str) -> Project {
    let project =
        Project::new(workflow).with_file("in/a.csv", "a").with_file("in/b.csv", "b").built();
    project.remove("in/a.csv");
    project
}

#[test]
fn orphan_is_left_alone_reported_and_cleaned_on_request() {
    let project = with_orphan(FAN);
    project.flo("run").ran(["all"]);
    project.holds("all", "b").holds("out/a.txt", "a");
    project.flo("status --check").succeeded().says("`out/a.txt`").hints("--orphans");
    project.flo("status --json").says(r#""orphans":["out/a.txt"]"#);

    project.flo("clean --orphans -f").succeeded();
    project.lists("out", ["b.txt"]).trashed([]);
    project.flo("status --check").succeeded().never_says("orphan");
}

#[test]
fn item_that_comes_back_finds_its_output() {
    let project = with_orphan(FAN).built();
    project.write("in/a.csv", "a");
    project.flo("run").ran(["all"]);
}

#[test]
fn edited_orphan_goes_to_the_trash() {
    let project = with_orphan(FAN).with_file("out/a.txt", "notes");
    project.flo("clean --orphans -f").succeeded();
    project.trashed(["notes"]);
}

#[test]
fn output_that_a_task_still_names_is_a_source() {
    let project = with_orphan(&format!(
        "{FAN}\n      - {{creates: copy, depends: out/a.txt, command: cp out/a.txt copy}}"
    ));
    project.flo("clean --orphans -f").says("Nothing removed");
    project.flo("run").ran_nothing();
}

#[test]
fn task_that_became_an_instance_can_leave_an_orphan() {
    let project = Project::new("{creates: a, command: ran a; echo > a}").built();
    project.write(
        "flo.yaml",
        "{foreach: [a], creates: '{{item}}', command: 'ran {{item}}; echo > {{item}}'}",
    );
    project.flo("run").ran_nothing();
    project.replace("flo.yaml", "[a]", "[b]");
    project.flo("status").says("orphaned output").says("`a`");
}

#[test]
fn nothing_is_an_orphan_while_the_table_is_missing() {
    let project = Project::new(
        "{foreach: {rows: t.csv}, creates: 'o/{{item.id}}', command: 'echo > {{creates}}'}",
    );
    let project = project.with_file("t.csv", "id,n\na,1\n").built();
    project.remove("t.csv");
    project.flo("clean --orphans -f").says("Nothing removed");
}

#[test]
fn instance_that_is_newer_than_a_restored_archive_is_an_orphan() {
    let project = Project::new(
        "
        tasks:
          - {foreach: {rows: t.csv}, creates: 'o/{{item.id}}', command: 'echo {{item.id}} > {{creates}}'}
          - {creates: all, depends: 'o/*', command: 'cat {{depends}} > all'}
        ",
    );
    let project = project.with_file("t.csv", "id,n\na,1\n").built();
    project.sh("flo archive; echo b,2 >> t.csv; flo run; flo archive --restore");
    project.holds("all", "a\n").flo("status --check").succeeded().says("`o/b`");
}

const SPLIT: &str = "
    tasks:
      - {creates: parts, command: 'mkdir parts; echo a > parts/a'}
      - {foreach: 'parts/*', creates: 'out/{{item|stem}}', command: 'ran {{creates}}; cp {{item}} {{creates}}'}
";

#[test]
fn nothing_is_an_orphan_while_a_task_may_bring_its_item_back() {
    let project = Project::new(SPLIT).built();
    project.flo("clean -f parts").succeeded();
    project.flo("status").never_says("orphan");
    project.flo("clean --orphans -f").says("Nothing removed");
    project.flo("run").ran([]);
}

#[test]
fn last_item_leaves_an_orphan_too() {
    let project = with_orphan(FAN);
    project.remove("in/b.csv");
    project.flo("clean --orphans -f").succeeded();
    assert!(!project.path("out/a.txt").exists() && !project.path("out/b.txt").exists());
}

#[test]
fn clean_of_everything_takes_the_outputs_of_absent_items() {
    let project = Project::new(SPLIT).built();
    project.flo("clean -f parts").succeeded();
    project.flo("clean -f").says("out/a");
    project.trashed([]).flo("run").ran(["out/a"]);
}
