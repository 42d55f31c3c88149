//! `flo status` with the words of a sweep.

use serde_json::json;

use super::{json, training};
use crate::harness::Project;

#[test]
fn status_lists_the_trials_and_runs_nothing() {
    let project = training();
    let status = project.flo("status x=[1,2] --check");
    status.exited(1).started([]).says("Trial 1: x=1 (2 tasks)").says("Trial 2: x=2 (1 task)");
    status.says("3 tasks to run, with no recorded time yet");
    project.flo("run x=[1,2]").succeeded();
    project.flo("status x=[1,2] --check").succeeded().says("Trial 1: x=1 (done)");
}

#[test]
fn status_tells_which_trials_of_a_search_are_not_known_yet() {
    let project = training();
    project.flo("status x=uniform[1:99]").says("Trials 1 to 20: drawn at the start");
    let status =
        json(&project, "status --json x=uniform[1:99] --seed 1 --max-trials 4 --minimize loss");
    assert_eq!([&status["method"], &status["trials"][3]["params"]], [&json!("tpe"), &json!(null)]);
    let first = format!("{}", status["trials"][0]["params"]["x"]);
    project.flo("run x=uniform[1:99] --seed 1 --max-trials 1").ran(["data", &first]);
}

#[test]
fn time_of_a_sweep_follows_from_that_of_its_task_and_the_jobs() {
    let project =
        Project::new("creates: m{{v}}\nparams: {v: 0}\ncommand: date > {{creates}}").built();
    let once = project.status().of("m0").seconds.unwrap();
    for (jobs, rounds) in [(1, 4.0), (2, 2.0), (4, 1.0)] {
        let status = json(&project, &format!("status --json v=range[1:4] -j {jobs}"));
        let trial =
            json!({"params": {"v": 4}, "state": "out-of-sync", "tasks": 1, "seconds": once});
        assert_eq!(status["trials"][3], trial);
        let seconds = status["estimate"]["max_seconds"].as_f64().unwrap();
        assert!((seconds - rounds * once).abs() < 1e-6, "{status}");
    }
}
