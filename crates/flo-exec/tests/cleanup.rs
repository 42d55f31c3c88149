//! A signal holds for the rest of a process's life, so this story has a process to itself.
#![cfg(test)]

use std::ops::ControlFlow;
use std::time::Duration;

use flo_exec::{Action, Command, Executor, Exit, Fault, Job, Local, Observer, Phase, Signals};

struct Deaf;

impl Observer for Deaf {
    fn begin(&mut self, _: usize) {}

    fn output(&mut self, _: &[u8]) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }
}

/// In the commands, `$PPID` is this process.
#[test]
fn cleanups_run_after_a_signal_until_a_further_one() {
    let scratch = tempfile::tempdir().unwrap();
    let local = Local::new(Signals::watch().unwrap(), scratch.path());
    let job = |phase, code: &str| {
        let mut job = Job { directory: scratch.path().into(), ..Job::default() };
        job.add(phase, [Action::Run(Command { code: code.into(), ..Command::default() })]);
        job
    };
    let cleanup = |code| job(Phase::Cleanup, code);
    let execute = |job| {
        let report = local.execute(&job, &mut Deaf);
        match report.failure.or(report.cleanup_failure).map(|it| it.fault) {
            None => Exit::SUCCESS,
            Some(Fault::Exit(exit)) => exit,
            Some(other) => panic!("{other:?}"),
        }
    };
    let exists = |name| scratch.path().join(name).exists();

    let first_signal = "trap 'touch asked; exit' TERM; sleep 600 & kill $PPID; wait";
    assert_eq!(execute(cleanup(first_signal)), Exit::Interrupted(15));
    assert!(exists("asked"));

    assert_eq!(execute(job(Phase::Work, "touch ran")), Exit::Interrupted(15));
    assert!(!exists("ran"));

    assert_eq!(execute(cleanup("sleep 0.1")), Exit::SUCCESS);
    assert_eq!(execute(cleanup("sleep 600 & exit 3")), Exit::Code(3));
    let timeout = Some(Duration::from_millis(200));
    assert_eq!(execute(Job { timeout, ..cleanup("sleep 600") }), Exit::TimedOut);

    let further_signal = "trap 'touch spared; exit' TERM; sleep 600 & kill $PPID; wait";
    assert_eq!(execute(cleanup(further_signal)), Exit::Interrupted(15));
    assert!(!exists("spared"));
}
