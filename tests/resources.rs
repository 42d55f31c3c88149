//! `cpus`, `memory`, `gpus` and `lock` in a parallel run.

use crate::harness::{Gate, Project};

/// `a` and `b` have the setting, and `free` has none.
fn competing(setting: &str) -> Project {
    Project::new(&format!(
        "
        command: ran {{{{name}}}}$CUDA_VISIBLE_DEVICES; gate {{{{name}}}}; ran end
        tasks: [{{name: a, {setting}}}, {{name: b, {setting}}}, {{name: free}}]
        "
    ))
}

#[test]
fn holders_of_a_lock_take_turns_while_others_run() {
    let project = competing("lock: db");
    let [a, free] = ["a", "free"].map(|name| project.gate(name));
    let run = project.start("run -j 3");
    let waiting = [a, free].map(Gate::reached);
    assert!(!project.read("../outside/ran").contains('b'));
    drop(waiting);
    run.finish().succeeded();
}

#[test]
fn task_that_fills_the_machine_or_needs_more_runs_alone() {
    for setting in ["cpus: 3", "cpus: 64", "memory: 1000T", "gpus: 1"] {
        let project = competing(setting).with_variable("CUDA_VISIBLE_DEVICES", "");
        project.flo("run -j 3").ran(["a", "end", "b", "end", "free", "end"]);
    }
}

#[test]
fn each_task_gets_gpus_of_its_own() {
    let project = competing("gpus: 1").with_variable("CUDA_VISIBLE_DEVICES", "4,7");
    let gates = ["a", "b"].map(|name| project.gate(name));
    let run = project.start("run -j 2 a b");
    drop(gates.map(Gate::reached));
    run.finish().ran_in_any_order(["a4", "b7", "end", "end"]);
}

#[test]
fn estimate_heeds_locks() {
    let project = competing("lock: db").with_file(".flo/duration.csv", "a,10\nb,10\nfree,10\n");
    assert_eq!(project.status_with("-j 3").estimate.max_seconds, 20.0);
}
