//! `flo run --json`. The format is kept for ever, so these tests spell it out.

use rustix::process::Signal;
use serde_json::{Value, json};

use crate::harness::{COUNT_THEN_REPORT, Outcome, Project, eventually};

/// All of stdout. What differs from run to run is checked for its form, and replaced by `_`.
#[track_caller]
fn events(outcome: &Outcome) -> Vec<Value> {
    let read = |line| {
        let mut event: Value = serde_json::from_str(line).unwrap_or_else(|_| panic!("{outcome}"));
        let fields = event.as_object_mut().unwrap();
        chrono::DateTime::parse_from_rfc3339(fields.remove("time").unwrap().as_str().unwrap())
            .unwrap();
        for (name, value) in fields.iter_mut() {
            let is_time = name.ends_with("seconds") && value.is_number();
            if is_time || name == "run" && value.is_string() {
                *value = json!("_");
            }
        }
        event
    };
    let events: Vec<_> = outcome.stdout.lines().map(read).collect();
    let exit = json!({"event": "exit", "exit_code": outcome.exit.code()});
    assert_eq!(events.last(), Some(&exit), "{outcome}");
    events
}

#[track_caller]
fn only(kind: &str, outcome: &Outcome) -> Vec<Value> {
    events(outcome).into_iter().filter(|event| event["event"] == kind).collect()
}

/// What a task or a hook has printed.
fn output(outcome: &Outcome, field: &str, name: &str) -> String {
    let pieces = only("output", outcome).into_iter().filter(|event| event[field] == name);
    pieces.map(|event| event["text"].as_str().unwrap().to_owned()).collect()
}

fn summary(counts: Value) -> Value {
    let mut summary = json!({
        "event": "summary", "ran": 0, "reused": 0, "in_sync": 0, "failed": [], "interrupted": [],
        "left": [], "not_reached": 0, "seconds": "_",
    });
    summary.as_object_mut().unwrap().extend(counts.as_object().unwrap().clone());
    summary
}

#[test]
fn a_run_tells_each_step_and_logs_the_usual_text() {
    let project = Project::new("{name: fit, creates: out, command: 'echo loss: 0.5 | tee out'}");
    let outcome = project.flo("run --json --color always");
    let estimate = json!({"min_seconds": 0.0, "max_seconds": 0.0, "unknown_tasks": 1});
    let expected = [
        json!({"event": "plan", "min_tasks": 1, "max_tasks": 1, "estimate": estimate}),
        json!({"event": "task-started", "task": "out", "name": "fit",
               "reasons": [{"kind": "never-run"}], "usual_seconds": null}),
        json!({"event": "attempt-started", "task": "out", "run": "_"}),
        json!({"event": "command", "task": "out", "command": "echo loss: 0.5 | tee out"}),
        json!({"event": "output", "task": "out", "text": "loss: 0.5\n"}),
        json!({"event": "task-ended", "task": "out", "outcome": "ran", "seconds": "_",
               "values": {"loss": 0.5}}),
        summary(json!({"ran": 1})),
        json!({"event": "exit", "exit_code": 0}),
    ];
    assert_eq!(events(&outcome), expected);
    assert_eq!(outcome.stderr, "");
    assert!(outcome.stdout.contains(project.flo("runs --ids").stdout.trim()));
    project.flo("log").says("|-> echo loss").says("1 ran").never_says("event");
}

#[test]
fn nothing_to_do_is_a_summary_however_flo_finds_that_out() {
    let project = Project::new(COUNT_THEN_REPORT).with_file("in", "abc").built();
    for (arguments, in_sync) in [("", 2), ("", 2), ("", 2), ("count", 1)] {
        let events = events(&project.flo(&format!("run --json {arguments}")));
        assert_eq!(events[..events.len() - 1], [summary(json!({"in_sync": in_sync}))]);
    }
}

#[test]
fn a_spared_task_and_a_reused_one_end_in_their_own_ways() {
    let project = Project::new(COUNT_THEN_REPORT).with_file("in", "abc");
    project.replace("flo.yaml", "tasks:", "cache: true\ntasks:");
    project.flo("run").succeeded();
    project.write("in", "xyz");
    let spared = json!({"event": "task-ended", "task": "report", "outcome": "in-sync"});
    assert_eq!(only("task-ended", &project.flo("run --json"))[1], spared);
    project.write("in", "abc");
    let reused = json!({"event": "task-ended", "task": "count", "outcome": "reused", "run": "_", "values": {}});
    assert_eq!(only("task-ended", &project.flo("run --json"))[0], reused);
}

