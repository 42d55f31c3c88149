//! The same command goes on with a sweep.

use rustix::process::Signal;

use super::{column, training};
use crate::harness::{Outcome, Project, repository};

const SWEEP: &str = "run x=[3,4,5,6] --minimize loss";

fn stop_at(project: &Project, arguments: &str, gate: &str, signal: Signal) -> Outcome {
    let gate = project.gate(gate);
    let sweep = project.start(arguments);
    let _command = gate.reached();
    sweep.signal(signal);
    sweep.finish()
}

#[test]
fn ctrl_c_stops_the_sweep_and_the_same_command_resumes_it() {
    let project = training();
    let stopped = stop_at(&project, SWEEP, "5", Signal::INT);
    stopped.exited(130).started(["data", "3", "4", "5"]).says("the same command goes on");
    let sweep = project.flo(SWEEP);
    sweep.ran(["5", "6"]).says("2 trials completed, 2 done before");
    assert_eq!(column(&sweep.stdout, "x"), ["3", "4", "5", "6"]);
    project.holds("model", "model 3\n").flo(SWEEP).ran_nothing();
    project.flo(&format!("{SWEEP} --force")).ran(["data", "3", "4", "5", "6"]);
}

#[test]
fn killed_sweep_resumes() {
    let project = training();
    stop_at(&project, SWEEP, "5", Signal::KILL);
    project.flo(SWEEP).ran(["5", "6"]);
    project.holds("model", "model 3\n");
}

#[test]
fn result_is_not_taken_once_its_script_data_or_command_has_changed() {
    let (project, sweep) = (training(), "run x=[3,4]");
    project.flo(sweep).succeeded();
    project.write("script", "2\n");
    project.flo(sweep).ran(["3", "4"]);
    project.write("raw", "other\n");
    project.flo(sweep).ran(["data", "3", "4"]);
    project.replace("flo.yaml", "echo model", "echo new model");
    project.flo(sweep).ran(["3", "4"]);
    project.sh("flo clean -f train; flo run x=9");
    project.flo(sweep).ran(["3", "4"]);
}

#[test]
fn deleted_run_and_new_row_are_all_that_runs() {
    let project = training().with_file("t.csv", "x\n1\n2\n3\n");
    project.flo("run @t.csv").succeeded();
    project.sh("echo y | flo runs rm --filter 'x = 2'; echo 4 >> t.csv");
    project.flo("run @t.csv").ran(["2", "4"]);
}

#[test]
fn trials_that_pass_values_on_and_have_no_files_resume() {
    let project = Project::new(
        "
        tasks:
          - {name: fit, params: {x: 1}, command: 'ran {{x}}; gate {{x}}; echo size: {{x}}'}
          - {name: score, depends: fit, command: 'echo loss: {{values.fit.size}}'}
        ",
    );
    stop_at(&project, SWEEP, "5", Signal::TERM).started(["3", "4", "5"]);
    project.flo(SWEEP).ran(["5", "6"]).says("The least `loss` is 3");
}

#[test]
fn search_without_a_seed_resumes_and_is_drawn_anew_once_it_has_ended() {
    for flags in ["", "--minimize loss"] {
        let project = Project::new(
            r#"
            creates: model
            params: {v: 0}
            command: 'ran {{v}}; gate $(grep -c . "$OUTSIDE/ran"); echo loss: {{v}} | tee model'
            "#,
        );
        let search = format!("run v=uniform[0:1] --max-trials 6 {flags}");
        let before = stop_at(&project, &search, "5", Signal::INT).commands;
        let resumed = project.flo(&search);
        assert_eq!((resumed.succeeded().commands.len(), &resumed.commands[0]), (2, &before[4]));
        assert!(before.iter().all(|value| column(&resumed.stdout, "v").contains(&&**value)));
        project.flo(&search).succeeded().never_says("done before");
    }
}

#[test]
fn sweep_in_the_first_format_resumes() {
    let project = Project::empty();
    let fixture = repository().join("tests/fixtures/sweep-1");
    project.sh(&format!("cp -R '{}'/. .", fixture.display()));
    let sweep = project.flo("run x=[1,2,3] --minimize loss");
    sweep.ran(["3"]).never_warns();
    project
        .holds("model", "1\n")
        .sh(r#"for file in .flo/sweeps/*; do echo '{"flo-sweep":2}' > $file; done"#);
    project.flo("run x=[1,2,3] --minimize loss").refused().says("a newer flo");
}

#[test]
fn always_holds_for_a_sweep_that_has_ended_and_not_for_one_that_goes_on() {
    let project = training();
    project.replace("flo.yaml", "name: train", "name: train\n    always: true");
    stop_at(&project, SWEEP, "5", Signal::INT);
    project.flo(SWEEP).ran(["5", "6"]);
    project.flo(SWEEP).ran(["3", "4", "5", "6"]);
}
