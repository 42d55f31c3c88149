//! `flo accept`

use crate::harness::{COUNT_THEN_REPORT, Project};

fn counted() -> Project {
    Project::new(COUNT_THEN_REPORT).with_file("in", "abc").built()
}

#[test]
fn edited_input_and_command_are_accepted_without_running() {
    let project = counted().with_file("in", "abcd");
    project.replace("flo.yaml", "ran report;", "ran report; true;");
    project.flo("accept").ran_nothing().says("Accepted 2 tasks");
    project.flo("run").ran_nothing();
    project.holds("count", "3\n").flo("accept").succeeded().says("Nothing to accept");
}

#[test]
fn unchanged_output_stays_the_tasks_own() {
    let project = counted().with_file("in", "abcd");
    project.sh("flo accept; flo run -f");
    project.trashed([]);
}

#[test]
fn mended_output_feeds_the_next_task_and_is_never_destroyed() {
    let project = counted().with_file("count", "99\n");
    project.flo("accept --only count").succeeded();
    project.flo("run").ran(["report"]);
    project.holds("report", "99 bytes\n").write("in", "abcd");
    project.flo("run").ran(["count", "report"]);
    project.trashed(["99\n"]);
}

#[test]
fn project_that_is_new_to_flo_is_taken_as_it_is() {
    let project = counted();
    project.remove(".flo");
    project.flo("accept").ran_nothing();
    project.flo("run").ran_nothing();
    project.flo("clean -f").succeeded();
    project.trashed(["3\n", "3 bytes\n"]);
}

#[test]
fn task_without_its_output_or_input_is_refused_and_the_rest_is_accepted() {
    let project = counted().with_file("in", "abcd");
    project.remove("report");
    project.flo("accept").exited(1).says("cannot accept `report`").says("Accepted 1 task");
    project.flo("run").ran(["report"]);
    project.remove("in");
    project.flo("accept").exited(1).says("depends on `in`");
}

#[test]
fn accepting_a_marker_does_not_rerun_the_tasks_after_it() {
    let workflow = "
        tasks:
          - {creates: loaded, depends: in, command: ran load; touch loaded}
          - {creates: report, depends: loaded, command: ran report; echo > report}
    ";
    let project = Project::new(workflow).with_file("in", "1").built().with_file("in", "2");
    project.flo("accept --only loaded").succeeded();
    project.flo("run").ran_nothing();
}

#[test]
fn files_of_others_in_a_known_directory_are_not_taken_on() {
    let project = Project::new("{creates: d, command: mkdir -p d; echo x > d/own}").built();
    project.write("d/notes", "mine");
    project.write("d/own", "mended");
    project.sh("flo accept; flo run -f");
    project.holds("d/notes", "mine").trashed(["mended"]);
}

#[test]
fn unknown_directory_is_taken_on_whole_and_its_sources_stay() {
    let workflow = "
        tasks:
          - {creates: d, command: ran d; mkdir -p d; echo x >> d/own}
          - {creates: report, depends: d/lookup, command: cp d/lookup report}
    ";
    let project = Project::new(workflow).with_file("d/own", "old").with_file("d/lookup", "source");
    project.sh("flo accept d; flo run -f");
    project.holds("d/own", "x\n").holds("d/lookup", "source").trashed(["old"]);
    project.sh("flo run -f");
    project.trashed(["old"]);
}

#[test]
fn forgotten_input_counts_and_a_by_product_is_dropped_at_the_next_run() {
    let project =
        Project::new("{creates: out, command: ran out; cp script out; echo $$ | tee log}");
    let project = project.with_file("script", "1").with_file("out", "1").with_file("log", "old");
    project.flo("accept").succeeded();
    project.write("script", "2");
    project.flo("run").ran(["out"]).never_warns();
    project.flo("run").ran_nothing();
}

#[test]
fn nothing_is_accepted_when_a_recovery_has_just_replaced_the_files() {
    let project = counted();
    project.replace("flo.yaml", "ran count;", "ran count; kill -9 $PPID; exit;");
    project.flo("run");
    project.write("count", "by hand");
    project.flo("accept").refused().says("nothing was accepted");
    project.trashed(["by hand"]).flo("status --check").exited(1);
}
