//! `--restart`

use rustix::process::Signal;

use super::each;
use crate::harness::Project;

/// It adds a step to what is there, and fails until there is a file `mended`.
const STEPS: &str = "
    tasks:
      - name: train
        creates: steps
        params: {x: 1}
        command: 'ran train; echo {{x}} {{args[2:]}} >> steps; gate train; test -e $OUTSIDE/mended'
      - {creates: report, depends: steps, command: ran report; cp steps report}
";

fn mend(project: &Project) {
    project.write("../outside/mended", "");
}

#[test]
fn failed_run_goes_on_with_its_params_words_and_partial_outputs() {
    let project = Project::new(STEPS);
    project.flo("run train x=2 -- fast").exited(1);
    project.flo("run --restart 1").exited(1);
    mend(&project);
    project.flo("run --restart 1").ran(["train"]);
    project.holds("steps", &"2 fast\n".repeat(3));
    assert_eq!(each(&project, "status", ""), ["completed", "error", "error"]);
}

#[test]
fn killed_run_goes_on_too() {
    let project = Project::new(STEPS);
    mend(&project);
    let gate = project.gate("train");
    let run = project.start("run x=2");
    let command = gate.reached();
    run.signal(Signal::KILL);
    command.release();
    run.finish();
    project.flo("run --restart 1 report").ran(["train", "report"]);
    project.holds("report", "2\n2\n");
}

#[test]
fn only_a_stopped_run_whose_outputs_are_kept_can_be_restarted() {
    let project = Project::new(STEPS);
    project.flo("run train").exited(1);
    mend(&project);
    project.flo("run train").ran(["train"]);
    project.flo("run --restart 1").exited(2).says("`completed`").hints("--proto");
    project.flo("run --restart 2").refused().says("no partial outputs");
    project.holds("steps", "1\n");
}

#[test]
fn restart_can_wait_in_the_queue() {
    let project = Project::new(STEPS);
    project.flo("run x=2").exited(1);
    project.flo("run --stage --restart 1").ran_nothing();
    let ids = each(&project, "id", "");
    mend(&project);
    project.flo("runs start").ran(["train"]);
    project.holds("steps", "2\n2\n");
    assert_eq!(each(&project, "id", ""), ids);
}

#[test]
fn partial_outputs_of_another_run_are_never_taken() {
    let project = Project::new(STEPS);
    project.flo("run x=2").exited(1);
    project.flo("run x=3").exited(1);
    project.sh("flo runs purge -y $(flo runs --ids --filter x=3)");
    mend(&project);
    project.flo("run --restart 1").warns_once("starts from nothing");
    project.holds("steps", "2\n");
}

#[test]
fn partial_outputs_outlast_a_checkout() {
    let project = Project::new(STEPS);
    mend(&project);
    project.sh("flo run train; rm $OUTSIDE/mended; flo run x=2 || flo runs checkout 2");
    mend(&project);
    project.flo("run --restart 1").never_warns();
    project.holds("steps", "2\n2\n");
}
