//! `verify`

use flo_runs::Run;

use super::{id_of, made_up, project_with, trained};
use crate::harness::Project;

const DATABASE: &str = ".flo/runs/history.db";

/// Changes one letter of `text` wherever the database has it.
fn spoil(project: &Project, text: &str) {
    let mut bytes = std::fs::read(project.path(DATABASE)).unwrap();
    let places: Vec<_> = memchr::memmem::find_iter(&bytes, text).collect();
    assert!(!places.is_empty());
    places.into_iter().for_each(|place| bytes[place] ^= 1);
    project.write(DATABASE, bytes);
}

#[test]
fn a_damaged_file_in_the_store_is_named_with_its_run_until_it_is_dropped() {
    let project = trained(&[1, 2, 3]);
    project.flo("runs verify").succeeded().says("4 runs and 3 stored files: all sound");
    project.sh("echo model 7 > $(grep -rl 'model 1' .flo/runs/store)");
    project.flo("runs verify 1:2").succeeded();
    for _again in 0..2 {
        let damage = format!("`out/model` of run {:.8}", id_of(&project, 1));
        project.flo("runs verify").exited(1).says(&damage).says("1 damaged");
    }
    assert_eq!(project.flo("runs cat 3 out/model").exited(1).stdout, "");
    project.flo("gc --store-size 0").succeeded();
    project.flo("runs verify").succeeded();
}

#[test]
fn a_damaged_source_in_the_database_is_found_and_never_printed() {
    let project = trained(&[1]);
    project.remove("train.sh");
    spoil(&project, "echo model $1");
    project.flo("runs verify").exited(1).says("`train.sh` of run");
    assert_eq!(project.flo("runs cat train.sh").exited(1).stdout, "");
}

#[test]
fn a_damaged_run_is_named_and_can_be_purged() {
    let runs = [
        Run { record: "no record".into(), ..made_up("{}") },
        Run { host: "spoil me".into(), ..made_up("{}") },
    ];
    let ids = runs.each_ref().map(|run| run.id.to_string());
    let project = project_with(runs);
    spoil(&project, "\"spoil me");
    project.flo("runs verify").exited(1).says(&ids[0]).says(&ids[1]);
    project.sh(&format!("echo y | flo runs purge {}", ids.join(" ")));
    project.flo("runs verify").succeeded();
}

#[test]
fn a_damaged_database_is_reported() {
    let project = trained(&[1]);
    spoil(&project, "SQLite format");
    project.flo("runs verify").exited(1).says("is damaged");
}
