//! Inputs that are not files.

use crate::harness::Project;

fn depending_on(input: &str) -> Project {
    Project::new(&format!(
        "tasks:\n- {{creates: first, command: ran first; echo > first}}\n\
         - {{creates: out, depends: [{input}], command: ran out; echo > out}}"
    ))
}

#[test]
fn variable_counts_by_its_hash_and_unset_is_not_empty() {
    let project = depending_on("{env: REGION}").built();
    project.sh("REGION= flo run").ran(["out"]);
    project.sh("REGION=north-secret flo run; REGION=north-secret flo run").ran(["out"]);
    assert!(!project.try_sh("grep -r north-secret .flo").exit.success());
    project.status().of("out").blames("input-changed", ["env:REGION"]);
}

#[test]
fn probe_counts_by_its_standard_output() {
    let project = depending_on("{probe: 'cat $OUTSIDE/table; echo $$ >&2'}")
        .with_file("../outside/table", "1")
        .built();
    project.flo("run").ran_nothing();
    project.write("../outside/table", "2");
    project.status().of("out").because("input-changed");
    project.flo("run").ran(["out"]);
}

#[test]
fn probe_is_asked_after_what_its_task_needs_and_shared_only_then() {
    let project = Project::new(
        "
        command: ran {{name}}
        probe: &probe {probe: 'ran probe; cat $OUTSIDE/table'}
        tasks:
          - {name: early, depends: [*probe]}
          - {name: load, depends: in, command: ran load; cp in $OUTSIDE/table; echo > loaded, creates: loaded}
          - {name: late, depends: [loaded, *probe]}
          - {name: twin, depends: [loaded, *probe]}
        ",
    );
    let project = project.with_file("in", "1").with_file("../outside/table", "1");
    project.flo("run").ran(["probe", "early", "load", "probe", "late", "twin"]);
    project.flo("run").ran(["probe"]);
    project.write("in", "2");
    project.flo("run").ran(["probe", "load", "probe", "late", "twin"]);
}

#[test]
fn failing_probe_stops_the_run_or_with_keep_going_its_task() {
    let project = depending_on("{probe: 'echo no such table >&2; exit 3'}");
    project
        .flo("run")
        .refused()
        .says("exited with code 3")
        .points_at(3, "probe")
        .hints("no such table");
    project.flo("status").succeeded().warns_once("probe");
    project.flo("run -k").exited(1).started(["first"]);
}

#[test]
fn probe_is_held_to_the_timeout() {
    let project =
        Project::new("{name: t, timeout: 0.1, depends: {probe: sleep 100}, command: ran t}");
    project.flo("run").refused().says("timed out");
}

#[test]
fn tool_is_asked_once_and_a_new_answer_reruns() {
    let project = Project::new(
        r"{name: t, foreach: [a, b], depends: {tool: ./aligner, match: '^aligner 1\.'}, command: 'ran {{item}}'}",
    );
    project.write("aligner", "#!/bin/sh\nran asked$1; echo Usage; echo aligner 1.2 >&2; exit 1\n");
    project.sh("chmod +x aligner; flo run").ran(["asked--version", "a", "b"]);
    project.replace("aligner", "1.2", "1.3");
    project.flo("run").ran(["asked--version", "a", "b"]);
    project.replace("aligner", "1.3", "2.0");
    project
        .flo("run")
        .exited(1)
        .started(["asked--version"])
        .says("does not match")
        .hints("aligner 2.0");
}

#[test]
fn missing_tool_stops_the_run_unless_it_is_optional() {
    let run = depending_on("first, {tool: no-such-aligner}").flo("run -k");
    run.refused().says("`no-such-aligner`, which is not installed").points_at(3, "tool");
    depending_on("{tool: no-such-aligner, optional: true}").flo("run").ran(["first", "out"]);
}

#[test]
fn slips_in_an_input_are_errors_at_their_place() {
    for (input, words) in [
        ("{prob: x}", "`probe`"),
        ("{path: x, optinal: true}", "`optional`"),
        ("{env: $HOME}", "without a `$`"),
        ("{tool: sh, match: '('}", "not a valid pattern"),
    ] {
        depending_on(input).flo("run").refused().says(words).points_at(3, input);
    }
}
