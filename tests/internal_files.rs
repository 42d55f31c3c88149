//! The files beside the records in `.flo/`.

use crate::harness::{COUNT_THEN_REPORT, Project};

fn counted() -> Project {
    Project::new(COUNT_THEN_REPORT).with_file("in", "abc").built()
}

#[test]
fn durations_are_one_row_of_id_and_seconds_for_each_task() {
    let project = counted();
    project.flo("run -f count").ran(["count"]);
    let durations = project.read(".flo/duration.csv");
    let mut rows: Vec<_> = durations.lines().map(|row| row.split_once(',').unwrap()).collect();
    rows.sort_unstable();
    assert!(matches!(rows[..], [("count", _), ("report", _)]), "{durations}");
    assert!(rows.iter().all(|(_, seconds)| seconds.parse::<f64>().unwrap() >= 0.0));
}

#[test]
fn nonsense_in_the_durations_costs_only_the_estimate() {
    let project =
        counted().with_file(".flo/duration.csv", "count,NaN\nreport,-1\nreport,1e999\n\"");
    assert_eq!(project.status_with("-f").estimate.unknown_tasks, 2);
    project.flo("run -f -j 2").ran(["count", "report"]);
}

#[test]
fn log_holds_what_the_last_run_printed() {
    let project = Project::new("{creates: out, command: expr 11 + 1; expr 33 + 1 >&2; echo > out}");
    let printed = project.sh("flo run 2>&1").stdout;
    assert_eq!(project.read(".flo/flo.log"), printed);
    assert!(printed.contains("12\n34\n"), "{printed}");
    let log = project.built().read(".flo/flo.log");
    assert_eq!(log, "No tasks are out of sync in this workflow (flo.yaml)\n");
}

#[test]
fn log_holds_the_failure() {
    let project = Project::new("{creates: out, command: exit $((70 + 7))}");
    project.flo("run").exited(77);
    assert!(project.read(".flo/flo.log").contains("77"));
}

#[test]
fn log_has_no_colour() {
    let project = Project::new(
        r"creates: out
command: printf '\033[31m%s\033[0m\n' $((5 * 5)) | tee out",
    );
    project.sh("CLICOLOR_FORCE=1 flo run").says("\x1b[");
    let log = project.read(".flo/flo.log");
    assert!(log.contains("\n25\n") && !log.contains('\x1b'), "{log:?}");
}

#[test]
fn git_is_told_to_ignore_it_all() {
    assert_eq!(counted().read(".flo/.gitignore").trim_end(), "*");
}

#[test]
fn log_prints_the_last_run() {
    let project = counted();
    assert_eq!(project.flo("log").succeeded().stdout, project.read(".flo/flo.log"));
    Project::new(COUNT_THEN_REPORT).flo("log").exited(1).says("has not run");
}

#[test]
fn log_with_an_id_prints_that_tasks_last_output_byte_for_byte() {
    let workflow = "
        tasks:
          - {creates: loud, depends: in, command: cat in; echo error >&2; grep -q fine in && touch loud}
          - {creates: quiet, command: touch quiet}
          - {creates: later, command: touch later}
    ";
    let project = Project::new(workflow).with_file("in", "\x1b[1mfine\r");
    project.sh("flo run -j2 --skip later; flo run --skip later");
    assert_eq!(project.flo("log loud").succeeded().stdout, "\x1b[1mfine\rerror\n");
    assert_eq!(project.flo("log quiet").succeeded().says("printed nothing").stdout, "");
    project.flo("log later").exited(1).says("`later` has not run");

    project.write("in", "broken\n");
    project.flo("run loud").exited(1);
    assert_eq!(project.flo("log loud").stdout, "broken\nerror\n");
}
