//! A kill at each step of a push and of a pull.

use super::at_each_step::at_each_of;
use super::steps::Step;
use crate::harness::Project;

const WORKFLOW: &str = "
    remote: ../outside/remote
    tasks:
      - creates: out
        depends: in
        command: |
          echo 'loss: 1'; cat in in > out
";

/// What a pull or an export says of a run that lacks a file.
const INCOMPLETE: &str = "neither here nor there";

/// It has pushed one run with a label, a source, a log, a series and an output, and keeps a copy of
/// that remote as `whole`.
fn author() -> Project {
    let project = Project::new(WORKFLOW).with_file("in", "a");
    project.sh("flo run --label first; flo runs push; cp -R ../outside/remote whole");
    project
}

/// `reset` is a script that takes back what the command does. SQLite's own writes are left to it.
fn at_each_own_step(project: &Project, reset: &str, arguments: &str, check: impl Fn()) {
    let set_up = || {
        project.sh(reset);
        project
    };
    let mut steps = Step::all_of(set_up(), arguments);
    steps.retain(|step| !step.mentions("pwrite64("));
    at_each_of(steps, set_up, arguments, Step::kill, |_, _| check());
}

#[test]
#[ignore = "needs strace"]
fn push_that_is_killed() {
    let project = author();
    project.sh("mkdir ../other; cp flo.yaml ../other; flo runs pull -c ../other/flo.yaml");
    // An empty history is copied faster than it is made.
    project
        .sh("cd ../other; flo runs rm -y; flo runs purge -y; flo gc --store-size 0; mv .flo empty");
    let reset = "rm -rf ../outside/remote ../other/.flo; mkdir ../outside/remote";
    at_each_own_step(&project, reset, "runs push", || {
        project.sh("cd ../other; cp -R empty .flo; flo runs pull").never_says(INCOMPLETE);
        project.sh("flo runs push; diff -r -x '*#*' whole ../outside/remote");
    });
}

#[test]
#[ignore = "needs strace"]
fn pull_that_is_killed() {
    let project = author();
    at_each_own_step(&project, "rm -rf .flo out copy", "runs pull", || {
        project.sh("flo runs export copy").never_says(INCOMPLETE);
        project.sh("flo runs pull; flo runs export copy --label first").never_says("no run");
        project.sh("diff -r -x notes whole copy");
    });
}
