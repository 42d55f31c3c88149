//! Commands around a run.

use rustix::process::Signal;

use crate::harness::Project;

const HOOKED: &str = "
    hooks: {before: ran before; test ! -e broken, after: ran $FLO_STATUS}
    tasks:
      - {creates: out, depends: in, command: ran task; gate task; grep good in > out}
";

#[test]
fn hooks_run_only_around_work() {
    let project = Project::new(HOOKED).with_file("in", "good");
    project.flo("status").ran_nothing();
    project.flo("run").ran(["before", "task", "success"]);
    project.flo("run").ran_nothing();
    project.write("in", "bad");
    project.flo("run").exited(1).started(["before", "task", "failure"]);
}

#[test]
fn failed_hook_fails_the_run() {
    let project = Project::new(HOOKED).with_file("in", "good").with_file("broken", "");
    project.flo("run -k").exited(1).started(["before", "failure"]).says("`hooks.before` failed");
    project.remove("broken");
    project.replace("flo.yaml", "ran $FLO_STATUS", "exit 9");
    project.flo("run").exited(9).started(["before", "task"]);
    project.flo("run").ran_nothing();
}

#[test]
fn after_hook_is_told_of_an_interrupt() {
    let project = Project::new(HOOKED).with_file("in", "good");
    let (gate, run) = (project.gate("task"), project.start("run"));
    let _waiting = gate.reached();
    run.signal(Signal::INT);
    run.finish().exited(130).started(["before", "task", "interrupted"]);
}
