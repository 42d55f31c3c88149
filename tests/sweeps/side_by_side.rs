//! Which trials run at the same time.

use super::training;
use crate::harness::Project;

/// `ran` hears of the start and the end of each trial.
fn apart(settings: &str) -> Project {
    Project::new(&format!(
        "
        tasks:
          - {{creates: data, command: 'ran data; date > data'}}
          - creates: models/{{{{v}}}}
            depends: data
            params: {{v: 0, w: 0}}
            command: 'ran +; gate {{{{v}}}}; date > {{{{creates}}}}; ran -'
            {settings}
        "
    ))
}

fn most_at_once(commands: &[String]) -> i32 {
    let steps = commands.iter().map(|it| i32::from(it == "+") - i32::from(it == "-"));
    let running = steps.scan(0, |running, step| {
        *running += step;
        Some(*running)
    });
    running.max().unwrap()
}

#[test]
fn trials_with_outputs_of_their_own_run_side_by_side_within_the_jobs() {
    let project = apart("");
    let gates = ["a", "b"].map(|name| project.gate(name));
    let sweep = project.start("run -f -j 2 v=[a,b,c,d]");
    drop(gates.map(|gate| gate.reached()));
    let sweep = sweep.finish();
    assert_eq!(most_at_once(&sweep.succeeded().commands), 2);
    assert_eq!(sweep.commands.iter().filter(|it| *it == "data").count(), 1);
    project.lists("models", ["a", "b", "c", "d"]).flo("status v=c --check").succeeded();
}

#[test]
fn trial_overtakes_one_that_must_wait() {
    let project = apart("");
    let gates = ["a", "b"].map(|name| project.gate(name));
    let sweep = project.start("run -j 4 v=[a,b] w=[1,2,3]");
    drop(gates.map(|gate| gate.reached()));
    assert_eq!(most_at_once(&sweep.finish().succeeded().commands), 2);
    project.flo("run v=b w=3").had_nothing_to_do();
}

#[test]
fn cpus_and_locks_hold_across_trials() {
    for settings in ["cpus: 2", "lock: licence"] {
        let sweep = apart(settings).flo("run -j 3 v=[a,b,c]");
        sweep.ran(["data", "+", "-", "+", "-", "+", "-"]);
    }
}

#[test]
fn trials_with_one_output_take_turns() {
    let project = training();
    project.flo("run -j 4 x=[1,3,4,5] --minimize loss").ran(["data", "1", "3", "4", "5"]);
    project.holds("model", "model 3\n");
}
