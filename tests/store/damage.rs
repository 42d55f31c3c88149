//! Damage is reported, is never served as a result, and stops no task.

use super::{TRAIN, cached, runs};
use crate::harness::Project;

fn with_two_results() -> Project {
    let project = cached(TRAIN).built();
    project.flo("run x=2").succeeded();
    project
}

#[test]
fn changed_file_in_the_store_is_not_served() {
    let project = with_two_results();
    project.sh("for f in .flo/runs/store/??/*; do tr 1 7 < $f > t; mv t $f; done");
    project.flo("runs checkout --task train 2").exited(1).says("does not have the content");
    project.holds("model", "data 2\n");
    project.flo("run").ran(["train", "report"]).says("does not have the content");
    project.holds("report", "of data 1\n");
    project.flo("gc").says("Freed 17 B in 2 files");
}

#[test]
fn runs_wait_beside_a_damaged_database_until_it_is_moved_away() {
    let project = with_two_results();
    project.write(".flo/runs/history.db", "no database ".repeat(100));
    project.flo("run").ran(["train", "report"]).warns_once("is damaged");
    project.flo("runs").exited(1).says("is damaged").hints("move the file away");
    project.remove(".flo/runs/history.db");
    assert_eq!(runs(&project, "").len(), 2);
}

#[test]
fn value_that_has_changed_in_the_database_is_not_served() {
    let project = with_two_results();
    let mut database = std::fs::read(project.path(".flo/runs/history.db")).unwrap();
    for start in memchr::memmem::find_iter(&database.clone(), "value,loss,0.1") {
        database[start + 13] = b'9';
    }
    project.write(".flo/runs/history.db", database);
    project.flo("run train").ran(["train"]).warns_once("is damaged");
}

#[test]
fn history_that_cannot_be_written_stops_nothing() {
    let project = with_two_results();
    project.sh("rm -r .flo/runs; echo > .flo/runs");
    project.flo("run").ran(["train", "report"]).says("warning");
    project.holds("report", "of data 1\n").flo("run").had_nothing_to_do();
}

#[test]
fn history_of_a_newer_flo_is_left_alone() {
    let project = with_two_results();
    let mut database = std::fs::read(project.path(".flo/runs/history.db")).unwrap();
    // The last byte of SQLite's `user_version`.
    database[63] = 99;
    project.write(".flo/runs/history.db", &database);
    project.flo("run").ran(["train", "report"]).warns_once("a newer flo");
    assert_eq!(std::fs::read(project.path(".flo/runs/history.db")).unwrap(), database);
}

#[test]
fn sound_output_takes_the_place_of_its_damaged_copy() {
    for rescue in ["flo run x=3", "flo runs mark -a --task train; rm model"] {
        let project = with_two_results();
        project.flo("run").ran([]);
        project.sh("for f in .flo/runs/store/??/*; do tr 1 7 < $f > t; mv t $f; done");
        project.sh(rescue);
        project.flo("runs cat --task train --filter x=1 model").says("data 1");
    }
}
