//! `flo runs checkout`

use super::trained;
use crate::harness::Project;

#[test]
fn outputs_come_back_with_their_record_and_the_displaced_can_return() {
    let project = trained();
    project.flo("run x=2").succeeded();
    project.flo("runs checkout --task train 2").succeeded().never_says("goes back");
    project.holds("model", "data 1\n").flo("run").ran(["report"]);

    let keeping = "    # in the task `train`\n    params:\n      x: 2";
    assert!(project.flo("runs checkout --task train 1").stdout.contains(keeping));
    project.flo("runs checkout --task train 1").says("already");
    project.replace("flo.yaml", "x: 1", "x: 2");
    project.holds("model", "data 2\n").flo("run train").ran_nothing();
}

#[test]
fn result_of_other_inputs_is_out_of_sync_for_that_reason() {
    let project = trained().with_file("in", "newer").built();
    project.flo("runs checkout --task train 2").succeeded();
    project.holds("model", "data 1\n").status().of("model").blames("input-changed", ["in"]);
}

#[test]
fn edit_by_hand_goes_to_the_trash() {
    let project = trained();
    project.sh("flo run x=2; printf mine > model");
    project.flo("runs checkout --task train 2").says("to the trash");
    project.holds("model", "data 1\n").trashed(["mine"]);
}

#[test]
fn outputs_that_are_named_after_a_param_are_found_though_its_default_has_changed() {
    let project = Project::new(
        "{creates: 'm/{{x}}', depends: in, params: {x: 1}, command: 'cp in {{creates}}'}",
    );
    let project = project.with_file("in", "old").built().with_file("in", "new").built();
    project.replace("flo.yaml", "x: 1", "x: 2");
    project.flo("runs checkout 2").succeeded().says("x: 1");
    project.holds("m/1", "old");
}

#[test]
fn copies_go_to_a_directory_and_overwrite_nothing() {
    let project = trained();
    project.flo("run x=2").succeeded();
    project.flo("runs checkout --task train 2 --to old").says("Copied 1 file");
    project.holds("old/model", "data 1\n").holds("model", "data 2\n");
    project.flo("runs checkout --task train 1 --to old").exited(1).says("in the way");
    project.holds("old/model", "data 1\n").flo("run x=2").had_nothing_to_do();
}

#[test]
fn what_cannot_come_back_is_refused_before_anything_moves() {
    let project = trained();
    project.sh("rm model; flo run x=2");
    project.flo("runs checkout --task train 2").exited(1).says("`model`").says("no longer kept");
    project.holds("model", "data 2\n").flo("run x=2").had_nothing_to_do();

    project.replace("flo.yaml", "creates: report", "creates: paper");
    project.flo("runs checkout --task report 2").exited(1).says("no task").hints("--to");
    project.flo("run x=2").exited(1);
    project.flo("runs checkout").exited(1).says("status is `error`");
}

#[test]
fn lines_that_keep_a_result_have_the_params_upstream() {
    let project = trained();
    project.sh("flo run x=2; flo run");
    project.flo("runs checkout --task report 2").says("# in the task `train`").says("x: 2");
}

#[test]
fn private_file_comes_back_private_and_what_is_not_hashed_is_missed_aloud() {
    let project = Project::new(
        "
        creates: [key, clone]
        params: {x: 1}
        command: umask 077; mkdir -p clone/.git; echo {{x}} | tee key clone/a clone/.git/HEAD",
    );
    project.sh("flo run; flo runs mark; flo run x=2");
    project.flo("runs checkout 2").warns_once("`clone/.git`");
    project.holds("key", "1\n").sh("ls -l key").says("-rw-------");
}

#[test]
fn real_result_is_found_while_a_trial_has_set_it_aside() {
    let project = trained().with_file("sample", "few");
    project.write("flo.yaml", project.read("flo.yaml") + "profiles: {p: {paths: {in: sample}}}");
    project.flo("run train --profile p").ran(["train"]);
    project.flo("runs cat --task train 2 model").says("data 1");
    project.flo("runs mark --task train 2").never_warns();
}
