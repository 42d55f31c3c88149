//! The spellings of a path, links, and projects that move.

use crate::harness::{COUNT_THEN_REPORT, Project};

#[test]
fn every_spelling_of_a_path_leads_to_its_task() {
    for spelling in ["d/x", "./d/x", "d//x", "d/./x", "ROOT/d/x"] {
        let project = Project::new(&format!(
            "
            tasks:
              - {{creates: copy, depends: {spelling}, command: ran copy; cp d/? copy}}
              - {{creates: d/x, command: ran x; echo 1 > d/x}}
            "
        ));
        let root = project.path("");
        project
            .write("flo.yaml", project.read("flo.yaml").replace("ROOT/", root.to_str().unwrap()));
        project.flo("run").ran(["x", "copy"]);
    }
}

#[test]
fn respelling_an_input_changes_nothing() {
    let project = Project::new(COUNT_THEN_REPORT).with_file("in", "abc").built();
    project.replace("flo.yaml", "depends: in", "depends: ./in");
    project.flo("run").ran_nothing();
}

#[test]
fn ids_and_templates_keep_the_spelling_that_was_written() {
    let project = Project::new(
        "{creates: ./all, depends: parts/, command: 'cat {{depends}}* > {{creates}}'}",
    );
    assert_eq!(project.status().of("./all").commands, ["cat parts/* > ./all"]);
}

#[test]
fn moved_or_copied_project_stays_in_sync() {
    let project = Project::new(COUNT_THEN_REPORT).with_file("in", "abc").built();
    project.sh("cp -R . ../copied");
    project.flo_in("../copied", "run").ran_nothing();
    project.sh("mv ../copied ../moved");
    project.flo_in("../moved", "run").ran_nothing();
    project.write("../moved/in", "abcd");
    project.flo_in("../moved", "run").ran(["count", "report"]);
    project.flo("run").ran_nothing();
}

#[test]
fn records_hold_no_absolute_project_path() {
    let project = Project::new(COUNT_THEN_REPORT).with_file("in", "abc");
    let absolute = project.path("in").display().to_string();
    project.replace("flo.yaml", "depends: in", &format!("depends: {absolute}"));
    assert!(!project.built().read(".flo/state.csv").contains(&absolute));
}

#[test]
fn input_may_lie_outside_the_project() {
    let project = Project::new("{creates: out, depends: ../shelf, command: ran out; echo > out}");
    let project = project.with_file("../shelf", "1").built();
    project.flo("run").ran_nothing();
    project.write("../shelf", "2");
    project.flo("run").ran(["out"]);
}

#[test]
fn link_in_depends_counts_by_what_it_leads_to() {
    let project = Project::new(COUNT_THEN_REPORT).with_file("v1", "abc").with_file("v2", "abc");
    project.sh("ln -s v1 in; flo run; ln -sf v2 in");
    project.flo("run").ran_nothing();
    project.write("v2", "abcd");
    project.flo("run").ran(["count", "report"]);
}

#[test]
fn link_in_creates_counts_by_what_it_leads_to() {
    let project =
        Project::new("{creates: latest, command: ran link; echo 1 > v1; ln -sf v1 latest}");
    let project = project.built().with_file("v1", "tampered");
    project.status().of("latest").blames("output-changed", ["latest"]);
}

#[test]
fn linked_directory_is_read_and_written_through() {
    let project =
        Project::new("{creates: big/out, depends: big/in, command: ran out; cp big/in big/out}");
    project.sh("ln -s \"$OUTSIDE\" big; echo 1 > big/in; flo run");
    project.flo("run").ran_nothing();
    project.write("../outside/in", "2");
    project.flo("run").ran(["out"]);
    assert_eq!(project.read("../outside/out"), "2");
}

#[test]
fn pipe_in_depends_is_never_opened() {
    let project =
        Project::new("{creates: out, depends: [pipe, /dev/zero], command: ran out; echo > out}");
    project.sh("mkfifo pipe");
    project.flo("run").ran(["out"]);
    project.flo("run").ran_nothing();
}

#[test]
fn link_to_an_output_leads_to_its_task() {
    let project = Project::new(
        "
        tasks:
          - {creates: copy, depends: alias, command: ran copy; cp alias copy}
          - {creates: real, command: ran real; echo 1 > real}
        ",
    );
    project.sh("echo 0 > real; ln -s real alias");
    project.flo("run").ran(["real", "copy"]);
    assert_eq!(project.read("copy"), "1\n");
}
