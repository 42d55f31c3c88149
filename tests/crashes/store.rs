//! A kill at each step that puts content into the store, takes it out, or drops it.

use super::at_each_step::at_each_step;
use super::steps::Step;
use crate::harness::Project;
use crate::store::runs;

const WORKFLOW: &str = "
    cache: true
    tasks:
      - creates: [file, tree]
        params: {x: a}
        command: ran make; mkdir -p tree; echo file {{x}} > file; echo part {{x}} > tree/{{x}}
      - {name: idle, always: true, command: 'true'}
";

/// With the result `b` in place, and `a` in the store.
fn with_two_results() -> Project {
    let project = Project::new(WORKFLOW).with_file("tree/notes", "notes");
    project.sh("flo run file; flo run file x=b");
    project
}

/// After a recovery the outputs are those of one run, whole. Returns its `x`.
fn recovered(project: &Project) -> String {
    project.flo("run idle").succeeded();
    let x = project.read("file").trim().replace("file ", "");
    project.lists("tree", [&x, "notes"]).holds(&format!("tree/{x}"), &format!("part {x}\n"));
    project.flo("runs verify").succeeded();
    x
}

fn check_both_are_at_hand(project: &Project) {
    for x in ["a", "b"] {
        project.flo(&format!("runs checkout --filter x={x}")).succeeded();
        project.holds("file", &format!("file {x}\n")).lists("tree", [x, "notes"]);
    }
}

#[test]
#[ignore = "needs strace"]
fn run_that_is_killed_loses_no_earlier_result() {
    let steps = at_each_step(with_two_results, "run file x=c", Step::kill, |project, _| {
        recovered(project);
        assert!(runs(project, "--status running").is_empty());
        check_both_are_at_hand(project);
    });
    assert!(steps.iter().any(|step| step.mentions("rename") && step.mentions("/store/")));
}

#[test]
#[ignore = "needs strace"]
fn full_disk_under_the_history_fails_no_task() {
    at_each_step(with_two_results, "run file x=c", Step::refuse, |project, outcome| {
        let has_failed = !outcome.exit.success();
        assert!(!(has_failed && outcome.stderr.contains(".flo/runs")));
        assert_eq!(recovered(project), if has_failed { "b" } else { "c" });
    });
}

#[test]
#[ignore = "needs strace"]
fn checkout_or_reuse_that_is_killed_has_happened_whole_or_not_at_all() {
    for command in ["runs checkout 2", "run file"] {
        at_each_step(with_two_results, command, Step::kill, |project, _| {
            let x = recovered(project);
            project.flo(&format!("run file x={x}")).had_nothing_to_do();
            check_both_are_at_hand(project);
        });
    }
}

#[test]
#[ignore = "needs strace"]
fn gc_that_is_killed_spares_what_is_marked() {
    let set_up = || {
        let project = with_two_results();
        project.sh("flo runs mark 2; for x in c d e f g; do flo run file x=$x; done");
        project
    };
    at_each_step(set_up, "gc --store-size 0", Step::kill, |project, _| {
        assert_eq!(recovered(project), "g");
        project.flo("gc --store-size 0").succeeded();
        project.flo("gc").says("holds 14 B in 2 files");
        project.flo("run file").ran([]);
    });
}
