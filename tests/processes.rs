//! Signals, survivors, background children, and readers that stall or leave.

use std::fs::File;
use std::io::Read;

use rustix::process::Signal;

use crate::harness::{Project, State, eventually};

/// A project whose `out` holds `good`, and is about to be made again by `command`.
fn about_to_rerun(command: &str) -> Project {
    let workflow = |command| format!("creates: out\ncommand: |\n  {command}\n");
    let project = Project::new(&workflow("echo good > out")).built();
    project.write("flo.yaml", workflow(command));
    project
}

#[test]
fn a_signal_ends_the_whole_tree_and_brings_back_the_last_good_output() {
    for (signal, code) in [(Signal::INT, 130), (Signal::TERM, 143), (Signal::HUP, 129)] {
        let project = about_to_rerun("echo half > out; (gate orphan &); gate behind & gate front");
        let gates = ["orphan", "behind", "front"].map(|name| project.gate(name));
        let run = project.start("run");
        let mut commands = gates.map(|gate| gate.reached());

        run.signal(signal);

        run.finish().exited(code);
        assert!(commands.iter_mut().all(|command| command.has_ended()), "{signal:?}");
        assert_eq!(project.read("out"), "good\n");
    }
}

#[test]
fn a_command_gets_the_signal_that_flo_got_and_time_to_tidy_up() {
    let project = about_to_rerun("trap 'gate tidy; echo tidied; exit 0' HUP; gate work");
    let (work, tidy) = (project.gate("work"), project.gate("tidy"));
    let run = project.start("run");
    let _working = work.reached();

    run.signal(Signal::HUP);
    tidy.reached().release();

    let outcome = run.finish();
    assert!(outcome.exited(129).stdout.contains("\ntidied\n"), "{outcome}");
    project.status().of("out").is(State::OutOfSync);
}

#[test]
fn a_command_that_ignores_the_signal_is_killed_after_the_grace_period() {
    let project = about_to_rerun("trap '' TERM; echo half > out; gate deaf");
    let gate = project.gate("deaf");
    let run = project.start("run");
    let mut command = gate.reached();

    run.signal(Signal::TERM);

    run.finish().exited(143);
    assert!(command.has_ended());
    assert_eq!(project.read("out"), "good\n");
}

#[test]
#[ignore = "needs setsid"]
fn a_signal_reaches_a_child_in_a_session_of_its_own() {
    let project = about_to_rerun("(setsid gate away >/dev/null 2>&1 &); gate front");
    let gates = ["away", "front"].map(|name| project.gate(name));
    let run = project.start("run");
    let [mut away, _front] = gates.map(|gate| gate.reached());

    run.signal(Signal::TERM);

    run.finish().exited(143);
    assert!(away.has_ended());
}

#[test]
fn a_signal_ends_every_parallel_task_and_starts_no_other() {
    let project = Project::new(
        "
        command: gate {{creates}}; ran {{creates}}; touch {{creates}}
        tasks: [{creates: a}, {creates: b}, {creates: c}]
        ",
    );
    let gates = ["a", "b"].map(|name| project.gate(name));
    let run = project.start("run -j2 --keep-going");
    let mut commands = gates.map(|gate| gate.reached());

    run.signal(Signal::INT);

    run.finish().exited(130).started([]);
    assert!(commands.iter_mut().all(|command| command.has_ended()));
}

#[test]
fn a_signal_that_flo_was_started_ignoring_stays_ignored() {
    let project = about_to_rerun("kill -HUP $PPID $$; echo new > out");
    project.sh("trap '' HUP; flo run");
    assert_eq!(project.read("out"), "new\n");
}

#[test]
fn survivors_of_a_killed_flo_are_ended_before_the_next_run_writes() {
    for arguments in ["run", "run -j2"] {
        let project = about_to_rerun("(gate orphan >/dev/null 2>&1 &); gate front; echo old > out");
        let gates = ["orphan", "front"].map(|name| project.gate(name));
        let killed = project.start(arguments);
        let mut survivors = gates.map(|gate| gate.reached());
        killed.signal(Signal::KILL);
        killed.finish();
        assert!(!survivors.iter_mut().any(|survivor| survivor.has_ended()));

        project.write("flo.yaml", "{creates: out, command: gate next; echo new > out}");
        let next = project.run_pausing_at("next", || {
            assert!(survivors.iter_mut().all(|survivor| survivor.has_ended()));
        });

        next.succeeded();
        assert_eq!(project.read("out"), "new\n");
    }
}

