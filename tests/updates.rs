//! Tasks that change another's output in place.

use crate::harness::{Project, State};

const CHAIN: &str = "
    tasks:
      - {creates: report, depends: db, command: ran report; cp db report}
      - {creates: db, command: ran create; echo a > db}
      - {name: b, updates: db, depends: b.in, command: 'ran b; cat b.in >> {{updates}}'}
      - {name: c, updates: db, depends: c.in, command: ran c; cat c.in >> db; grep -qv bad c.in}";

fn chain(more: &str) -> Project {
    Project::new(&format!("{CHAIN}{more}")).with_file("b.in", "b\n").with_file("c.in", "c\n")
}

#[test]
fn chain_runs_in_turn_before_its_readers_and_settles() {
    let project = chain("");
    project.flo("run -j 4").ran(["create", "b", "c", "report"]).never_warns();
    project.holds("report", "a\nb\nc\n").flo("run").ran_nothing();
}

#[test]
fn changed_updater_reruns_the_chain_from_its_creator() {
    let project = chain("").built();
    project.write("c.in", "C\n");
    project.status().of("db").is(State::OutOfSync).because("update-changed");
    project.flo("run").ran(["create", "b", "c", "report"]);
    project.holds("report", "a\nb\nC\n").trashed([]);
}

#[test]
fn new_last_updater_runs_alone_and_a_removed_one_takes_its_update_along() {
    let project = chain("").built();
    let more = "\n      - {name: d, updates: db, command: ran d; echo d >> db}";
    project.write("flo.yaml", chain(more).read("flo.yaml"));
    project.flo("run").ran(["d", "report"]);
    project.write("flo.yaml", chain("").read("flo.yaml"));
    project.flo("run").ran(["create", "b", "c", "report"]);
    project.holds("report", "a\nb\nc\n");
}

#[test]
fn failed_updater_is_not_rolled_back_nor_applied_twice() {
    let project = chain("").with_file("c.in", "bad\n");
    project.flo("run").exited(1).started(["create", "b", "c"]);
    project.holds("db", "a\nb\nbad\n").write("c.in", "c\n");
    project.flo("run").ran(["create", "b", "c", "report"]);
    project.holds("report", "a\nb\nc\n");
}

#[test]
fn updater_cannot_run_again_without_those_before_it() {
    let project = chain("").built();
    project.flo("run -f --only c").refused().says("`c` cannot update `db`").points_at(5, "updates");
    project.holds("db", "a\nb\nc\n");
}

#[test]
fn accepted_updater_keeps_its_place_in_the_chain() {
    let project = chain("").built();
    project.replace("flo.yaml", "ran b;", "ran b ;");
    project.flo("accept --only b").succeeded();
    project.flo("run").ran_nothing();

    project.sh("rm -r .flo; flo accept");
    project.flo("run").ran_nothing();
    project.write("c.in", "C\n");
    project.flo("run").ran(["create", "b", "c", "report"]);
    project.holds("db", "a\nb\nC\n");
}

#[test]
fn updater_that_needs_a_reader_is_told_what_to_do() {
    let project = chain("\n      - {name: d, updates: db, depends: report, command: x}");
    project.flo("run").refused().points_at(2, "depends: db").hints("`updates` of `report`");
}

#[test]
fn only_an_output_of_another_task_can_be_updated() {
    let project = Project::new("{name: t, updates: db, command: ran t}").with_file("db", "");
    project.flo("run").refused().says("no other task creates").points_at(1, "updates");
}

#[test]
fn new_check_of_a_member_reruns_no_chain() {
    let project = chain("").built();
    project.replace("flo.yaml", "{name: b,", "{name: b, check: ran check-b,");
    project.flo("run").ran(["check-b"]);
    project.replace("flo.yaml", "{creates: db,", "{creates: db, check: ran check-db,");
    project.flo("run").ran(["check-db"]);
    project.holds("db", "a\nb\nc\n").flo("run").ran_nothing();
}
