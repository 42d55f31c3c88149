//! `container`, `executor` and `slurm` in the workflow file, where no engine and no cluster is.

use crate::harness::Project;

fn with_setting(setting: &str) -> Project {
    Project::new(&format!("creates: out\ncommand: ran it; echo made > out\n{setting}"))
}

#[test]
fn a_bad_setting_is_shown_in_its_place() {
    let cases = [
        ("container: [a, b]", "the name of an image"),
        ("container: --privileged", "the name of an image"),
        ("container: env/Dockerfile", "{build: DOCKERFILE}"),
        ("container: {biuld: Dockerfile}", "build"),
        ("executor: pbs", "`local` or `slurm`"),
        ("slurm: short", "a mapping"),
        ("slurm: {p: short}", "long names"),
        ("slurm: {array: 1-9}", "flo has to set itself"),
    ];
    for (setting, words) in cases {
        with_setting(setting).flo("run").refused().says(words).points_at(3, setting);
    }
}

#[test]
fn a_key_that_a_template_mentions_is_only_a_variable() {
    let project = Project::new(
        "
        container: bucket
        slurm: drink
        executor: will
        tasks:
          - creates: out
            command: echo {{container}} {{slurm}} {{executor}} > out
        ",
    );
    project.flo("run").succeeded();
    project.holds("out", "bucket drink will\n");
}

#[test]
fn a_missing_engine_is_named_and_the_last_good_output_stays() {
    let project = with_setting("").built().with_variable("FLO_CONTAINER", "no-such-engine");
    project.replace("flo.yaml", "creates", "container: python:3.12\ncreates");
    project
        .flo("run")
        .refused()
        .says("no-such-engine")
        .points_at(1, "python:3.12")
        .hints("--local");
    project.holds("out", "made\n");
    project.flo("run --local").ran_nothing();
    project.flo("run --local -f").ran(["it"]);
    project.flo("status --local --check").succeeded();
}

#[test]
fn a_task_may_opt_out_of_the_workflows_container() {
    let project = Project::new(
        "
        container: python:3.12
        tasks:
          - {creates: a, container: false, command: ran a; touch a}
          - {creates: b, container: null, command: ran b; touch b}
        ",
    );
    project.with_variable("FLO_CONTAINER", "no-such-engine").flo("run").ran(["a", "b"]);
}

#[test]
fn the_settings_for_the_cluster_cause_no_rerun() {
    let project = with_setting("").built();
    project.replace("flo.yaml", "creates", "executor: slurm\nslurm: {partition: short}\ncreates");
    project.flo("run").had_nothing_to_do();
    project.flo("list out").says("--partition=short");
    project.flo("run -f --executor local").ran(["it"]);
}
