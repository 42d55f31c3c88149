//! What a failed command does to its task, to the others and to the exit code.

use crate::harness::Project;

/// `risky` fails until the test writes `../mended`.
const RISKY: &str = "
    tasks:
      - {creates: before, command: ran before; echo 1 > before}
      - {creates: risky, command: [ran risky, test -e ../mended || exit 9, echo 2 > risky]}
      - {creates: beside, command: ran beside; echo 3 > beside}
      - {creates: after, depends: risky, command: ran after; cp risky after}
      - {creates: last, depends: [after, beside], command: ran last; cat after beside > last}
";

#[test]
fn failure_starts_no_new_task_and_loses_no_finished_one() {
    let project = Project::new(RISKY);
    project.flo("run").exited(9).started(["before", "risky"]);
    project.write("../mended", "");
    project.flo("run").ran(["risky", "beside", "after", "last"]);
}

#[test]
fn keep_going_runs_all_that_does_not_need_the_failed_task() {
    let project = Project::new(RISKY);
    project.flo("run -k").exited(9).started(["before", "risky", "beside"]);
    project.flo("run --keep-going").exited(9).started(["risky"]);
}

#[test]
fn exit_code_is_that_of_the_first_failure() {
    let project = Project::new(
        "
        tasks:
          - {creates: a, command: ran a; exit 4}
          - {creates: b, command: ran b; exit 5}
        ",
    );
    project.flo("run -k").exited(4).started(["a", "b"]);
}

#[test]
fn failure_lets_running_tasks_finish() {
    let project = Project::new(
        "
        tasks:
          - {creates: slow, command: gate slow; echo done > slow}
          - {creates: doomed, command: gate doomed; exit 3}
        ",
    );
    let gates = [project.gate("slow"), project.gate("doomed")];
    let run = project.start("run -j 2");
    let [slow, doomed] = gates.map(|gate| gate.reached());
    doomed.release();
    slow.release();
    run.finish().exited(3);
    project.flo("status --check slow").succeeded();
}

#[test]
fn first_failed_item_ends_the_task() {
    let project = Project::new("{creates: out, command: [ran one, exit 6, ran two; touch out]}");
    project.flo("run").exited(6).started(["one"]);
}

#[test]
fn failed_line_is_not_passed_over() {
    let project = Project::new("creates: out\ncommand: |\n  ran one\n  (exit 8)\n  ran two");
    project.flo("run").exited(8).started(["one"]);
}

#[test]
fn item_of_one_line_has_the_usual_rules_of_the_shell() {
    let project = Project::new("{creates: out, command: ran one; false; ran two; touch out}");
    project.flo("run").ran(["one", "two"]);
}

#[test]
fn command_killed_by_a_signal_exits_as_in_a_shell() {
    Project::new("{creates: out, command: kill -TERM $$}").flo("run").exited(128 + 15);
}

#[test]
fn missing_output_fails_the_task() {
    let project = Project::new(
        "
        tasks:
          - {creates: promised, command: ran forgetful}
          - {creates: next, depends: promised, command: ran next; touch next}
        ",
    );
    project.flo("run").exited(1).started(["forgetful"]).says("`promised`");
    project.status().of("promised").because("unfinished");
}

#[test]
fn output_of_a_failed_command_is_not_taken_for_a_finished_one() {
    let project = Project::new("{creates: out, command: ran out; echo half > out; false}");
    project.flo("run").exited(1).started(["out"]);
    project.flo("run").exited(1).started(["out"]);
}
