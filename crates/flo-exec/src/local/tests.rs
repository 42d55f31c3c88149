use std::sync::LazyLock;

use super::*;

static SIGNALS: LazyLock<Signals> = LazyLock::new(|| Signals::watch().unwrap());

fn execute_with(command: &str, output: &mut dyn FnMut(&[u8])) -> Exit {
    let scratch = tempfile::tempdir().unwrap();
    let environment = [("GIVEN", "a value".as_ref())];
    let job = Job { command, directory: "/".as_ref(), is_alone: false, environment: &environment };
    let exit = Local::new(SIGNALS.clone(), scratch.path().join("running")).execute(&job, output);
    assert_eq!(scratch.path().read_dir().unwrap().count(), 0, "the registry was left behind");
    exit.unwrap()
}

fn execute(command: &str) -> (Exit, String) {
    let mut output = Vec::new();
    let exit = execute_with(command, &mut |bytes| output.extend(bytes));
    (exit, String::from_utf8(output).unwrap())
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
    let exit = execute_with("echo; head -c 60000 /dev/zero; sleep 10 &", &mut |bytes| {
        length += bytes.len();
        thread::sleep(LINGER + GLANCE);
    });
    assert_eq!((exit, length), (Exit::SUCCESS, 60_001));
}

#[test]
fn what_a_leftover_prints_as_it_is_ended_arrives() {
    let leftover = "trap 'echo bye; exit' TERM; kill -USR1 $$; while :; do sleep 1; done";
    let (exit, output) = execute(&format!("trap 'exit 1' USR1; ({leftover}) & wait"));
    assert!(exit == Exit::Code(1) && output.ends_with("bye\n"), "{exit:?} {output}");
}
