//! Stops of a run whose tasks come and go, and of the clean that takes their orphans.

use fastrand::Rng;

use super::at_each_step::at_each_file_step;
use super::at_random::stop_a_run;
use super::steps::Step;
use crate::harness::{Outcome, Project, seeds};

/// The commands append, so that whatever an earlier attempt has left would show.
const WORKFLOW: &str = r#"
    tasks:
      - creates: parts
        depends: [keys, in]
        command: |
          ran parts
          mkdir -p parts
          for key in $(cat keys); do printf $key$(cat in) >> parts/$key; done
      - name: copy
        foreach: parts/*
        creates: ["left/{{item|stem}}", "right/{{item|stem}}"]
        command: |
          ran $FLO_TASK
          cat {{item}} >> {{creates[0]}}
          (sleep 0.01; cat {{item}} >> {{creates[1]}})
      - creates: all
        depends: [left/*, copy]
        command: ran all; cat left/a right/a >> all; echo {{depends}} | xargs -n1 | sort -u >> all
      - { creates: idle, command: touch idle }
"#;

/// Built for the keys `a` and `b`, and then given `a` and `c`.
fn edited() -> Project {
    let project = Project::new(WORKFLOW).with_file("keys", "a b").with_file("in", "0").built();
    project.with_file("keys", "a c").with_file("in", "1")
}

/// After recovery, the outputs of one task are all old or all new.
fn check_recovery(project: &Project) {
    project.flo("run idle").had_nothing_to_do();
    for key in ["a", "b", "c"] {
        let read = |path: String| project.has(&path).then(|| project.read(&path));
        assert_eq!(read(format!("left/{key}")), read(format!("right/{key}")));
    }
}

/// The outputs are those of a run from nothing, and no other key's pass for anything but orphans.
fn check_built_from(project: &Project, keys: [&str; 2], input: &str) {
    let paths = ["left", "right"].map(|side| keys.map(|key| format!("{side}/{key}\n")).concat());
    project.holds("all", &format!("a{input}a{input}{}", paths.concat()));
    project.flo("clean --orphans -f").succeeded();
    for side in ["parts", "left", "right"] {
        assert_eq!(project.contents_of(side), keys.map(|key| format!("{key}{input}")));
    }
    project.flo("run").ran_nothing().never_warns().never_says("orphan");
}

fn check_run(project: &Project, stopped: &Outcome) {
    check_recovery(project);
    let finished = stopped.stdout.lines().filter(|line| line.starts_with("took")).count();
    let next = project.flo("run");
    let repeated = stopped.commands[..finished].iter().find(|task| next.commands.contains(task));
    assert_eq!(repeated, None, "{next}");
    check_built_from(project, ["a", "c"], "1");
}

#[test]
#[ignore = "needs strace"]
fn run_that_is_killed() {
    at_each_file_step(edited, "run", Step::kill, check_run);
}

#[test]
#[ignore = "needs strace"]
fn clean_of_orphans_that_is_killed() {
    let set_up = || edited().built().with_file("right/b", "an edit");
    at_each_file_step(set_up, "clean --orphans -f", Step::kill, |project, _| {
        project.flo("run").ran_nothing();
        check_built_from(project, ["a", "c"], "1");
        assert!(project.contents_of(".flo/trash").contains(&"an edit".into()));

        project.write("keys", "a b");
        project.flo("run").ran(["parts", "left/b", "all"]);
    });
}

#[test]
fn stops_at_random_moments_leave_no_stale_instance() {
    for seed in seeds(4) {
        let (mut random, project) = (Rng::with_seed(seed), edited());
        for round in 1..=4 {
            let (keys, input) = (["a", random.choice(["b", "c"]).unwrap()], round.to_string());
            project.write("keys", keys.join(" "));
            project.write("in", &input);
            stop_a_run(&project, &mut random, 4);
            check_recovery(&project);
            project.flo("run -j3").succeeded();
            check_built_from(&project, keys, &input);
        }
    }
}
