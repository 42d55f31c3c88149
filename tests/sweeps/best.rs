//! What a sweep leaves in place.

use super::{column, json, training, training_with};
use crate::harness::Project;

#[test]
fn best_trial_comes_back_without_running_again() {
    let project = training();
    let sweep = project.flo("run x=[1,3,4] --minimize loss");
    sweep.ran(["data", "1", "3", "4"]).never_warns().says("The least `loss` is 0, in trial 2, x=3");
    assert_eq!(column(&sweep.stdout, "x"), ["3", "4", "1"]);
    sweep.says("To keep this result").says("default: 3");
    project.holds("model", "model 3\n").flo("run x=3").had_nothing_to_do();
    assert_eq!(json(&project, "runs --json --task train").as_array().unwrap().len(), 3);

    project.flo("run x=[2,7,4] --maximize train.loss").ran(["2", "7", "4"]);
    project.holds("model", "model 7\n");
}

#[test]
fn every_task_of_the_best_trial_comes_back() {
    let project = Project::new(
        "
        params: {n: 1}
        tasks:
          - {creates: parts, command: 'ran split; mkdir parts; for i in $(seq {{n}}); do echo {{n}} > parts/$i; done'}
          - {foreach: 'parts/*', creates: 'out/{{item|basename}}', command: 'cp {{item}} {{creates}}'}
          - {name: add, creates: sum, depends: 'out/*', command: 'cat {{depends}} > sum; echo size: {{n}}'}
          - {creates: report, depends: sum, command: 'echo {{values.add.size}} > report'}
        ",
    );
    project.flo("run n=[3,1] --maximize size").ran(["split", "split"]);
    project.lists("parts", ["1", "2", "3"]).holds("sum", "3\n3\n3\n").holds("report", "3\n");
    project.flo("run n=3").had_nothing_to_do();
}

#[test]
fn side_effect_is_not_passed_off_as_that_of_the_best_trial() {
    let project = Project::new(
        "
        params: {n: 1}
        tasks:
          - {creates: loaded, command: 'ran load{{n}}; touch loaded'}
          - {creates: fit, depends: loaded, command: 'echo {{n}} > fit; echo loss: {{n}}'}
        ",
    );
    let sweep = project.flo("run n=[1,2] --minimize loss");
    sweep.ran(["load1", "load2"]).warns_once("cannot bring a side effect back");
    project.holds("fit", "1\n").flo("run n=1").ran(["load1"]);
}

#[test]
fn outputs_of_the_latest_sweep_are_exempt_from_the_cap() {
    let project = training_with("store_size: 0\n");
    project.flo("run x=9").succeeded();
    project.flo("run x=[3,4,5] --minimize loss").succeeded();
    project.holds("model", "model 3\n").flo("gc").succeeded();
    for x in [9, 4, 5] {
        let cat = project.flo(&format!("runs cat --task train --filter x={x} 1 model"));
        assert_eq!(cat.succeeded().stdout, format!("model {x}\n"));
    }
}

#[test]
fn objective_that_no_trial_has_is_an_error() {
    let sweep = training().flo("run x=[1,2] --minimize los");
    sweep.exited(1).says("trial 1 has no value `los`").hints("did you mean `loss`");
}

#[test]
fn trial_whose_value_is_not_a_number_is_never_the_best() {
    let project =
        Project::new("creates: m\nparams: {v: 0}\ncommand: 'echo {{v}} > m; echo loss: {{v}}'");
    project.flo("run v=[nan,2,1e1] --minimize loss").succeeded().warns_once("trial 1");
    project.holds("m", "2\n");
}

#[test]
fn sweep_with_a_profile_leaves_the_real_results_alone() {
    let project = training_with("profiles: {small: {paths: {raw: sample}}}\n").built();
    project.write("sample", "sample\n");
    let sweep = "run x=[3,4] --minimize loss --profile small";
    project.flo(sweep).ran(["data", "3", "4"]).never_warns();
    project.holds("model", "model 3\n").holds("data", "sample\n").holds("raw", "raw\n");
    project.flo("run x=4 --profile small").ran(["4"]);
    project.flo(sweep).ran_nothing();
    project.holds("model", "model 3\n").flo("run").ran_nothing();
    project.holds("model", "model 1\n").holds("data", "raw\n").trashed([]);
}

#[test]
fn task_without_outputs_is_not_in_sync_with_the_best_trial_after_another() {
    let project = Project::new("name: fit\nparams: {v: 0}\ncommand: 'ran {{v}}; echo loss: {{v}}'");
    project.flo("run v=[1,2] --minimize loss").never_warns().says("in trial 1");
    project.flo("run v=1").ran(["1"]);
}

const CHAIN: &str = "
    tasks:
      - {name: prepare, creates: data, params: {a: 0}, command: 'echo {{a}} > data'}
      - creates: model
        depends: data
        params: {x: 0}
        keep: true
        command: 'ran {{x}}; echo {{x}} > model; echo loss: {{x}}'
      - {creates: report, depends: [data, model], command: cat data model > report}
";

#[test]
fn tasks_that_all_trials_shared_come_back_too_after_a_new_row() {
    let project = Project::new(CHAIN).with_file("t.csv", "a,x\n1,1\n");
    project.flo("run @t.csv --minimize loss").ran(["1"]);
    project.write("t.csv", "a,x\n1,1\n2,2\n");
    project.flo("run @t.csv --minimize loss").ran(["2"]).never_warns();
    project.holds("data", "1\n").holds("model", "1\n").holds("report", "1\n1\n");
}

#[test]
fn lines_that_keep_the_result_have_the_params_that_all_trials_share() {
    Project::new(CHAIN).flo("run a=5 x=[1,2] --minimize loss").says("a: 5").says("x: 1");
}
