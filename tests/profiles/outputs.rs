//! Each kind of output is set aside whole, and never mixed with a trial's.

use tempfile::TempDir;

use super::{tried, with_tasks};
use crate::harness::Project;

const PARTS: &str = "
    tasks:
      - creates: [parts, total]
        depends: data
        command: |
          ran split
          mkdir -p parts
          cat data | tee -a parts/$(cat data) parts/x >> total
";

const CHAIN: &str = "
    tasks:
      - {creates: db, command: ran create; printf new >> db}
      - {name: load, depends: data, updates: db, command: ran load; cat data >> db}
";

#[track_caller]
fn check_parts_of(project: &Project, data: &str) {
    project.holds(&format!("parts/{data}"), data).holds("parts/x", data).holds("total", data);
}

#[test]
fn directory_and_further_outputs_come_back() {
    let project = with_tasks(PARTS).built();
    project.flo("run --profile small").ran(["split"]);
    check_parts_of(project.lists("parts", ["few", "x"]), "few");
    project.flo("run").ran_nothing();
    check_parts_of(project.lists("parts", ["real", "x"]).trashed([]), "real");
}

#[test]
fn files_of_a_person_stay_in_an_output_directory() {
    for is_early in [true, false] {
        let project = with_tasks(PARTS).built();
        if is_early {
            project.write("parts/notes", "mine");
        }
        project.flo("run --profile small").ran(["split"]);
        assert_eq!(project.has("parts/notes"), is_early);
        project.write("parts/notes", "mine");
        project.flo("run").ran_nothing();
        check_parts_of(project.lists("parts", ["notes", "real", "x"]).trashed([]), "real");
    }
}

#[test]
fn file_of_a_person_that_a_trial_has_written_to_goes_to_the_trash() {
    let project = with_tasks(PARTS).built().with_file("parts/few", "mine, ");
    project.flo("run --profile small").ran(["split"]);
    project.flo("run").ran_nothing();
    project.lists("parts", ["real", "x"]).trashed(["mine, few"]);
}

#[test]
fn results_that_flo_has_not_seen_made_are_spared_too() {
    for accept in ["true", "flo accept"] {
        let project = with_tasks(PARTS).built();
        project.sh(&format!("rm -r .flo; {accept}"));
        project.flo("run --profile small").ran(["split"]);
        check_parts_of(&project, "few");
        project.flo("archive").succeeded();
        check_parts_of(project.trashed([]), "real");
    }
}

#[test]
fn real_output_that_was_edited_comes_back_so() {
    let project = super::study().built();
    project.write("count", "mended");
    project.write("index", "!");
    project.flo("run --profile small").ran(["count", "index", "report"]);
    project.flo("archive").succeeded();
    project.holds("count", "mended").holds("index", "!").trashed([]);
    project.status().of("count").because("output-changed");
}

#[test]
fn output_of_a_trial_that_was_edited_goes_to_the_trash() {
    let project = tried();
    project.write("report", "my remarks");
    project.flo("run").ran_nothing().says("moved `report`");
    project.holds("report", "real+").trashed(["my remarks"]);
}

#[test]
fn task_that_keeps_its_outputs_resumes_only_its_own_work() {
    let project = with_tasks(&format!("{PARTS}    keep: true")).built();
    project.flo("run --profile small").ran(["split"]);
    check_parts_of(project.lists("parts", ["few", "x"]), "few");

    project.write("sample", "other");
    project.replace("flo.yaml", ">> total", ">> total; false");
    project.flo("run --profile small").exited(1);
    project.holds("total", "fewother").replace("flo.yaml", "; false", "");
    project.flo("run").ran_nothing();
    check_parts_of(project.lists("parts", ["real", "x"]), "real");
}

#[test]
fn chain_starts_anew_for_a_trial_and_comes_back_whole() {
    let project = with_tasks(CHAIN).built();
    project.flo("run --profile small").ran(["create", "load"]);
    project.holds("db", "newfew").flo("run").ran_nothing();
    project.holds("db", "newreal").trashed([]);
}

#[test]
fn trial_applies_no_update_to_the_real_file() {
    let project = with_tasks(CHAIN);
    project.flo("run --only db").ran(["create"]);
    project.flo("run --profile small --only load").refused();
    project.flo("run --profile small").ran(["create", "load"]);
    project.flo("run").ran(["load"]);
    project.holds("db", "newreal");
}

#[test]
fn outputs_on_another_file_system_and_behind_links_come_back() {
    let project = with_tasks(
        "
        depends: data
        tasks:
          - {creates: far/file, command: ran far; cat data >> far/file}
          - {creates: through, command: ran through; cat data >> through}
          - {creates: sub/link, command: ran link; ln -s ../$(cat data).txt sub/link}
        ",
    );
    let far = TempDir::new_in("/dev/shm").unwrap();
    project.sh(&format!("ln -s {} far; ln -s far/target through", far.path().display()));
    let project = project.with_file("real.txt", "real").with_file("few.txt", "few").built();
    let all_hold = |text| ["far/file", "far/target", "sub/link"].map(|it| project.holds(it, text));

    project.flo("run --profile small").ran(["far", "through", "link"]);
    all_hold("few");
    project.flo("status").says("3 tasks to put back, and none to run");
    project.flo("run").ran_nothing();
    all_hold("real");
    project.lists("far", ["file", "target"]).trashed([]);
}
