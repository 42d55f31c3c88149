//! The order of tasks, alone and in parallel.

use std::fmt::Write;

use crate::harness::{DIAMOND, Gate, Project};

const THREE_AT_GATES: &str = "
    command: ran {{creates}}; gate {{creates}}; echo > {{creates}}
    tasks: [{creates: a}, {creates: b}, {creates: c}]
";

#[test]
fn order_is_by_greatest_distance_then_by_place_in_the_file() {
    let project = Project::new(
        "
        command: ran {{creates}}; echo > {{creates}}
        tasks:
          - {creates: far, depends: [z, near]}
          - {creates: near, depends: a}
          - {creates: z}
          - {creates: also-near, depends: z}
          - {creates: a}
        ",
    );
    let order = ["z", "a", "near", "also-near", "far"];
    assert_eq!(project.status().ids(), order);
    project.flo("run").ran(order);
    project.sh("rm z a near also-near far");
    project.flo("run").ran(order);
}

#[test]
fn tasks_run_one_at_a_time_unless_asked() {
    let project = Project::new(
        "
        command: ['ran {{creates}}', 'echo > {{creates}}', 'ran {{creates}}']
        tasks: [{creates: a}, {creates: b}, {creates: c}]
        ",
    );
    project.flo("run").ran(["a", "a", "b", "b", "c", "c"]);
    project.write("flo.yaml", format!("jobs: 3\n{}", project.read("flo.yaml")));
    project.flo("run -f -j 1").ran(["a", "a", "b", "b", "c", "c"]);
}

#[test]
#[cfg(target_os = "linux")]
fn jobs_auto_counts_only_the_processors_that_flo_may_use() {
    let project = Project::new(
        "
        command: ran {{creates}}; sleep 0.2; echo > {{creates}}; ran {{creates}}
        tasks: [{creates: a}, {creates: b}]
        ",
    );
    let last_allowed = "$(taskset -pc $$ | sed 's/.*[ ,-]//')";
    project.sh(&format!("taskset -c {last_allowed} flo run -j auto")).ran(["a", "a", "b", "b"]);
}

#[test]
fn jobs_in_the_file_runs_tasks_together() {
    let project = Project::new(&format!("    jobs: 3{THREE_AT_GATES}"));
    let gates = ["a", "b", "c"].map(|name| project.gate(name));
    let run = project.start("run");
    drop(gates.map(Gate::reached));
    run.finish().ran_in_any_order(["a", "b", "c"]);
}

#[test]
fn next_task_starts_when_a_slot_is_free_and_no_sooner() {
    let project = Project::new(THREE_AT_GATES);
    let [a, b, c] = ["a", "b", "c"].map(|name| project.gate(name));
    let run = project.start("run -j 2");
    let (a, b) = (a.reached(), b.reached());
    assert!(!project.read("../outside/ran").contains('c'));
    b.release();
    c.reached().release();
    a.release();
    run.finish().ran_in_any_order(["a", "b", "c"]);
}

#[test]
fn parallel_run_gives_the_same_outputs() {
    for jobs in ["4", "auto"] {
        let project = Project::new(DIAMOND).with_file("in", "x");
        let run = project.flo(&format!("run -j {jobs}"));
        run.ran_in_any_order(["top", "left", "right", "bottom", "apart"]);
        assert_eq!(project.read("bottom"), "xx");
        project.flo("run").ran_nothing();
    }
}

#[test]
fn longest_remaining_chain_starts_first() {
    let project = Project::new(
        "
        command: ran {{creates}}; gate {{creates}}; echo > {{creates}}
        tasks:
          - {creates: short}
          - {creates: medium}
          - {creates: head}
          - {creates: tail, depends: head}
        ",
    )
    .built();
    project.write(".flo/duration.csv", "short,20\nmedium,30\nhead,1\ntail,100\n");
    let gates = [project.gate("head"), project.gate("medium")];
    let run = project.start("run -f -j 2");
    let waiting = gates.map(Gate::reached);
    assert!(!project.read("../outside/ran").contains("short"));
    drop(waiting);
    run.finish().ran_in_any_order(["short", "medium", "head", "tail"]);
}

#[test]
fn very_long_chain_is_planned_without_overflowing_the_stack() {
    const LENGTH: usize = 100_000;
    let mut workflow = String::from("command: x\ntasks:\n");
    for link in (1..LENGTH).rev() {
        writeln!(workflow, "- {{creates: t{link}, depends: t{}}}", link - 1).unwrap();
    }
    workflow.push_str("- {creates: t0}");
    let status = Project::new(&workflow).status_with(&format!("--start-at t0 t{}", LENGTH - 1));
    assert!(status.ids().into_iter().eq((0..LENGTH).map(|link| format!("t{link}"))));
}
