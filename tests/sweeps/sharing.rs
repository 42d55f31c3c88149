//! Work that trials share is done once.

use super::{column, echoing, training, training_with};
use crate::harness::Project;

#[test]
fn force_and_always_do_not_repeat_shared_work() {
    let project = training().built();
    project.flo("run -f x=[1,2]").ran(["data", "1", "2"]);
    project.replace("flo.yaml", "creates: data,", "creates: data, always: true,");
    project.flo("run x=[3,4]").ran(["data", "3", "4"]);
}

#[test]
fn work_that_some_trials_share_comes_back_for_them() {
    let project = Project::new(
        "
        tasks:
          - {creates: prepared, params: {a: 1}, command: 'ran a{{a}}; echo {{a}} > prepared'}
          - {creates: 'm{{b}}', depends: prepared, params: {b: 1}, command: 'ran $(cat prepared)-{{b}}; date > {{creates}}'}
        ",
    );
    for force in ["", "-f"] {
        let sweep = project.flo(&format!("run b=[1,2] a=[1,2] {force}"));
        sweep.ran(["a1", "1-1", "a2", "2-1", "1-2", "2-2"]);
    }
}

#[test]
fn trials_that_differ_in_nothing_that_counts_run_only_by_force() {
    let project = echoing("{affects-output: false}");
    project.flo("run v=[1,2]").ran(["1"]).says("v=2 is in sync");
    project.flo("run v=[1,2] --force").ran(["1", "2"]);
}

#[test]
fn cache_spares_the_trials_that_have_run_before() {
    let project = training_with("cache: true\n");
    project.flo("run x=[1,2]").ran(["data", "1", "2"]);
    project.flo("run x=[1,2,3,4] --maximize loss").ran(["3", "4"]);
    project.holds("model", "model 1\n");
}

#[test]
fn trials_can_start_from_earlier_runs() {
    let project = training().built();
    project.write("raw", "other\n");
    project.flo("run y=5").ran(["data", "1"]);
    let sweep = project.flo("run train x=[2,3] --proto 1 --use data=2");
    assert_eq!(column(&sweep.ran(["2", "3"]).stdout, "y"), ["5", "5"]);
    project.holds("data", "raw\n").flo("run x=[2,3] --restart 1").exited(2);
}

#[test]
fn staged_sweep_is_a_run_for_each_trial() {
    let project = training();
    project.flo("run --stage x=[1,100]").exited(2);
    project.flo("run --stage x=[1,2] --minimize loss").exited(2);
    project.flo("run --stage x=[2,3]").ran_nothing();
    project.flo("runs start").ran(["data", "2", "3"]);
}

#[test]
fn hooks_stand_around_the_whole_sweep() {
    let project = training_with("hooks: {before: ran before, after: ran $FLO_STATUS}\n");
    project.flo("run x=[1,2]").ran(["before", "data", "1", "2", "success"]);
    project.flo("run x=[1,2]").ran_nothing();
    project.replace("flo.yaml", "ran before", "exit 5");
    project.flo("run x=[3,4]").exited(5).started(["failure"]);
}

#[test]
fn hooks_that_use_a_swept_param_stand_around_each_trial() {
    let project = Project::new(
        "
        params: {v: 0}
        hooks: {before: 'ran up{{v}}', after: ran down}
        tasks:
          - {creates: 'm{{v}}', command: 'ran {{v}}; date > {{creates}}'}
        ",
    );
    project.flo("run -j 2 v=[1,2]").ran(["up1", "1", "down", "up2", "2", "down"]);
}
