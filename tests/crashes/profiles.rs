//! Wherever a profile's swap is stopped, the next command finds the real data and the real results.

use super::at_each_step::at_each_file_step;
use super::steps::Step;
use crate::harness::{Outcome, Project};

/// The commands append, so that a mix of two runs would show.
const WORKFLOW: &str = "
    profiles:
      small: {paths: {file: sample, dir: samples, absent: sample}}
      other: {paths: {file: other}}
    tasks:
      - creates: parts
        depends: file
        command: ran parts; mkdir -p parts; cat file >> parts/all; . $OUTSIDE/mishap
      - foreach: dir/*
        creates: out/{{item|stem}}
        command: ran {{item}}; cat {{item}} >> {{creates}}
      - {name: idle, depends: {path: absent, optional: true}, creates: idle, command: echo > idle}
";

const TRIAL: &str = "run --profile small";

fn built() -> Project {
    let files = [
        ("file", "real"),
        ("dir/a", "real a"),
        ("sample", "few"),
        ("samples/b", "few b"),
        ("other", "other"),
    ];
    let project = Project::new(WORKFLOW).with_file("../outside/mishap", "");
    let project = files.into_iter().fold(project, |it, (path, text)| it.with_file(path, text));
    project.built().with_file("parts/notes", "notes")
}

fn tried() -> Project {
    let project = built();
    project.flo(TRIAL).succeeded();
    project
}

fn killed() -> Project {
    let project = built().with_file("../outside/mishap", "kill -9 $PPID");
    assert_eq!(project.flo(TRIAL).exit.code(), None);
    project.with_file("../outside/mishap", "")
}

#[track_caller]
fn check_data(project: &Project) {
    project.holds("file", "real").lists("dir", ["a"]).holds("dir/a", "real a");
    project.holds("sample", "few").lists("samples", ["b"]).holds("samples/b", "few b");
    assert!(
        ["absent", ".flo-original.file", ".flo-original.dir"].iter().all(|it| !project.has(it))
    );
}

#[track_caller]
fn check_results(project: &Project) {
    project.holds("parts/all", "real").lists("parts", ["all", "notes"]);
    project.holds("out/a", "real a").lists("out", ["a"]);
    assert!(!project.has(".flo/real") && !project.has(".flo/pending.csv"));
}

fn check_next_run(project: &Project, _: &Outcome) {
    project.flo("status").succeeded().never_says("|->");
    project.flo("run").had_nothing_to_do();
    check_data(project);
    check_results(project);
}

#[test]
#[ignore = "needs strace"]
fn trial_that_is_killed() {
    let steps = at_each_file_step(built, TRIAL, Step::kill, check_next_run);
    for original in [".flo-original.file", ".flo-original.dir"] {
        let moves = steps.iter().filter(|it| it.mentions("rename") && it.mentions(original));
        assert_eq!(moves.count(), 2, "the steps should cover the swap and its undoing");
    }
}

#[test]
#[ignore = "needs strace"]
fn trial_that_is_killed_can_go_on() {
    at_each_file_step(built, TRIAL, Step::kill, |project, outcome| {
        project.flo(TRIAL).succeeded();
        check_data(project.holds("parts/all", "few").lists("out", ["b"]).holds("out/b", "few b"));
        check_next_run(project, outcome);
    });
}

#[test]
#[ignore = "needs strace"]
fn clean_archive_and_gc_harm_nothing_after_a_kill() {
    at_each_file_step(built, TRIAL, Step::kill, |project, _| {
        project.sh("cp -a . ../outside/copy; flo gc");
        check_data(project);
        project.sh("rm -r ./* .flo; cp -a ../outside/copy/. .; flo archive; mv .flo/archives/* ../outside/archive");
        check_results(project);
        project.sh("rm -r ./* .flo; cp -a ../outside/copy/. .; flo clean -f --include-internals");
        check_data(project);
        project.sh("rm -r file dir; flo archive --restore ../outside/archive");
        check_data(project);
        check_results(project);
    });
}

#[test]
#[ignore = "needs strace"]
fn trial_that_meets_a_full_disk() {
    at_each_file_step(built, TRIAL, Step::refuse, check_next_run);
}

#[test]
#[ignore = "needs strace"]
fn trial_that_is_interrupted_undoes_its_swap() {
    at_each_file_step(built, TRIAL, Step::interrupt, |project, outcome| {
        check_data(project);
        check_next_run(project, outcome);
    });
}

#[test]
#[ignore = "needs strace"]
fn end_of_a_trial_that_is_killed_or_meets_a_full_disk() {
    at_each_file_step(tried, "run", Step::kill, check_next_run);
    at_each_file_step(tried, "run", Step::refuse, check_next_run);
}

#[test]
#[ignore = "needs strace"]
fn change_of_profile_that_is_killed() {
    at_each_file_step(tried, "run --profile other", Step::kill, check_next_run);
}

#[test]
#[ignore = "needs strace"]
fn recovery_of_the_originals_that_is_killed() {
    at_each_file_step(killed, "run", Step::kill, check_next_run);
}
