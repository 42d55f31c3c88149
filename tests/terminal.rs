//! Prompts, Ctrl-C, Ctrl-Z and the live display, on a pseudo-terminal with a real shell.

use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;

use rustix::process::Signal;

use crate::harness::{CTRL_C, CTRL_Z, Project, eventually};

const STOPPED: i32 = 128 + Signal::TSTP.as_raw();

const TWO_AT_GATES: &str = "
    command: echo $$ > {{creates}}.pid; gate {{creates}}; echo made {{creates}} | tee {{creates}}
    tasks: [{creates: a}, {creates: b}]
";

fn made_by(command: &str) -> Project {
    Project::new(&format!("creates: out\ncommand: |\n  {command}\n"))
}

#[test]
fn a_serial_command_can_prompt_on_its_stdin() {
    let project = made_by(r"printf 'Name\077 '; read name; echo $name > out");
    project
        .pty()
        .enter("flo run")
        .shows("Name?")
        .enter("Ada")
        .returns(0)
        .is_clean()
        .shows("Name? Ada");
    assert_eq!(project.read("out"), "Ada\n");
}

#[test]
fn a_serial_command_can_ask_the_terminal_for_a_password() {
    let project = made_by(
        r"exec <>/dev/tty >&0; stty -echo; printf 'Word\077 '; read w; stty echo; echo; echo $w > out",
    );
    let mut pty = project.pty();
    pty.enter("flo run").shows("Word?").enter("sesame").returns(0).is_clean().shows("\nWord?\n");
    assert!(!pty.text().contains("sesame"), "{}", pty.text());
    assert_eq!(project.read("out"), "sesame\n");
}

#[test]
fn ctrl_c_at_a_password_prompt_turns_the_echo_back_on() {
    let project = made_by(r"stty -echo; printf 'Word\077 '; read word");
    project.pty().enter("flo run").shows("Word?").press(CTRL_C).returns(130).is_clean();
}

#[test]
fn ctrl_c_ends_the_commands_and_brings_back_the_last_good_output() {
    for run in ["flo run --force", "flo run --force -j2"] {
        let project = Project::new(TWO_AT_GATES).built();
        let (gate, mut pty) = (project.gate("a"), project.pty());
        pty.enter(run);
        let mut command = gate.reached();

        pty.press(CTRL_C).returns(130).is_clean();

        assert!(command.has_ended());
        assert_eq!(project.read("a"), "made a\n");
    }
}

#[test]
fn one_ctrl_c_lets_a_command_tidy_up() {
    for run in ["flo run", "flo run -j2"] {
        let project = made_by("trap 'gate tidy && touch tidied; exit' INT; gate work");
        let (work, tidy, mut pty) = (project.gate("work"), project.gate("tidy"), project.pty());
        pty.enter(run);
        let _working = work.reached();

        pty.press(CTRL_C).shows("stopping");
        tidy.reached().release();

        pty.returns(130);
        assert!(project.has("tidied"));
    }
}

#[test]
fn a_second_ctrl_c_kills_at_once() {
    for run in ["flo -v run", "flo -v run -j2"] {
        let project = made_by("trap '' INT; echo half > out; gate deaf");
        let (gate, mut pty) = (project.gate("deaf"), project.pty());
        pty.enter(run);
        let mut command = gate.reached();

        // Only the trace tells this from the end of the grace period without a clock.
        pty.press(CTRL_C)
            .shows("got a signal")
            .press(CTRL_C)
            .returns(130)
            .shows("skipping the grace");

        assert!(command.has_ended() && !project.has("out"));
    }
}

#[test]
#[cfg(target_os = "linux")]
fn ctrl_z_pauses_the_commands_until_fg() {
    for run in ["flo run", "flo run -j2"] {
        let project = Project::new(TWO_AT_GATES);
        let (gate, mut pty) = (project.gate("a"), project.pty());
        pty.enter(run);
        let command = gate.reached();
        let stat = format!("/proc/{}/stat", project.read("a.pid").trim());
        let is_stopped = || std::fs::read_to_string(&stat).unwrap().contains(") T ");

        for _twice in 0..2 {
            pty.press(CTRL_Z).returns(STOPPED).is_clean();
            assert!(eventually(is_stopped));
            pty.enter("fg");
            assert!(eventually(|| !is_stopped()));
        }

        command.release();
        pty.returns(0).is_clean().shows("2 ran");
    }
}

