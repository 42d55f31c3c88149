//! One command at a time may write.

use crate::harness::Project;

const SLOW: &str = "{creates: out, command: ran out; gate out; echo made > out}";

#[test]
fn second_writer_waits_and_names_the_first() {
    for (command, ending) in
        [("run", "No tasks are out of sync"), ("clean -f", "Removed `out`"), ("gc", "Nothing")]
    {
        let project = Project::new(SLOW);
        let gate = project.gate("out");
        let first = project.start("run");
        let waiting = gate.reached();

        let told = project.gate("told");
        let second = project.start_sh(&format!(
            "flo {command} 2>&1 | {{ read -r line; echo $line; gate told; cat; }}"
        ));
        told.reached().release();
        waiting.release();
        first.finish().succeeded();
        second.finish().started([]).says("waiting for `flo run` (process ").says(ending);
    }
}

#[test]
fn readers_do_not_wait() {
    let project = Project::new(SLOW);
    let run = project.run_pausing_at("out", || {
        project.flo("status").succeeded();
        project.flo("log").succeeded().says("|-> ran out");
        project.flo("gc -n").succeeded();
    });
    run.succeeded();
}

#[test]
fn run_started_by_a_task_of_the_same_project_fails_at_once() {
    for start in ["flo run", "env -i \"$(command -v flo)\" run"] {
        let project = Project::new(&format!("creates: out\ncommand: {start}"));
        project.flo("run").exited(1).says("a task of this project started flo");
    }
}

#[test]
fn task_may_run_another_project_and_ask_for_the_status() {
    let project = Project::new(
        "{creates: out, command: flo status && cd inner && flo run && cp made ../out}",
    );
    let project =
        project.with_file("inner/flo.yaml", "{creates: made, command: echo x > made}").built();
    project.holds("out", "x\n");
}

#[test]
fn daemon_that_a_task_left_does_not_hold_the_lock() {
    let project =
        Project::new("{creates: out, command: gate daemon > /dev/null 2>&1 & echo > out}");
    let gate = project.gate("daemon");
    project.flo("run").succeeded();
    let daemon = gate.reached();
    project.flo("run").succeeded().never_says("waiting");
    daemon.release();
}
