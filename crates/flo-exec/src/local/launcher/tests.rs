use std::os::unix::fs::symlink;
use std::sync::LazyLock;
use std::thread;
use std::time::Duration;

use super::*;

static SIGNALS: LazyLock<Signals> = LazyLock::new(|| Signals::watch().unwrap());

fn job(command: &str) -> Launch<'_> {
    Launch {
        program: Program::Script { command, interpreter: &[] },
        directory: "/".as_ref(),
        is_alone: false,
        environment: &[],
        deadline: None,
        is_cleanup: false,
        complaints: None,
    }
}

fn through<'a>(interpreter: &'a [String], command: &'a str) -> Launch<'a> {
    Launch { program: Program::Script { command, interpreter }, ..job("") }
}

fn timed(command: &str) -> Launch<'_> {
    Launch { deadline: Some(Instant::now() + Duration::from_secs(1)), ..job(command) }
}

fn execute_with(job: Launch<'_>, output: &mut dyn FnMut(&[u8])) -> io::Result<Exit> {
    let scratch = tempfile::tempdir().unwrap();
    let exit =
        Launcher::new(SIGNALS.clone(), scratch.path().join("running")).launch(&job, &mut |bytes| {
            output(bytes);
            std::ops::ControlFlow::Continue(())
        });
    assert_eq!(scratch.path().read_dir().unwrap().count(), 0, "the registry was left behind");
    exit.map(|ended| ended.exit)
}

fn outcome(job: Launch<'_>) -> (Exit, String) {
    let mut output = Vec::new();
    let exit = execute_with(job, &mut |bytes| output.extend(bytes));
    (exit.unwrap(), String::from_utf8(output).unwrap())
}

fn execute(command: &str) -> (Exit, String) {
    outcome(Launch { environment: &[("GIVEN", "a value".as_ref())], ..job(command) })
}

#[test]
fn both_streams_arrive_in_order() {
    assert_eq!(execute("pwd; echo b >&2; echo c; exit 3"), (Exit::Code(3), "/\nb\nc\n".into()));
}

#[test]
fn a_command_gets_its_environment_and_no_input() {
    assert_eq!(execute("cat; echo $GIVEN"), (Exit::SUCCESS, "a value\n".into()));
}

#[test]
fn only_a_command_of_several_lines_stops_at_a_failure() {
    assert_eq!(execute("false; true\n").0, Exit::SUCCESS);
    assert_eq!(execute("false\ntrue").0, Exit::Code(1));
}

#[test]
fn a_command_may_be_longer_than_an_argument() {
    let command = format!("echo {} | wc -c", "x".repeat(3_000_000));
    assert_eq!(execute(&command).1.trim(), "3000001");
}

#[test]
fn a_signal_is_told_from_an_exit_code() {
    assert_eq!(execute("kill -9 $$").0, Exit::Signal(9));
    assert_eq!(Exit::Signal(9).code(), 137);
}

#[test]
fn a_broken_pipe_ends_a_command_as_it_would_in_a_shell() {
    assert_eq!(execute("kill -PIPE $$").0, Exit::Signal(13));
}

#[test]
fn a_command_that_closes_its_output_is_still_waited_for() {
    assert_eq!(execute("exec >&- 2>&-; sleep 0.2; exit 4").0, Exit::Code(4));
}

#[test]
fn a_slow_reader_gets_all_that_the_command_printed() {
    let mut length = 0;
    let exit = execute_with(job("echo; head -c 60000 /dev/zero; sleep 10 &"), &mut |bytes| {
        length += bytes.len();
        thread::sleep(LINGER + GLANCE);
    });
    assert_eq!((exit.unwrap(), length), (Exit::SUCCESS, 60_001));
}

#[test]
fn what_a_leftover_prints_as_it_is_ended_arrives() {
    let leftover = "trap 'echo bye; exit' TERM; kill -USR1 $$; while :; do sleep 1; done";
    let (exit, output) = execute(&format!("trap 'exit 1' USR1; ({leftover}) & wait"));
    assert!(exit == Exit::Code(1) && output.ends_with("bye\n"), "{exit:?} {output}");
}

#[test]
fn an_interpreter_gets_the_command_as_a_file() {
    let interpreter = &["cat".into(), "--".into()];
    assert_eq!(outcome(through(interpreter, "a\nb")), (Exit::SUCCESS, "a\nb\n".into()));
}

#[test]
fn a_script_is_alone_in_a_private_directory_that_goes_away() {
    let command = r#"cd "${0%/*}"; pwd; ls -A; ls -ld . | cut -c -10"#;
    let (_, output) = outcome(through(&["sh".into()], command));
    let (directory, rest) = output.split_once('\n').unwrap();
    assert_eq!(rest, "flo-command\ndrwx------\n");
    assert!(!PathBuf::from(directory).exists());
}

#[test]
fn an_interpreter_is_found_on_the_path_of_the_job_or_from_its_directory() {
    let place = tempfile::tempdir().unwrap();
    symlink("/bin/sh", place.path().join("mine")).unwrap();
    let environment = &[("PATH", place.path().as_os_str())];
    let [bare, slashed] = ["mine", "./mine"].map(|program| [program.to_owned()]);
    let by_path = Launch { environment, ..through(&bare, "exit 7") };
    let by_slash = Launch { directory: place.path(), ..through(&slashed, "exit 7") };
    assert_eq!([outcome(by_path).0, outcome(by_slash).0], [Exit::Code(7); 2]);
}

#[test]
fn a_missing_interpreter_is_named() {
    for program in ["no-such-shell", "bin/no-such-shell"] {
        let error = execute_with(through(&[program.into()], ""), &mut |_| {}).unwrap_err();
        assert!(error.kind() == io::ErrorKind::NotFound && error.to_string().contains(program));
    }
}

#[test]
fn a_command_is_late_even_if_it_then_exits_with_0() {
    let command = "trap 'echo bye; exit 0' TERM; sleep 600 & wait";
    assert_eq!(outcome(timed(command)), (Exit::TimedOut, "bye\n".into()));
    assert_eq!(Exit::TimedOut.code(), 124);
}

#[test]
fn the_deadline_holds_whatever_the_command_does_with_its_output() {
    for command in ["exec >&- 2>&-; sleep 600", "yes"] {
        assert_eq!(execute_with(timed(command), &mut |_| {}).unwrap(), Exit::TimedOut);
    }
}

#[test]
fn the_deadline_holds_while_the_reader_is_stalled() {
    let place = tempfile::tempdir().unwrap();
    let command = "trap 'touch ended; exit' TERM; echo; sleep 600 & wait";
    let exit = execute_with(Launch { directory: place.path(), ..timed(command) }, &mut |_| {
        while !place.path().join("ended").exists() {
            thread::sleep(STEP);
        }
    });
    assert_eq!(exit.unwrap(), Exit::TimedOut);
}

#[test]
fn a_success_stands_if_the_deadline_passes_while_a_daemon_holds_the_pipe() {
    assert_eq!(outcome(timed("sleep 3 &")).0, Exit::SUCCESS);
}

#[test]
fn nothing_starts_after_its_deadline() {
    let late = Launch { deadline: Some(Instant::now()), ..job("echo started") };
    assert_eq!(outcome(late), (Exit::TimedOut, String::new()));
}