#[test]
fn a_failure_has_its_exit_code_and_its_message_also_on_stderr() {
    let project = Project::new(
        "tasks:\n- {creates: a, command: exit 3}\n- {creates: b, depends: a, command: ':'}",
    );
    let outcome = project.flo("run --json");
    let error = "`a` failed: its command exited with code 3";
    let expected = [
        json!({"event": "task-ended", "task": "a", "outcome": "failed", "error": error, "exit_code": 3}),
        json!({"event": "message", "level": "error", "text": error, "help": null,
               "file": "flo.yaml", "line": 2}),
        summary(json!({"failed": ["a"], "not_reached": 1})),
    ];
    assert_eq!(events(outcome.exited(3))[4..7], expected);
    assert!(outcome.stderr.contains(error));
}

#[test]
fn an_error_before_any_task_is_a_message() {
    for project in [Project::empty(), Project::new("tasks: [")] {
        let events = events(project.flo("run --json").exited(1));
        assert_eq!((events.len(), &events[0]["level"]), (2, &json!("error")));
    }
}

#[test]
fn an_interrupted_run_still_ends_in_order() {
    let project = Project::new("{creates: out, command: gate out}");
    let gate = project.gate("out");
    let run = project.start("run --json");
    let _command = gate.reached();
    run.signal(Signal::TERM);
    let outcome = run.finish();
    assert_eq!(only("task-ended", &outcome)[0]["outcome"], "interrupted");
    assert_eq!(only("summary", outcome.exited(143)), [summary(json!({"interrupted": ["out"]}))]);
}

#[test]
fn a_character_stays_whole_across_pieces_and_other_bytes_are_replaced() {
    let project = Project::new(
        r"
        hooks: {after: printf 'bye\303'}
        tasks:
          - name: a
            command: printf 'gr\303'; gate a; printf '\266\377\000\033[1m\303'
          - {name: b, command: printf other}
        ",
    );
    let gate = project.gate("a");
    let run = project.start("run --json -j2");
    let command = gate.reached();
    assert!(eventually(|| ["\"gr\"", "\"other\""].iter().all(|it| run.printed().contains(it))));
    command.release();

    let outcome = run.finish();
    assert_eq!(output(&outcome, "task", "a"), "grö\u{fffd}\0\x1b[1m\u{fffd}");
    assert_eq!(output(&outcome, "hook", "hooks.after"), "bye\u{fffd}");
}

#[test]
fn a_sweep_tells_of_its_trials_or_of_what_it_has_staged() {
    let project =
        Project::new("{creates: out, params: {n: 1}, command: 'echo loss: {{n}} | tee out'}");
    let outcome = project.flo("run --json n=[2,3] --minimize loss");
    let trial = |event, trial, n| {
        json!({"event": event, "trial": trial, "params": {"n": n}, "outcome": "completed",
               "run": "_", "score": n})
    };
    let started = json!({"event": "trial-started", "trial": 2, "trials": 2, "params": {"n": 3}});
    assert_eq!(only("trial-started", &outcome)[1], started);
    assert_eq!(
        only("trial-ended", &outcome),
        [trial("trial-ended", 1, 2), trial("trial-ended", 2, 3)]
    );
    assert_eq!(only("trial-kept", &outcome), [trial("trial-kept", 1, 2)]);
    assert_eq!(only("summary", &outcome), [summary(json!({"ran": 2}))]);

    let staged = only("staged", &project.flo("run --json --stage n=[4,5]"));
    assert_eq!(staged[0]["runs"].as_array().unwrap().len(), 2);
}

#[test]
fn a_watch_tells_when_it_waits_and_what_has_changed() {
    let project = Project::new("{creates: out, depends: in, command: grep good in > out}");
    project.write("in", "bad");
    let run = project.start("run --json --watch");
    let has_waited = |times| eventually(|| run.printed().matches("\"watching\"").count() == times);
    assert!(has_waited(1));
    project.sh("echo good > new; mv new in");
    assert!(has_waited(2));
    run.signal(Signal::INT);

    let outcome = run.finish();
    let waiting = |code| json!({"event": "watching", "files": 2, "exit_code": code});
    assert_eq!(only("watching", &outcome), [waiting(1), waiting(0)]);
    assert_eq!(only("changed", &outcome), [json!({"event": "changed", "paths": ["in"]})]);
}
