//! The real results come back without a rerun.

use rustix::process::Signal;

use super::{check_real_data, check_real_results_come_back, killed, study, tried, with_tasks};
use crate::harness::{Project, eventually};

#[test]
fn trial_leaves_its_outputs_until_the_next_run_without_the_profile() {
    let project = tried();
    project.holds("report", "few+").flo("run --profile small").ran_nothing();
    check_real_data(&project);
    project.flo("run").ran_nothing().says("the real `count`, `report` are back in place");
    check_real_results_come_back(project.trashed([]));
}

#[test]
fn profiles_may_alternate() {
    let project = tried();
    for (profile, report) in [("tiny", "1+"), ("small", "few+"), ("tiny", "1+")] {
        project.flo(&format!("run --profile {profile}")).ran(["count", "report"]);
        project.holds("report", report);
    }
    check_real_results_come_back(project.trashed([]));
}

#[test]
fn trial_may_run_its_tasks_again_and_again() {
    let project = tried();
    project.write("in/one", "more");
    project.replace("flo.yaml", "in/sample", "in/one");
    project.flo("run --profile small").ran(["count", "report"]);
    project.flo("run --profile small -f").ran(["count", "index", "report"]);
    check_real_results_come_back(project.trashed([]));
}

#[test]
fn profile_of_params_alone_spares_the_real_results_too() {
    let project = Project::new(
        "
        profiles: {quick: {params: {epochs: 1}}}
        tasks:
          - creates: model
            params: {epochs: 10}
            command: 'ran train; printf {{epochs}} > model; echo loss: {{epochs}}'
          - {creates: score, depends: model, command: 'ran score; printf {{values.model.loss}} > score'}
        ",
    )
    .built();
    project.flo("run --profile quick").ran(["train", "score"]);
    project.holds("score", "1").flo("log model --series").says(",loss,1").never_says("10");
    project.flo("run").ran_nothing();
    project.holds("model", "10").holds("score", "10").flo("log model --series").says(",loss,10");
}

#[test]
fn task_that_fails_in_a_trial_has_its_real_output_back_at_once() {
    let project = study().built();
    project.write("count.sh", "grep -v few in/all");
    project.flo("run --profile small").exited(1).started(["count"]);
    check_real_data(project.holds("count", "real"));
    project.write("count.sh", "cat in/all");
    check_real_results_come_back(&project);
}

#[test]
fn interrupted_trial_costs_nothing() {
    let project = study().built();
    project.write("../outside/mishap", "gate report");
    let gate = project.gate("report");
    let run = project.start("run --profile small");
    let _command = gate.reached();
    run.signal(Signal::INT);
    run.finish().exited(130);
    check_real_data(&project);
    check_real_results_come_back(&project);
}

#[test]
fn killed_trial_costs_nothing_and_can_go_on() {
    check_real_results_come_back(&killed());

    let project = killed();
    project.flo("run --profile small").ran(["report"]).says("`in/all` is back in place");
    check_real_results_come_back(project.holds("report", "few+"));
}

#[test]
fn any_selection_brings_all_back() {
    let project = study().built();
    project.flo("run --profile small count").ran(["count"]);
    project.holds("report", "real+").flo("run --profile small --only report").ran(["report"]);
    project.flo("run index").ran_nothing();
    project.holds("count", "real").holds("report", "real+");
}

#[test]
fn source_that_was_edited_meanwhile_counts() {
    let project = tried();
    project.write("words", "!");
    project.flo("run").ran(["index", "report"]);
    project.holds("report", "real!").trashed([]);
}

#[test]
fn trial_without_real_results_leaves_nothing_that_could_pass_for_one() {
    let project = study();
    project.flo("run --profile small").ran(["count", "index", "report"]);
    project.flo("run index").ran_nothing().says("removed `count`, `report`");
    assert!(!project.has("count"));
    project.flo("run").ran(["count", "report"]);
    project.holds("report", "real+").trashed([]);
}

#[test]
fn real_result_outlasts_a_path_that_flo_cannot_see() {
    let project =
        with_tasks("tasks: [{creates: out, depends: main.sh, command: sh main.sh > out}]");
    let project = project.with_file("main.sh", "cat dat?").built();
    project.write("main.sh", "cat dat? # edited");
    project.flo("run --profile small").succeeded();
    project.holds("out", "few").flo("run").succeeded();
    project.holds("out", "real");
}

#[test]
fn output_that_only_looks_named_after_the_profile_is_set_aside() {
    let project = Project::new(
        "
        profiles: {small: {paths: {data: sample}, params: {size: small}}}
        params: {size: large}
        tasks: [{creates: 'fit-{{size}}', depends: data, command: 'ran fit; cp data {{creates}}'}]",
    );
    let project = project.with_file("data", "real").with_file("sample", "few");
    project.sh("flo run size=small; flo run --profile small").ran(["fit", "fit"]);
    project.flo("run size=small").ran_nothing();
    project.holds("fit-small", "real");
}

