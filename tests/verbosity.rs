//! How much flo says, and in what form: `-q`, `-v`, `--color`, `--dry-run`, and what is repeated.

use crate::harness::{COUNT_THEN_REPORT, Project};

const ESCAPE: char = '\x1b';

/// `bad` prints thirty lines and fails, and then `good` has its say.
const BAD_THEN_GOOD: &str = "
    tasks:
      - {creates: bad, command: seq -f 'line %g' 30; exit 3}
      - {creates: good, command: echo fine | tee good}
";

#[test]
fn quiet_prints_nothing_of_a_good_run_and_logs_all() {
    let project = Project::new("{creates: out, command: cat undeclared | tee out}");
    project.write("undeclared", "hello\n");
    for arguments in ["-q run", "run --quiet", "run -q --force -j2"] {
        let outcome = project.flo(arguments);
        assert_eq!(outcome.succeeded().stdout.clone() + &outcome.stderr, "");
    }
    project.flo("-q log").says("[out] hello").says("1 ran");
    project.flo("-q log out").says("hello");
}

#[test]
fn quiet_shows_a_failure_with_its_output_once() {
    for jobs in [1, 2] {
        let project = Project::new(BAD_THEN_GOOD);
        let outcome = project.flo(&format!("run -q -k -j{jobs}"));
        outcome
            .exited(3)
            .says("`bad` failed")
            .says("1 ran, 0 in sync, 1 failed")
            .never_says("fine");
        let lines: String = (1..=30).map(|number| format!("[bad] line {number}\n")).collect();
        assert!(outcome.stdout.starts_with(&format!("{lines}\n1 ran")), "{outcome}");
    }
}

#[test]
fn quiet_shows_a_failed_hook_and_a_fault_of_the_workflow() {
    let project = Project::new(
        "hooks: {before: [echo fine, echo why; false]}\ntasks: [{name: a, command: ':'}]",
    );
    project.flo("run -q").exited(1).says("[hooks.before] why").never_says("fine");
    Project::new("tasks: [").flo("run -q").refused();
}

#[test]
fn quiet_hides_no_question_and_no_answer() {
    let project = Project::new(COUNT_THEN_REPORT).with_file("in", "abc").built();
    project.sh("echo y | flo -q clean report").says("report").says("[y/N]").never_says("Removed");
    project.flo("-q status").says("report: ");
    project.write("count", "by hand");
    project.flo("-q run").says("moved `count`");
    project.flo("-q gc -n").says("trash");
}

#[test]
fn the_last_lines_of_a_failed_task_are_repeated_if_others_may_have_buried_them() {
    let lines: String = (21..=30).map(|number| format!("[bad] line {number}\n")).collect();
    let recap = format!("\n\n`bad` failed: its command exited with code 3\n{lines}\n1 ran");
    for arguments in ["run -k -j2", "run -k"] {
        let outcome = Project::new(BAD_THEN_GOOD).flo(arguments);
        assert!(outcome.exited(3).stdout.contains(&recap), "{outcome}");
    }
    Project::new(BAD_THEN_GOOD).flo("run").exited(3).never_says("[bad]");
}

#[test]
fn of_many_failures_only_the_first_are_repeated() {
    let project =
        Project::new("{name: t, foreach: [1, 2, 3, 4, 5, 6, 7], command: echo no; false}");
    let outcome = project.flo("run -k");
    assert_eq!(outcome.says("of 2 more tasks").stdout.matches("] no\n").count(), 5, "{outcome}");
}

#[test]
fn a_pipe_gets_colour_only_if_asked_also_for_help_and_usage() {
    let project =
        Project::new(COUNT_THEN_REPORT).with_file("in", "abc").with_variable("NO_COLOR", "1");
    for arguments in ["status", "run --force", "run nonsense", "run --help", "run --nonsense"] {
        let has_colour = |flag: &str| {
            let outcome = project.flo(&format!("{arguments} {flag}"));
            outcome.stdout.contains(ESCAPE) || outcome.stderr.contains(ESCAPE)
        };
        assert!(!has_colour("") && !has_colour("--color auto"), "{arguments}");
        assert!(has_colour("--color always") && has_colour("--color=always"), "{arguments}");
        assert!(!project.has(".flo/flo.log") || !project.read(".flo/flo.log").contains(ESCAPE));
    }
}

#[test]
fn a_terminal_gets_colour_unless_that_is_declined() {
    let runs = [("flo run", true), ("flo run --color never", false), ("NO_COLOR=1 flo run", false)];
    for (run, has_colour) in runs {
        let project = Project::new("{creates: out, command: gate out; false}");
        let (gate, mut pty) = (project.gate("out"), project.pty());
        pty.enter(run);
        let command = gate.reached();
        pty.shows("0/1 tasks");
        command.release();
        assert_eq!(pty.returns(1).has_had_colour(), has_colour, "{run}");
    }
}

#[test]
fn the_trace_goes_to_stderr_for_the_parts_that_flo_log_names() {
    let trace = |setting: &str, flags: &str| {
        let project = Project::new(COUNT_THEN_REPORT).with_file("in", "abc");
        let outcome = project.with_variable("FLO_LOG", setting).flo(&format!("run {flags}"));
        assert!(!outcome.succeeded().stdout.contains("flo_"), "{outcome}");
        ["DEBUG", "TRACE", "flo_engine", "flo_state"].map(|word| outcome.stderr.contains(word))
    };
    assert_eq!(trace("", ""), [false; 4]);
    assert_eq!(trace("debug", ""), trace("", "-v"));
    assert_eq!(trace("debug", "")[..3], [true, false, true]);
    assert_eq!(trace("trace", ""), [true; 4]);
    assert_eq!(trace("flo_engine=debug", "-q"), [true, false, true, false]);
}

#[test]
fn a_dry_run_is_status() {
    let project = Project::new(
        "
        profiles: {small: {paths: {in: few}}}
        tasks: [{creates: out, depends: in, params: {n: 1}, command: 'ran {{n}}; cp in out'}]
        ",
    );
    let project = project.with_file("in", "all").with_file("few", "1");
    for arguments in ["", "--json", "out n=2 -j2", "n=[1,2]", "n=[1,2] --json", "--profile small"] {
        let status = project.flo(&format!("status {arguments}"));
        let dry = project.flo(&format!("run -n -k {arguments}"));
        assert_eq!((&dry.ran_nothing().stdout, &dry.stderr), (&status.stdout, &status.stderr));
    }
    project.flo("run --dry-run").ran_nothing().says("out: never run");
    assert!(!project.has(".flo/flo.log"));
}
