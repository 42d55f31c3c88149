use std::cell::Cell;
use std::io::ErrorKind;

use super::*;
use crate::tree::table::{self, State};

fn query(program: Program<'_>) -> Query<'_> {
    Query { program, directory: "/".as_ref(), environment: &[], deadline: None }
}

fn script(command: &str) -> Query<'_> {
    query(Program::Script { command, interpreter: &[] })
}

fn answer(query: &Query<'_>) -> io::Result<(Exit, String, String)> {
    let (mut out, mut err) = (Vec::new(), Vec::new());
    let exit = ask(query, &|| None, &mut |it| out.extend(it), &mut |it| err.extend(it))?;
    Ok((exit, String::from_utf8(out).unwrap(), String::from_utf8(err).unwrap()))
}

fn is_alive(pid: &str) -> bool {
    let processes = table::processes().unwrap();
    processes.iter().any(|it| it.pid.to_string() == pid.trim() && it.state != State::Dead)
}

#[test]
fn the_streams_arrive_apart() {
    let answer = answer(&script("cat; pwd; echo b >&2; exit 3")).unwrap();
    assert_eq!(answer, (Exit::Code(3), "/\n".into(), "b\n".into()));
}

#[test]
fn neither_stream_holds_up_the_other() {
    let (_, out, err) =
        answer(&script("head -c 300000 /dev/zero >&2; head -c 200000 /dev/zero")).unwrap();
    assert_eq!((out.len(), err.len()), (200_000, 300_000));
}

#[test]
fn a_call_goes_through_no_shell() {
    let words = ["echo".into(), "$HOME; *".into()];
    assert_eq!(answer(&query(Program::Call(&words))).unwrap().1, "$HOME; *\n");
}

#[test]
fn only_a_missing_program_is_not_found() {
    let words = ["no-such-tool".into()];
    assert_eq!(answer(&query(Program::Call(&words))).unwrap_err().kind(), ErrorKind::NotFound);
    assert_eq!(answer(&query(Program::Call(&[]))).unwrap_err().kind(), ErrorKind::InvalidInput);
    let nowhere = Query { directory: "/no/such/directory".as_ref(), ..script("true") };
    assert_eq!(answer(&nowhere).unwrap_err().kind(), ErrorKind::Other);
}

#[test]
fn the_deadline_ends_the_tree_though_its_pipes_are_closed() {
    let deadline = Some(Instant::now() + Duration::from_secs(1));
    let command = "sleep 600 >&- 2>&- & echo $!; exec >&- 2>&-; wait";
    let (exit, pid, _) = answer(&Query { deadline, ..script(command) }).unwrap();
    assert_eq!((exit, is_alive(&pid)), (Exit::TimedOut, false));
}

#[test]
fn a_signal_ends_a_program_that_floods_its_output() {
    let signal = Cell::new(None);
    let exit = ask(&script("yes"), &|| signal.get(), &mut |_| signal.set(Some(2)), &mut |_| {});
    assert_eq!(exit.unwrap(), Exit::Interrupted(2));
}

#[test]
fn a_background_child_is_not_waited_for() {
    let (exit, pid, _) = answer(&script("sleep 20 & echo $!")).unwrap();
    assert_eq!((exit, is_alive(&pid)), (Exit::SUCCESS, true));
    answer(&script(&format!("kill {pid}"))).unwrap();
}

#[test]
fn a_failure_leaves_no_child() {
    let (exit, pid, _) = answer(&script("sleep 600 & echo $!; exit 1")).unwrap();
    assert_eq!((exit, is_alive(&pid)), (Exit::Code(1), false));
}
