//! Inputs that are not there and that no task promises.

use crate::harness::{COUNT_THEN_REPORT, Project};

const SIDECAR: &str = "
    tasks:
      - {creates: reads.bam, command: ran align; echo > reads.bam; echo 1 > reads.bai}
      - {creates: depth, depends: [reads.bam, reads.bai], command: ran depth; cp reads.bai depth}
";

#[test]
fn missing_source_stops_even_the_tasks_that_do_not_need_it() {
    let project = Project::new(
        "
        tasks:
          - creates: fine
            command: ran fine; echo > fine
          - creates: model
            depends:
              - src/trian.py
            command: ran model
        ",
    );
    project.write("src/train.py", "");
    project.flo("run").refused().points_at(6, "src/trian.py").hints("`src/train.py`");
    project.flo("run fine").ran(["fine"]);
}

#[test]
fn status_only_shows_it() {
    let project = Project::new(COUNT_THEN_REPORT).with_file("in", "abc").built();
    project.remove("in");
    project.status().of("count").blames("input-missing", ["in"]);
    project.flo("status").succeeded();
    project.flo("run").refused();
    assert_eq!(project.read("report"), "3 bytes\n");
}

#[test]
fn dangling_link_is_a_missing_source() {
    let project = Project::new(COUNT_THEN_REPORT);
    project.sh("ln -s nowhere in");
    project.flo("run").refused().says("`in`");
}

#[test]
fn it_is_a_warning_while_an_upstream_task_might_write_it() {
    let project = Project::new(SIDECAR);
    project.flo("run").ran(["align", "depth"]).warns_once("reads.bai");
    project.flo("run").ran_nothing().never_warns();
}

#[test]
fn it_is_an_error_at_the_turn_of_the_task_if_none_did() {
    let project = Project::new(&SIDECAR.replace("; echo 1 > reads.bai", ""));
    project.flo("run").exited(1).started(["align"]).warns_once("reads.bai").says("error");
}

#[test]
fn it_is_an_error_at_once_if_the_upstream_tasks_are_in_sync() {
    let project = Project::new(SIDECAR).built();
    project.remove("reads.bai");
    project.flo("run").refused().says("reads.bai");
}

#[test]
fn file_rewritten_on_the_side_is_seen_in_the_same_run() {
    let project = Project::new(SIDECAR).built();
    project.replace("flo.yaml", "echo 1", "echo 2");
    project.flo("run").ran(["align", "depth"]);
    assert_eq!(project.read("depth"), "2\n");
}
