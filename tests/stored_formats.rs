//! What an earlier release has stored opens whole. A fixture is never made again or edited.

use crate::harness::{Project, repository};

#[test]
fn project_in_the_first_formats_is_recovered_and_in_sync() {
    let project = Project::empty();
    let fixture = repository().join("tests/fixtures/formats-1");
    // Not every system can check out that name.
    project.sh(&format!("cp -R '{}'/. .; mv odd-name 'a, \"b\" 100%'", fixture.display()));

    assert!(project.status().of("marker").seconds.is_some());
    project.flo("run marker").ran_nothing().never_warns().says("killed during `killed`");
    project.holds("killed", "good\n").trashed(["older than flo\n", "partial\n"]);
    project.flo("run").ran(["cleaned", "resumed", "killed"]);

    project.write("named", "edited");
    project.status().of("tree").blames("input-changed", ["named"]);
    project.flo("clean -f accepted resumed").succeeded();
    project.lists("resumed", ["notes"]).trashed([
        "older than flo\n",
        "partial\n",
        "by hand\n",
        "1\n",
    ]);
}

#[test]
fn records_of_instances_checks_facts_and_updates_are_in_sync_and_know_their_orphan() {
    let project = Project::empty().with_variable("FLAVOUR", "plain");
    let fixture = repository().join("tests/fixtures/instances-1");
    project.sh(&format!("cp -R '{}'/. .", fixture.display()));

    project.flo("run").ran_nothing().never_warns();
    project.flo("status").says("out/gone");
    project.flo("clean --orphans -f").succeeded();
    project.lists("out", ["kept"]).trashed([]);

    project.replace("flo.yaml", "test -s", "test -f");
    project.flo("run").ran(["check"]);
    project.sh("FLAVOUR=other flo run").ran(["db", "load", "announce"]);
    project.holds("db", "new\n1\n").trashed([]);
}

#[test]
fn trial_that_was_killed_gives_back_the_real_data_and_the_real_results() {
    let project = Project::empty();
    let fixture = repository().join("tests/fixtures/trial-1");
    project.sh(&format!("cp -R '{}'/. .", fixture.display()));

    project.flo("status").warns_once("a swap is in place").says("profile `small`");
    project.status().of("parts").because("set-aside");
    project.flo("run").ran(["load"]).never_warns();
    project.lists("in", ["a"]).holds("in/a", "real\n").holds("killed", "real\n");
    project.lists("parts", ["a", "notes"]).lists("out", ["a/copy"]);
    assert!(!project.has("out/b"));
}

#[test]
fn records_with_params_and_values_are_in_sync_and_give_those() {
    let project = Project::empty();
    let fixture = repository().join("tests/fixtures/values-1");
    project.sh(&format!("cp -R '{}'/. .", fixture.display()));

    project.flo("run").ran_nothing().never_warns();
    project.flo("status rate=1").says("from `0.10` to `1`");
    project.flo("log fit --series").says("1,loss,0.50");
    project.remove("report");
    project.flo("run threads=2").ran(["report"]);
    project.holds("report", "0.50 a,b 00420 -j\n");
}

#[test]
fn archive_in_the_first_format_is_restored_and_in_sync() {
    let project = Project::empty().with_file("key", "secret\n").with_file("later", "newer");
    project.sh("mkdir ../outside/big tree; ln -s ../outside/big data; touch tree/new tree/a.log");
    let fixture = repository().join("tests/fixtures/archive-1.tar.bz2");
    project.sh(&format!("flo archive --restore '{}'", fixture.display()));

    project.holds("../outside/big/in", "1\n").trashed(["", "newer"]);
    project.lists("tree", ["a.log", "link", "tool"]).sh("test -x tree/tool; test -L tree/link");
    assert!(project.status().of("marker").seconds.is_some());
    project.flo("run").ran(["later"]).never_warns();
}
