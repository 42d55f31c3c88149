//! Outputs that are links, or lie behind one.

use std::os::unix::fs::MetadataExt;

use tempfile::TempDir;

use crate::harness::Project;

const APPEND: &str = "{creates: out, depends: in, command: cat in >> out; grep -qv broken in}";

#[test]
fn link_that_a_person_made_is_written_through() {
    let project = Project::new(APPEND).with_file("in", "one\n");
    project.sh("ln -s ../outside/target out");
    let project = project.built().with_file("in", "two\n").built().with_file("in", "broken\n");
    project.flo("run").exited(1);
    project.holds("../outside/target", "two\n").trashed([]).sh("test -L out");
}

#[test]
fn link_that_the_task_made_goes_and_its_target_stays() {
    for target in ["file", "directory"] {
        let project =
            Project::new(&format!("{{creates: out, command: ran out; ln -s {target} out}}"));
        let project = project.with_file("file", "mine").with_file("directory/file", "mine").built();
        project.flo("run -f").ran(["out"]);
        project.flo("clean -f").succeeded();
        project.holds("file", "mine").lists("directory", ["file"]).trashed([]);
        assert!(!project.has("out"));
    }
}

#[test]
fn link_to_an_input_is_the_tasks_even_without_a_record() {
    let project = Project::new("{creates: out, depends: in, command: ran out; ln -s in out}");
    let project = project.with_file("in", "mine").built();
    project.remove(".flo");
    project.flo("run").ran(["out"]);
    project.holds("in", "mine").holds("out", "mine");
}

#[test]
fn linked_output_directory_is_cleared_behind_the_link() {
    let project = Project::new("{creates: d, command: echo x >> d/own}")
        .with_file("../outside/d/notes", "mine");
    project.sh("ln -s ../outside/d d");
    project.flo("run").succeeded();
    project.flo("run -f").succeeded();
    project.lists("../outside/d", ["notes", "own"]).holds("d/own", "x\n").sh("test -L d");
}

#[test]
fn clean_removes_a_link_and_not_its_target() {
    let project = Project::new("{creates: d, command: echo x > d/own}")
        .with_file("../outside/d/notes", "mine");
    project.sh("ln -s ../outside/d d; flo run; flo clean -f");
    project.lists("../outside/d", ["notes", "own"]);
    assert!(!project.has("d"));
}

#[test]
#[ignore = "needs /dev/shm as a second file system"]
fn outputs_never_leave_their_file_system() {
    let workflow =
        "{creates: far/out, depends: in, command: cat in >> far/out; gate out; grep -qv broken in}";
    let (project, scratch) = (Project::new(workflow), TempDir::new_in("/dev/shm").unwrap());
    let device = |path: &std::path::Path| path.metadata().unwrap().dev();
    assert_ne!(device(scratch.path()), device(&project.path(".")));
    project.sh(&format!("ln -s {} far", scratch.path().display()));
    let copies_at_home = || project.sh("find .flo -type f -name out").stdout;

    project.write("in", "one\n");
    project.flo("run").succeeded();
    project.write("in", "broken\n");
    project.run_pausing_at("out", || assert_eq!(copies_at_home(), "")).exited(1);
    project.holds("far/out", "one\n").write("far/out", "by hand");
    project.write("in", "two\n");
    project.flo("run").succeeded().says("trash");
    project.holds("far/out", "two\n").trashed(["by hand"]);
    assert_eq!(copies_at_home(), "");

    project.flo("gc").succeeded().says("Freed 7 B");
    assert_eq!(project.sh("ls -A far/").stdout, "out\n");
}
