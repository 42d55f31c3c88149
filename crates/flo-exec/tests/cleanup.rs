//! A signal holds for the rest of a process's life, so this story has a process to itself.
#![cfg(test)]

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use flo_exec::{Executor, Exit, Job, Local, Signals};

/// In the commands, `$PPID` is this process.
#[test]
fn cleanups_run_after_a_signal_until_a_further_one() {
    let scratch = tempfile::tempdir().unwrap();
    let local = Local::new(Signals::watch().unwrap(), scratch.path().join("running"));
    let cleanup = |command| Job {
        command,
        interpreter: &[],
        directory: scratch.path(),
        is_alone: false,
        environment: &[],
        deadline: None,
        is_cleanup: true,
    };
    let execute = |job| local.execute(&job, &mut |_| ControlFlow::Continue(())).unwrap().exit;
    let exists = |name| scratch.path().join(name).exists();

    let first_signal = "trap 'touch asked; exit' TERM; sleep 600 & kill $PPID; wait";
    assert_eq!(execute(cleanup(first_signal)), Exit::Interrupted(15));
    assert!(exists("asked"));

    assert_eq!(execute(Job { is_cleanup: false, ..cleanup("touch ran") }), Exit::Interrupted(15));
    assert!(!exists("ran"));

    assert_eq!(execute(cleanup("sleep 0.1")), Exit::SUCCESS);
    assert_eq!(execute(cleanup("sleep 600 & exit 3")), Exit::Code(3));
    let deadline = Some(Instant::now() + Duration::from_millis(200));
    assert_eq!(execute(Job { deadline, ..cleanup("sleep 600") }), Exit::TimedOut);

    let further_signal = "trap 'touch spared; exit' TERM; sleep 600 & kill $PPID; wait";
    assert_eq!(execute(cleanup(further_signal)), Exit::Interrupted(15));
    assert!(!exists("spared"));
}
