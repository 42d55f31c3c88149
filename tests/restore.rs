//! `flo archive --restore`: the project is as it was then, and newer work is in the trash.

use std::fs;

use crate::harness::{COUNT_THEN_REPORT, Project, State};

const SPLIT: &str = "
    creates: parts
    depends: in
    ignore: ['*.tmp']
    command: ran parts; mkdir -p parts; for n in $(cat in); do printf $n > parts/$n; done
";

const IN_DATA: &str =
    "{creates: data/out, depends: data/in, command: ran out; cp data/in data/out}";

fn archived() -> Project {
    Project::new(COUNT_THEN_REPORT).with_file("in", "abc").built().archived()
}

#[test]
fn files_and_sync_state_come_back_and_newer_work_goes_to_the_trash() {
    let project = archived().with_file("in", "longer").with_file("unrelated", "mine").built();
    project.flo("archive --restore").ran_nothing().says("moved `in` (6 B)").says("3 files written");
    project.holds("in", "abc").holds("report", "3 bytes\n").holds("unrelated", "mine");
    project.trashed(["longer", "6\n", "6 bytes\n"]).flo("run").ran_nothing().never_warns();
}

#[test]
fn task_that_was_out_of_sync_then_is_so_again() {
    let project = Project::new(COUNT_THEN_REPORT).with_file("in", "abc");
    project.flo("run count").ran(["count"]);
    let project = project.with_file("in", "longer").archived().built();

    project.flo("archive --restore").succeeded();
    assert!(!project.has("report"));
    let status = project.status();
    status.of("count").blames("input-changed", ["in"]);
    status.of("report").because("never-run");
}

#[test]
fn files_that_are_the_same_are_not_touched() {
    let project = archived();
    let modified = || fs::metadata(project.path("in")).unwrap().modified().unwrap();
    let before = modified();
    project.flo("archive --restore").succeeded().says("no file differed");
    project.remove("report");
    project.flo("archive --restore").succeeded().says("1 file written");
    assert_eq!(modified(), before);
    project.trashed([]);
}

#[test]
fn output_directory_holds_what_the_archive_held() {
    let project = Project::new(SPLIT).with_file("in", "1 2").built().archived();
    let project = project.with_file("in", "2 3").built();
    project.write("parts/notes/mine", "notes");
    project.write("parts/ignored.tmp", "");

    project.flo("archive --restore").succeeded();
    project.lists("parts", ["1", "2", "ignored.tmp"]).trashed(["2 3", "3", "notes"]);
    project.flo("run").ran_nothing();
}

#[test]
fn file_and_directory_make_way_for_each_other() {
    let project = Project::new(SPLIT).with_file("in", "1").built().archived();
    project.sh("rm -r in parts; mkdir in; printf below > in/file; printf flat > parts");
    project.flo("archive --restore").succeeded();
    project.holds("in", "1").lists("parts", ["1"]).trashed(["below", "flat"]);
}

#[test]
fn workflow_file_may_be_broken_or_gone() {
    let project = archived().with_file("flo.yaml", "creates: [");
    project.flo("archive --restore").succeeded();
    project.trashed(["creates: ["]).flo("run").ran_nothing();

    project.sh("rm flo.yaml; mkdir below");
    project.flo_in("below", "archive --restore").succeeded();
    project.flo("run").ran_nothing();
}

#[test]
fn damaged_records_are_replaced() {
    let project = archived().with_file(".flo/state.csv", "flo-state,1\ngarbage\n");
    project.flo("archive --restore").succeeded();
    project.flo("run").ran_nothing().never_warns();
}

#[test]
fn records_of_another_workflow_file_stay() {
    let project =
        archived().with_file("other.yaml", "{creates: own, command: ran own; echo > own}");
    project.flo("run -c other.yaml").ran(["own"]);
    project.flo("archive --restore").succeeded();
    project.status_with("-c other.yaml").of("own").is(State::InSync);
}

#[test]
fn newest_is_the_default_and_another_goes_by_its_path_or_name() {
    let project = archived().with_file("in", "newer").archived();
    project.sh(
        "set -- .flo/archives/*; mkdir .flo/archive; mv $1 .flo/archive/20140301120000.tar.bz2",
    );
    for name in [".flo/archive/20140301120000.tar.bz2", "20140301120000.tar.bz2", "20140301120000"]
    {
        project.flo(&format!("archive --restore {name}")).succeeded();
        project.holds("in", "abc").flo("archive --restore").succeeded();
        project.holds("in", "newer");
    }
    project.flo("archive --restore 1999").refused().says("`1999`").hints("--list");
}

#[test]
fn linked_directory_above_a_declared_path_is_written_through() {
    let project = Project::new(IN_DATA).with_file("data/in", "old").built().archived();
    project.sh("mv data ../outside/big; ln -s ../outside/big data; printf new > data/in");
    project.flo("archive --restore").succeeded();
    assert!(project.path("data").is_symlink());
    project.holds("../outside/big/in", "old").trashed(["new"]).flo("run").ran_nothing();
}

#[test]
fn linked_directory_that_leads_nowhere_is_refused() {
    let project = Project::new(IN_DATA).with_file("data/in", "old").built().archived();
    project.sh("rm -r data; ln -s ../outside/unmounted data");
    project.flo("archive --restore").refused().says("`data`").hints("mount");
    assert!(project.path("data").is_symlink() && !project.has("../outside/unmounted"));
}

#[test]
fn any_other_link_is_replaced_and_its_target_stays() {
    let project = Project::new(SPLIT).with_file("in", "1").built().archived();
    project.write("../outside/theirs/file", "theirs");
    project.sh("rm -r in parts; ln -s ../outside/theirs/file in; ln -s ../outside/theirs parts");

    project.flo("archive --restore").succeeded();
    project.lists("../outside/theirs", ["file"]).holds("../outside/theirs/file", "theirs");
    project.holds("in", "1").lists("parts", ["1"]).flo("run").ran_nothing();
}