#[test]
fn command_that_asks_for_the_profile_runs_in_a_trial() {
    let project =
        with_tasks("tasks: [{creates: out, command: 'ran it; echo [$FLO_PROFILE] > out'}]");
    project.sh("flo run; flo run --profile small").ran(["it", "it"]);
    project.holds("out", "[small]\n").flo("run").ran_nothing();
    project.holds("out", "[]\n");
}

#[test]
fn results_that_came_from_a_side_effect_stay_and_later_side_effects_do_not() {
    let project = with_tasks(
        "
        tasks:
          - {creates: loaded, depends: data, command: ran load; touch loaded}
          - {name: index, depends: loaded, command: ran index}
          - {creates: model, depends: [loaded, index], command: ran fit; cp data model}
        ",
    );
    project.sh("flo run; flo run --profile small");
    project.flo("run").ran(["load", "index"]);
    project.holds("model", "real").flo("run --profile small loaded").ran(["load"]);
    project.flo("run").ran(["load", "index", "fit"]);
}

#[test]
fn copy_that_a_task_has_made_of_an_original_goes_with_the_trial() {
    let project = Project::new(
        "{profiles: {small: {paths: {in/all: sample}}}, tasks: [{creates: out, depends: in, command: cp -R in out}]}",
    );
    let project = project.with_file("in/all", "real").with_file("sample", "few");
    project.sh("flo run --profile small; flo run");
    project.lists("out", ["all"]).holds("out/all", "real");
}

#[test]
fn gc_spares_an_edit_that_it_finds_in_place_of_the_real_data() {
    let project = killed().with_file("in/all", "newer");
    project.flo("gc").succeeded();
    check_real_data(&project);
    assert!(project.contents_of(".flo/trash").contains(&"newer".to_owned()));
}

#[test]
fn task_that_may_see_the_profile_unawares_makes_no_real_result() {
    let project = with_tasks(
        "
        tasks:
          - {creates: hard-coded, depends: read.sh, command: ran read; sh read.sh > hard-coded}
          - {creates: which, depends: ask.sh, command: ran ask; sh ask.sh > which}
          - {creates: linked, depends: link, command: ran link; cp link linked}
        ",
    );
    project.sh(
        "echo 'cat data' > read.sh; echo 'printf \"[$FLO_PROFILE]\"' > ask.sh; ln -s data link",
    );
    project.flo("run --profile small").ran(["read", "ask", "link"]);
    project.holds("hard-coded", "few").holds("which", "[small]").holds("linked", "few");
    project.flo("run").ran(["read", "ask", "link"]);
    project.holds("hard-coded", "real").holds("which", "[]");

    project.flo("run --profile small").ran(["link"]);
    project.flo("run").ran_nothing();
}

#[test]
fn output_that_is_named_after_the_profile_stays() {
    let project = with_tasks(
        "tasks: [{creates: 'out-{{profile}}', depends: data, command: 'ran out; cp data {{creates}}'}]",
    );
    project.flo("run --profile small").ran(["out"]);
    project.flo("run").ran(["out"]);
    project
        .holds("out-small", "few")
        .holds("out-", "real")
        .flo("run --profile small")
        .ran_nothing();
}

#[test]
fn side_effects_are_made_again() {
    let project = with_tasks(
        "
        tasks:
          - {creates: loaded, depends: data, command: ran load; touch loaded}
          - {name: mail, depends: data, command: ran mail; ! grep few data}
          - {creates: hits, depends: data, command: ran grep; grep real data > hits || true}
          - {name: idle, command: ran idle}
        ",
    )
    .built();
    project.flo("run --profile small -k").exited(1).started(["load", "mail", "grep"]);
    project.status().of("mail").because("after-trial");
    project.flo("run").ran(["load", "mail"]).says("a profile has replaced its side effect");
    project.flo("run").ran_nothing();
}

#[test]
fn real_logs_and_durations_outlast_a_trial() {
    let project =
        with_tasks("tasks: [{creates: out, depends: data, command: tee out < data}]").built();
    let durations = project.read(".flo/duration.csv");
    project.flo("run --profile small").succeeded();
    project.flo("log out").says("few");
    project.flo("run").succeeded();
    project.holds(".flo/duration.csv", &durations).flo("log out").says("real");
}

#[test]
fn real_files_are_neither_copied_nor_read_again() {
    let project = study().built();
    assert!(eventually(|| project.flo("-v run").stderr.contains("is_sealed=true")));
    let inodes = || project.sh("ls -i in/all count report").stdout;
    let before = inodes();
    project.flo("run --profile tiny").succeeded();
    project.flo("-vv status").never_says("hashing");
    project
        .flo("-vv run")
        .never_says("hashing path=in/all")
        .never_says("size=4")
        .never_says("size=5");
    assert_eq!(inodes(), before);
}
