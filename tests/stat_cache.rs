//! Content decides: timestamps and the cache may only save work.

use std::fs::{self, File};
use std::time::{Duration, SystemTime};

use crate::harness::{Project, eventually};

const COPY: &str = "{creates: copy, depends: in, command: ran copy; cp in copy}";

/// A project in sync, whose files flo has had every chance to cache.
fn warm() -> Project {
    let project = Project::new(COPY).with_file("in", "old");
    set_modified(&project, "in", SystemTime::UNIX_EPOCH + Duration::from_secs(1_000_000_000));
    let project = project.built();
    assert!(eventually(|| project.flo("-v run").stderr.contains("is_sealed=true")));
    project.flo("-v run copy").says("by_precedent=1");
    project
}

fn modified(project: &Project, path: &str) -> SystemTime {
    fs::metadata(project.path(path)).unwrap().modified().unwrap()
}

fn set_modified(project: &Project, path: &str, time: SystemTime) {
    File::open(project.path(path)).unwrap().set_modified(time).unwrap();
}

#[test]
fn timestamps_alone_change_nothing() {
    let project = warm();
    set_modified(&project, "in", SystemTime::now() + Duration::from_secs(86_400));
    set_modified(&project, "copy", SystemTime::UNIX_EPOCH);
    project.flo("run").ran_nothing();
}

#[test]
fn touched_file_is_read_once() {
    let project = warm();
    project.sh("touch in");
    // A hash from the very tick of the touch could not be reused.
    assert!(eventually(|| {
        project.write("clock", "tick");
        modified(&project, "clock") > modified(&project, "in")
    }));
    project.flo("-vv run").ran_nothing().says("hashing path=in");
    project.flo("-vv run").ran_nothing().never_says("hashing path=in");
}

#[test]
fn edit_in_place_that_hides_its_tracks_is_seen() {
    let project = warm();
    let time = modified(&project, "in");
    project.write("in", "new");
    set_modified(&project, "in", time);
    project.flo("run").ran(["copy"]);
}

#[test]
fn look_alike_moved_into_place_is_seen() {
    let project = warm().with_file("twin", "new");
    project.sh("touch -r in twin; mv twin in");
    project.flo("run").ran(["copy"]);
}

#[test]
fn edits_in_quick_succession_are_all_seen() {
    let project = warm();
    for number in 100..130 {
        project.write("in", number.to_string());
        project.flo("run").ran(["copy"]);
    }
}

#[test]
fn edit_of_the_workflow_that_hides_its_tracks_is_seen() {
    let project = warm();
    let time = modified(&project, "flo.yaml");
    project.replace("flo.yaml", "ran copy", "ran anew");
    set_modified(&project, "flo.yaml", time);
    project.flo("run").ran(["anew"]);
}

#[test]
fn lost_record_is_seen_although_no_file_was_touched() {
    let project = warm();
    project.replace(".flo/state.csv", "done,", "dome,");
    project.flo("run").ran(["copy"]);
}

#[test]
fn new_settings_and_force_are_heeded_although_no_file_was_touched() {
    warm().flo("run --force").ran(["copy"]);
    for edit in ["always: true, depends: in", "depends: [in, flo.yaml]"] {
        let project = warm();
        project.replace("flo.yaml", "depends: in", edit);
        project.flo("run").ran(["copy"]);
    }
}

#[test]
fn lost_output_and_unknown_id_are_seen_in_a_project_that_was_in_sync() {
    let project = warm();
    project.flo("run nonsense").exited(2);
    assert_eq!(project.status().ids(), ["copy"]);
    project.remove("copy");
    project.flo("status --check").exited(1);
    project.flo("run").ran(["copy"]);
}

#[test]
fn forgotten_input_is_looked_at_in_every_run() {
    let project = Project::new("{creates: copy, command: ran copy; cp in copy}");
    let project = project.with_file("in", "old").built().built().built().built();
    project.write("in", "new");
    project.flo("run").ran(["copy"]);
}

#[test]
fn one_byte_in_a_big_file_is_seen() {
    let project = Project::new("{creates: out, depends: big, command: ran out; echo > out}");
    let mut bytes = vec![0; 40 << 20];
    project.write("big", &bytes);
    project.flo("run").ran(["out"]);
    project.write("big", &bytes);
    project.flo("run").ran_nothing();
    *bytes.last_mut().unwrap() = 1;
    project.write("big", &bytes);
    project.flo("run").ran(["out"]);
}

#[test]
fn outputs_keep_the_timestamps_that_their_commands_gave_them() {
    let project = warm();
    project.replace("flo.yaml", "cp in", "cp -p in");
    project.flo("run").ran(["copy"]);
    assert_eq!(modified(&project, "copy"), modified(&project, "in"));
}

#[test]
fn deleted_cache_costs_only_time() {
    let project = warm();
    project.remove(".flo/cache");
    project.flo("run").ran_nothing().never_warns();
}

#[test]
fn damaged_cache_costs_only_time() {
    let damages: [fn(&mut Vec<u8>); 4] = [
        Vec::clear,
        |bytes| bytes.truncate(bytes.len() / 2),
        |bytes| bytes.fill(0xff),
        |bytes| bytes.iter_mut().rev().step_by(23).for_each(|byte| *byte ^= 1),
    ];
    for damage in damages {
        let project = warm();
        let files = project.sh("find .flo/cache -type f").stdout;
        assert!(!files.is_empty(), "there is no cache to damage");
        for file in files.lines() {
            let mut bytes = fs::read(project.path(file)).unwrap();
            damage(&mut bytes);
            project.write(file, bytes);
        }
        project.flo("run").ran_nothing();
        project.write("in", "new");
        project.flo("run").ran(["copy"]);
    }
}
