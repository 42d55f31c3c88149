//! A kill, and a full disk, at each step that changes the disk.

use std::borrow::Borrow;
use std::panic::{self, AssertUnwindSafe};

use super::steps::Step;
use super::study::Study;
use crate::harness::{Outcome, Project};

type Fault = fn(&Step, &Project, &str) -> Outcome;

/// Gives each step of `flo ARGUMENTS` a fresh project to meet the fault in.
pub(super) fn at_each_step<P: Borrow<Project>>(
    set_up: impl Fn() -> P,
    arguments: &str,
    fault: Fault,
    check: impl Fn(&P, &Outcome),
) -> Vec<Step> {
    let steps = Step::all_of(set_up().borrow(), arguments);
    at_each_of(steps, set_up, arguments, fault, check)
}

/// The same, less the steps that only write history. Those are alike for every task.
pub(super) fn at_each_file_step<P: Borrow<Project>>(
    set_up: impl Fn() -> P,
    arguments: &str,
    fault: Fault,
    check: impl Fn(&P, &Outcome),
) -> Vec<Step> {
    let mut steps = Step::all_of(set_up().borrow(), arguments);
    steps.retain(|step| !step.mentions(".flo/runs") || step.mentions("rename"));
    at_each_of(steps, set_up, arguments, fault, check)
}

pub(super) fn at_each_of<P: Borrow<Project>>(
    steps: Vec<Step>,
    set_up: impl Fn() -> P,
    arguments: &str,
    fault: Fault,
    check: impl Fn(&P, &Outcome),
) -> Vec<Step> {
    assert!(steps.len() > 10, "strace should have seen flo at work");
    let mut stopped = 0;
    for step in &steps {
        let study = set_up();
        let outcome = fault(step, study.borrow(), arguments);
        stopped += usize::from(!outcome.exit.success());
        let checked = panic::catch_unwind(AssertUnwindSafe(|| check(&study, &outcome)));
        assert!(checked.is_ok(), "after a fault at {step}\n{outcome}");
    }
    assert!(stopped * 8 > steps.len(), "only {stopped} of {} faults took effect", steps.len());
    steps
}

fn edited() -> Study {
    Study::built().with_edits().with_new_input()
}

fn check_run(study: &Study, stopped: &Outcome) {
    study.project.write("../outside/mishap", "");
    study.recover();
    study.check_last_good_outputs();

    let finished = stopped.stdout.lines().filter(|line| line.starts_with("took")).count();
    let next = study.project.flo("run");
    let repeated = stopped.commands[..finished].iter().find(|task| next.commands.contains(task));
    assert_eq!(repeated, None, "{next}");
    study.check_built_from("new");
    study.check_edits_survive();
}

fn check_clean(study: &Study, _: &Outcome) {
    study.recover();
    let spared =
        ["file", "far/file", "kept"].into_iter().filter(|output| study.project.has(output));
    let spared: Vec<_> = spared.collect();
    let next = study.project.flo("run");
    assert!(!next.commands.iter().any(|task| spared.contains(&&**task)), "{next}");
    study.check_built_from("old");
    study.check_edits_survive();
}

fn archived() -> Study {
    Study::built().with_archive_and_newer_work()
}

/// The restore has happened whole, or not at all.
fn check_restore(study: &Study, stopped: &Outcome) {
    let project = &study.project;
    study.recover();
    if project.read("in") == "new" {
        assert!(!stopped.exit.success() && project.read("flo.yaml").contains("# edited"));
        project.lists("dir/sub", ["new"]).holds("edited", "an edit");
        project.flo("status --check report far/file").succeeded();
        project.flo("archive --restore").succeeded();
    }
    assert!(!project.read("flo.yaml").contains("# edited"));
    study.check_built_from("old");
    study.check_edits_survive();
}

#[test]
#[ignore = "needs strace"]
fn run_that_is_killed() {
    let steps = at_each_file_step(edited, "run", Step::kill, check_run);
    let compacts = |step: &Step| step.mentions("rename") && step.mentions("state.csv");
    assert!(steps.iter().any(compacts), "the run should end with a compaction");
}

#[test]
#[ignore = "needs strace"]
fn run_that_meets_a_full_disk() {
    at_each_file_step(edited, "run", Step::refuse, |study, outcome| {
        if !outcome.exit.success() {
            outcome.exited(1).says("No space left");
        }
        check_run(study, outcome);
    });
}

#[test]
#[ignore = "needs strace"]
fn undoing_of_a_failure_that_is_killed() {
    at_each_file_step(|| edited().with_mishap("exit 1"), "run dir", Step::kill, check_run);
}

#[test]
#[ignore = "needs strace"]
fn recovery_that_is_killed() {
    let set_up = || {
        let study = edited().with_mishap("kill -9 $PPID");
        assert_eq!(study.project.flo("run dir").exit.code(), None);
        study
    };
    at_each_file_step(set_up, "run idle", Step::kill, check_run);
}

#[test]
#[ignore = "needs strace"]
fn clean_that_is_killed() {
    at_each_file_step(|| Study::built().with_edits(), "clean -f", Step::kill, check_clean);
}

#[test]
#[ignore = "needs strace"]
fn clean_that_meets_a_full_disk() {
    at_each_file_step(|| Study::built().with_edits(), "clean -f", Step::refuse, check_clean);
}

#[test]
#[ignore = "needs strace"]
fn restore_that_is_killed() {
    at_each_file_step(archived, "archive --restore", Step::kill, check_restore);
}

#[test]
#[ignore = "needs strace"]
fn restore_that_meets_a_full_disk() {
    at_each_file_step(archived, "archive --restore", Step::refuse, |study, outcome| {
        if !outcome.exit.success() {
            outcome.exited(1).says("No space left");
        }
        check_restore(study, outcome);
    });
}

#[test]
#[ignore = "needs strace"]
fn restore_that_is_interrupted_takes_itself_back() {
    at_each_file_step(archived, "archive --restore", Step::interrupt, |study, outcome| {
        let input = if outcome.exit.success() { "old" } else { "new" };
        assert!(outcome.exit.success() || outcome.code_in_a_shell() == 143);
        assert!(!study.project.holds("in", input).has(".flo/pending.csv"));
        if !outcome.exit.success() {
            outcome.never_says("to the trash");
        }
        check_restore(study, outcome);
    });
}