#[test]
fn a_prompt_still_works_after_ctrl_z_and_fg() {
    let project = made_by(r"printf 'Name\077 '; read name; echo $name > out");
    let mut pty = project.pty();
    pty.enter("flo run").shows("Name?").press(CTRL_Z).returns(STOPPED);
    pty.enter("fg").enter("Ada").returns(0);
    assert_eq!(project.read("out"), "Ada\n");
}

#[test]
fn ctrl_z_does_nothing_where_no_shell_could_say_fg() {
    let project = Project::new(TWO_AT_GATES);
    let (gate, mut pty) = (project.gate("a"), project.pty());
    pty.enter("exec flo -v run -j2");
    let command = gate.reached();

    pty.press(CTRL_Z).shows("got a signal");
    command.release();

    pty.shows("2 ran");
}

#[test]
fn a_parallel_command_that_uses_the_terminal_fails_with_a_hint() {
    for command in ["read name < /dev/tty", "stty -echo < /dev/tty"] {
        let project = made_by(command);
        let mut pty = project.pty();
        pty.enter("flo run -j2").returns(1).is_clean().shows("terminal").shows("help:");
    }
}

#[test]
fn the_display_shows_the_running_tasks_and_leaves_only_the_log_behind() {
    let project = Project::new(TWO_AT_GATES);
    let (gates, mut pty) = (["a", "b"].map(|name| project.gate(name)), project.pty());
    pty.enter("flo run -j2");
    let [a, b] = gates.map(|gate| gate.reached());

    pty.shows("0/2 tasks").shows("s  a").shows("s  b");
    a.release();
    pty.shows("1/2 tasks");
    b.release();

    let log = pty.returns(0).text();
    assert_eq!(log, format!("[exit 0] flo run -j2\n{}[exit 0]", project.read(".flo/flo.log")));
}

#[test]
fn a_serial_run_shows_its_task_against_the_usual_time_as_that_passes() {
    let project = Project::new(TWO_AT_GATES).built();
    let (gate, mut pty) = (project.gate("b"), project.pty());
    pty.enter("flo run --force");
    let command = gate.reached();

    let is_ticking = |line: &str| line.contains(" s of about ") && !line.starts_with("  0 s");
    pty.shows("1/2 tasks");
    assert!(eventually(|| pty.text().lines().any(is_ticking)), "{}", pty.text());
    command.release();

    let log = pty.returns(0).text();
    assert_eq!(log, format!("[exit 0] flo run --force\n{}[exit 0]", project.read(".flo/flo.log")));
}

#[test]
fn a_long_id_and_a_long_line_of_the_workflow_are_cut_to_the_terminal() {
    let (id, comment) = ("long-".repeat(20) + "end", "word ".repeat(20));
    let project = Project::new(&format!("creates: {id}\ncommand: ': {comment}; gate it; false'"));
    let (gate, mut pty) = (project.gate("it"), project.pty());
    pty.enter("flo run");
    let command = gate.reached();
    let is_elided = |line: &str| line.contains('…') && line.ends_with("long-end");
    assert!(eventually(|| pty.text().lines().any(is_elided)), "{}", pty.text());
    command.release();

    let text = pty.returns(1).text();
    assert!(text.lines().any(|it| it.starts_with("2 | ") && it.len() <= 60), "{text}");
}

#[test]
fn a_download_gets_a_bar_with_bytes() {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let url = format!("http://{}/x", listener.local_addr().unwrap());
    let project = Project::new(&format!("{{creates: x, download: '{url}'}}"));
    let mut pty = project.pty();
    pty.enter("flo run");
    let (mut client, _) = listener.accept().unwrap();
    BufReader::new(&client).lines().map_while(Result::ok).find(String::is_empty);

    client.write_all(b"HTTP/1.1 200 OK\r\nContent-Length: 8\r\n\r\nhalf").unwrap();
    pty.shows("4 B of 8 B");
    client.write_all(b"more").unwrap();

    pty.returns(0).is_clean();
}

#[test]
fn closing_the_terminal_ends_the_run() {
    let project = Project::new(TWO_AT_GATES).built();
    let (gate, mut pty) = (project.gate("a"), project.pty());
    pty.enter("flo run --force -j2");
    let mut command = gate.reached();

    drop(pty);

    assert!(eventually(|| project.has("a")));
    assert!(command.has_ended());
}
