//! `cache: true`

use super::{TRAIN, cached, runs, trained};
use crate::harness::Project;

#[test]
fn old_param_brings_back_outputs_values_and_log_without_a_new_run() {
    let project = cached(TRAIN).built();
    project.flo("run x=2").ran(["train", "report"]);
    project.flo("run").ran([]).says("0 ran, 2 reused").never_warns();
    project.holds("model", "data 1\n").holds("report", "of data 1\n");
    project.flo("log train").says("loss: 0.1");
    project.flo("log train --series").says("loss,0.1");
    project.flo("status --json").says(r#""0.1""#);
    project.flo("run").had_nothing_to_do();
    assert_eq!(runs(&project, "").len(), 4);
}

#[test]
fn without_cache_nothing_is_reused() {
    let project = trained();
    project.flo("run x=2").succeeded();
    project.flo("run").ran(["train", "report"]);
}

#[test]
fn force_always_and_clean_execute() {
    let project = cached(TRAIN).built();
    project.flo("run x=2").succeeded();
    project.flo("run -f train").ran(["train"]);
    project.flo("clean -f").succeeded();
    project.flo("run x=2").ran(["train", "report"]);
    project.replace("flo.yaml", "name: train", "name: train\n    always: true");
    project.flo("run train").ran(["train"]);
}

#[test]
fn forgotten_input_variable_and_check_must_be_as_they_were() {
    let project = cached(
        "
        creates: out
        depends: {env: FLAVOUR}
        params: {x: 1}
        command: ran out; echo {{x}} $FLAVOUR $(cat extra) > out",
    );
    let project = project.with_file("extra", "a").built();
    project.flo("run x=2").ran(["out"]);
    project.write("extra", "b");
    project.flo("run").ran(["out"]);
    project.sh("FLAVOUR=new flo run").ran(["out"]);
    project.write("extra", "a");
    project.flo("run").ran([]);
    project.holds("out", "1 a\n");
    project.replace("flo.yaml", "params:", "check: grep -q 1 out\nparams:");
    project.flo("run x=2").exited(1);
}

#[test]
fn directory_comes_back_with_its_programs_links_and_empty_parts_beside_a_persons_file() {
    let project = cached(
        "
        creates: [tree, tool]
        params: {x: 1}
        command: |
          ran tree; mkdir -p tree/empty tree/{{x}}
          echo {{x}} | tee tool tree/{{x}}/run; chmod +x tool tree/{{x}}/run
          touch tree/blank; ln -s {{x}} tree/latest",
    );
    let project = project.built().with_file("tree/notes", "mine");
    project.flo("run x=2").ran(["tree"]);
    project.flo("run").ran([]).never_warns();
    project.lists("tree", ["1/run", "blank", "latest/run", "notes"]).trashed([]);
    project
        .sh("test -x tool -a -x tree/1/run -a -d tree/empty -a -L tree/latest -a ! -x tree/blank");
    project.flo("run").had_nothing_to_do();
}

#[test]
fn edited_output_goes_to_the_trash_and_one_that_is_gone_is_made_again() {
    let project = cached(TRAIN).built();
    project.flo("run x=2").succeeded();
    project.write("model", "by hand");
    project.flo("run train").ran([]);
    project.holds("model", "data 1\n").trashed(["by hand"]);
    project.flo("run train x=2").ran(["train"]).never_warns();
}

#[test]
fn persons_file_in_the_way_of_a_reuse_goes_to_the_trash() {
    let project = cached(
        "
        creates: tree
        params: {x: a}
        command: ran tree; mkdir -p tree; echo made >> tree/{{x}}",
    );
    let project = project.built();
    project.flo("run x=b").succeeded();
    project.write("tree/a", "mine\n");
    project.flo("run").ran([]).says("1 reused");
    project.holds("tree/a", "made\n").trashed(["mine\n"]);
}

#[test]
fn reused_marker_is_the_one_that_its_readers_saw() {
    let project = cached(
        "
        tasks:
          - {creates: loaded, depends: in, command: ran load; touch loaded}
          - {creates: out, depends: loaded, command: ran query; cp in out}",
    );
    let project = project.built().with_file("in", "other");
    project.flo("run").ran(["load", "query"]);
    project.write("in", "data");
    project.flo("run").ran([]);
    project.holds("out", "data").flo("run").had_nothing_to_do();
}

#[test]
fn profile_gets_its_own_results_back_and_never_passes_them_for_real_ones() {
    let project = Project::new(
        "
        cache: true
        profiles: {small: {paths: {in: sample}}}
        tasks:
          - {creates: out, depends: [script, version], command: ran out; sh script > out}",
    );
    let project = project.with_file("in", "real").with_file("sample", "fake");
    let project = project.with_file("script", "cat in").with_file("version", "1");
    project.flo("run --profile small").ran(["out"]);
    project.holds("out", "fake").flo("run").ran(["out"]);
    project.holds("out", "real").flo("run --profile small").ran([]);

    project.flo("runs checkout 2").succeeded();
    project.holds("out", "fake").flo("run").ran([]);
    project.holds("out", "real");
}

#[test]
fn tasks_that_share_an_output_by_updates_always_execute() {
    let project = cached(
        "
        tasks:
          - {creates: db, depends: in, command: ran create; cp in db}
          - {name: add, updates: db, command: ran add; echo more >> db}",
    );
    let project = project.built().with_file("in", "other").built().with_file("in", "data");
    project.flo("run").ran(["create", "add"]);
    project.flo("runs checkout --task db").exited(1).says("`updates`").hints("--to");
}

#[test]
fn run_that_never_saw_a_named_file_is_not_reused_but_one_that_wrote_it_is() {
    let project = cached(
        "
        creates: out
        params: {x: 1}
        command: ran out; date | tee notes; cat in local > out || true",
    );
    let project = project.built();
    project.flo("run x=2").ran(["out"]);
    project.flo("run").ran([]);
    project.write("local", "!");
    project.flo("run x=2").ran(["out"]);
    project.holds("out", "data!");
}

#[test]
fn clean_holds_until_the_task_has_succeeded() {
    let project = cached("creates: a\ncommand: ran a; test ! -e $OUTSIDE/fail && date > a").built();
    project.sh("flo clean -f; touch $OUTSIDE/fail");
    project.flo("run").exited(1);
    project.flo("run").exited(1);
    project.remove("../outside/fail");
    project.flo("run").ran(["a"]);
}
