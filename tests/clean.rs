//! `flo clean` and `flo gc`

use crate::harness::{COUNT_THEN_REPORT, Project};

fn counted() -> Project {
    Project::new(COUNT_THEN_REPORT).with_file("in", "abc").built()
}

#[test]
fn clean_lists_the_outputs_and_takes_no_for_an_answer() {
    let project = counted();
    for answer in ["n", "", "maybe"] {
        project
            .sh(&format!("echo {answer} | flo clean"))
            .says("  count")
            .says("  report")
            .says("[y/N]");
    }
    project.flo("run").ran_nothing();
}

#[test]
fn clean_takes_yes_as_people_type_it() {
    for answer in ["y", "Y", " yes", "YES\\r"] {
        let project = counted();
        project.sh(&format!("printf '{answer}\\n' | flo clean"));
        assert!(!project.has("count") && !project.has("report"));
        project.trashed([]);
    }
}

#[test]
fn clean_refuses_without_an_answer() {
    let project = counted();
    project.flo("clean").exited(1).hints("-f");
    project
        .try_sh("mkfifo ../outside/silent; flo clean <> ../outside/silent")
        .exited(1)
        .hints("-f");
    project.flo("run").ran_nothing();
}

#[test]
fn clean_with_an_id_takes_that_task_alone_and_forgets_it() {
    let project = counted();
    project.flo("clean -f count").succeeded();
    assert!(!project.has("count") && project.has("report"));
    project.status().of("count").because("never-run");
    project.flo("run").ran(["count"]);
}

#[test]
fn clean_names_the_nearest_id() {
    counted().flo("clean -f cuont").exited(2).hints("`count`");
}

#[test]
fn clean_works_when_sources_are_missing() {
    let project = counted();
    project.remove("in");
    project.flo("clean -f").succeeded();
    assert!(!project.has("count"));
}

#[test]
fn edited_output_goes_to_the_trash() {
    let project = counted().with_file("report", "by hand");
    project.flo("clean -f").succeeded().says("moved `report` (7 B)");
    project.trashed(["by hand"]);
}

#[test]
fn directory_without_a_record_goes_to_the_trash_whole_but_for_what_tasks_depend_on() {
    let workflow = "
        command: 'true'
        tasks: [{creates: d}, {creates: e}, {creates: report, depends: d/raw/table}]
    ";
    let project =
        Project::new(workflow).with_file("d/raw/table", "source").with_file("d/raw/x", "1");
    project.write("e/deep/y", "2");
    project.flo("clean -f").succeeded();
    project.lists("d", ["raw/table"]).trashed(["1", "2"]);
    assert!(!project.has("e"));
}

#[test]
fn directory_goes_after_the_outputs_of_other_tasks_in_it() {
    let workflow = "tasks: [{creates: d, command: mkdir d}, {creates: d/x, command: echo > d/x}]";
    let project = Project::new(workflow).built();
    project.flo("clean -f").succeeded();
    assert!(!project.has("d"));
}

#[test]
fn clean_never_removes_the_root_or_anything_above() {
    for output in [".", "..", "up", "flo.yaml"] {
        let project = Project::new(&format!("{{creates: {output}, command: 'true'}}"))
            .with_file("mine", "mine");
        project
            .sh("ln -s .. up; flo clean -f; ln -sfn .. up; flo accept; flo run -f; flo clean -f");
        assert!(
            project.has("mine") && project.has("flo.yaml") && project.has("../outside"),
            "{output}"
        );
    }
}

#[test]
fn include_internals_removes_all_that_flo_keeps() {
    let project = counted().with_file("report", "by hand").built();
    project.flo("clean -f --include-internals").succeeded();
    project.lists(".", ["flo.yaml", "in"]);
    assert!(!project.has(".flo"));
}

#[test]
fn include_internals_spares_what_the_same_clean_put_in_the_trash() {
    let project =
        counted().with_file("report", "older edit").built().with_file("report", "newer edit");
    project.flo("clean -f --include-internals").succeeded();
    project.trashed(["newer edit"]);
    assert!(!project.has(".flo/state.csv"));
}

#[test]
fn only_gc_empties_the_trash() {
    let project = counted().with_file("report", "by hand").built();
    project.sh("flo run -f; flo clean -f; flo run");
    project.flo("gc --dry-run").succeeded().says("Would free 7 B");
    project.trashed(["by hand"]).flo("gc").succeeded().says("Freed 7 B");
    project.trashed([]).flo("gc").succeeded().says("Nothing to free");
    project.flo("run").ran_nothing();
}

#[test]
fn gc_drops_partial_outputs_and_needs_no_workflow() {
    let project = Project::new("{creates: a, command: echo half > a; false}");
    project.flo("run").exited(1);
    project.remove("flo.yaml");
    project.flo("gc").succeeded().says("Freed 5 B");
    project.lists(".flo/partial", []);
}