#[test]
fn a_background_child_that_holds_the_pipe_is_left_running() {
    let project = about_to_rerun("gate daemon & echo new > out");
    let gate = project.gate("daemon");
    let run = project.start("run");
    let mut daemon = gate.reached();

    run.finish().succeeded();

    project.flo("run --force").succeeded();
    assert!(!daemon.has_ended());
}

#[test]
fn a_failed_command_leaves_no_child_to_write_over_the_last_good_output() {
    let project = about_to_rerun("(gate behind; echo late > out) & gate front; exit 3");
    let gates = ["behind", "front"].map(|name| project.gate(name));
    let run = project.start("run");
    let [mut behind, front] = gates.map(|gate| gate.reached());

    front.release();

    run.finish().exited(3);
    assert!(behind.has_ended());
    assert_eq!(project.read("out"), "good\n");
}

#[test]
fn a_closed_stdout_loses_no_record() {
    let project = Project::new(
        "
        command: ran {{creates}}; dd if=/dev/zero bs=1024 count=1024; touch {{creates}}
        tasks: [{creates: a}, {creates: b}]
        ",
    );
    project.sh("{ flo run 2>&1; echo $? > code; } | head -n 1").ran(["a", "b"]);

    assert_eq!(project.read("code"), "0\n");
    assert!(project.read(".flo/flo.log").contains("2 ran"));
    project.flo("run").ran_nothing();
}

#[test]
fn only_a_serial_run_passes_on_its_stdin() {
    let project = Project::new("{creates: out, command: cat > out}");
    project.sh("echo piped | flo run");
    assert_eq!(project.read("out"), "piped\n");
    project.sh("echo piped | flo run --force -j2");
    assert_eq!(project.read("out"), "");
}

#[test]
fn a_stalled_reader_does_not_keep_a_signal_from_working() {
    let project = about_to_rerun("echo half > out; gate front & cat /dev/zero");
    project.sh("mkfifo pipe");
    let gate = project.gate("front");
    let run = project.start_sh("exec flo run > pipe 2>&1");
    let mut reader = File::open(project.path("pipe")).unwrap();
    let mut command = gate.reached();
    let mut byte = [1];
    while byte != [0] {
        reader.read_exact(&mut byte).unwrap();
    }

    run.signal(Signal::TERM);

    run.finish().exited(143);
    assert!(command.has_ended());
    assert_eq!(project.read("out"), "good\n");
}

#[test]
fn a_signal_ends_the_wait_for_the_lock() {
    let project = about_to_rerun("gate first; echo new > out");
    let first = project.run_pausing_at("first", || {
        let second = project.start_sh("exec flo run > second.log 2>&1");
        assert!(eventually(
            || project.has("second.log") && project.read("second.log").contains("wait")
        ));
        second.signal(Signal::INT);
        assert_eq!(second.finish().code_in_a_shell(), 130);
    });
    first.succeeded();
}

/// A hole that takes no room, and hours to hash.
const ENDLESS: u64 = 8 << 40;

#[test]
fn a_signal_ends_the_hashing_of_an_input() {
    let project = Project::new(
        "
        tasks:
          - {creates: first, command: gate first; touch first}
          - {creates: second, depends: [first, big], command: ran second; touch second}
        ",
    )
    .with_file("big", "");
    let gate = project.gate("first");
    let run = project.start_sh("exec flo -vv run 2> trace");
    let first = gate.reached();
    File::create(project.path("big")).unwrap().set_len(ENDLESS).unwrap();
    first.release();
    assert!(eventually(|| project.read("trace").contains("path=big size=8")));

    run.signal(Signal::INT);

    run.finish().exited(130).started([]);
    project.status_with("first").of("first").is(State::InSync);
}

#[test]
#[cfg(target_os = "linux")]
fn a_long_line_is_not_held_in_memory() {
    const MIB: usize = 64;
    let project = Project::new(&format!(
        r"
        creates: growth
        command:
          - grep VmHWM /proc/$PPID/status | tr -dc 0-9 > $OUTSIDE/before
          - dd if=/dev/zero bs=1048576 count={MIB} | tr '\0' x
          - echo $(($(grep VmHWM /proc/$PPID/status | tr -dc 0-9) - $(cat $OUTSIDE/before))) > growth
        "
    ));
    for jobs in [1, 2] {
        project.sh(&format!("flo run --force -j{jobs} > /dev/null"));
        let kib: usize = project.read("growth").trim().parse().unwrap();
        assert!(kib >> 10 < 12, "the peak has grown by {kib} KiB with -j{jobs}");
    }
}
