//! The other commands that write, after a trial and after its kill.

use super::{check_real_data, check_real_results_come_back, killed, study, tried};
use crate::harness::Project;

const AFTERMATHS: [fn() -> Project; 2] = [tried, killed];

#[test]
fn gc_takes_neither_the_real_results_nor_the_trials() {
    for project in AFTERMATHS.map(|it| it()) {
        project.flo("gc").succeeded();
        check_real_data(project.holds("count", "few"));
        check_real_results_come_back(&project);
    }
}

#[test]
fn clean_puts_the_real_results_that_were_out_of_sight_in_the_trash() {
    for arguments in ["clean -f", "clean -f --include-internals"] {
        let project = tried();
        project.flo(arguments).succeeded();
        check_real_data(project.trashed(["real", "real+"]));
        project.flo("run").ran(["count", "index", "report"]);

        let project = killed();
        project.flo(arguments).succeeded();
        check_real_data(project.trashed(["real", "real+"]));
    }
}

#[test]
fn accept_takes_no_trial_for_real() {
    for project in AFTERMATHS.map(|it| it()) {
        project.flo("accept").refused().says("nothing was accepted");
        project.flo("accept").succeeded().says("Nothing to accept");
        check_real_results_come_back(&project);
    }
}

#[test]
fn archive_has_the_real_data_and_the_real_results() {
    for project in AFTERMATHS.map(|it| it()) {
        project.flo("archive").succeeded();
        project.sh("rm count report in/all; flo archive --restore");
        check_real_results_come_back(&project);
    }
}

#[test]
fn restore_puts_the_newer_real_results_in_the_trash_and_needs_no_workflow() {
    let project = study().built();
    project.sh(
        "flo archive; printf new > in/all; flo run; flo run --profile small; echo [ > flo.yaml",
    );
    project.flo("archive --restore").succeeded();
    project.trashed(["[\n", "new", "new", "new+"]);
    check_real_results_come_back(&project);
}

#[test]
fn another_workflow_file_finds_the_real_results() {
    let project = tried()
        .with_file("other.yaml", "{creates: copy, depends: report, command: cp report copy}");
    project.flo("-c other.yaml run").succeeded();
    check_real_results_come_back(project.holds("copy", "real+"));
}

#[test]
fn real_results_whose_list_is_lost_go_to_the_trash() {
    let project = tried();
    project.remove(".flo/trial");
    project.flo("run").ran(["count", "report"]);
    project.trashed(["few", "few+", "real", "real+"]);
}
