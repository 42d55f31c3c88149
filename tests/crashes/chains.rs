//! Wherever a run is stopped, no update is applied twice, and none is lost.

use fastrand::Rng;

use super::at_each_step::at_each_file_step;
use super::at_random::stop_a_run;
use super::steps::Step;
use crate::harness::{Project, seeds};

/// What a chain can be about. A hash shows every update of only the first.
#[derive(Clone, Copy, Debug)]
enum Medium {
    File,
    Directory,
    Marker,
}

const MEDIA: [Medium; 3] = [Medium::File, Medium::Directory, Medium::Marker];

/// Built with an update for `in/a`. Each appends in two steps, the second from a child.
fn built(medium: Medium) -> Project {
    let (create, target, whole) = match medium {
        Medium::File => ("printf new >> db", "db", "db"),
        Medium::Directory => ("mkdir -p db; printf new >> db/0", "db/{{item|stem}}", "db/*"),
        Medium::Marker => ("printf new > $OUTSIDE/db; touch db", "$OUTSIDE/db", "$OUTSIDE/db"),
    };
    let workflow = r#"
        tasks:
          - { creates: db, command: 'ran db; CREATE' }
          - name: load
            foreach: in/*
            updates: db
            command: |
              ran {{item}}
              cat {{item}} >> TARGET
              (sleep 0.01; cat {{item}} >> TARGET)
          - { creates: report, depends: db, command: 'ran report; cat WHOLE >> report' }
    "#;
    let workflow = workflow.replace("CREATE", create).replace("TARGET", target);
    Project::new(&workflow.replace("WHOLE", whole)).with_file("in/a", "a").built()
}

fn check_next_run(project: &Project, updates: &str) {
    project.flo("run").succeeded();
    project.holds("report", &format!("new{updates}")).flo("run").ran_nothing().never_warns();
}

#[test]
#[ignore = "needs strace"]
fn new_last_update_that_is_killed() {
    for medium in MEDIA {
        let set_up = || built(medium).with_file("in/b", "b");
        at_each_file_step(set_up, "run load", Step::kill, |project, _| {
            check_next_run(project, "aabb");
        });
    }
}

#[test]
#[ignore = "needs strace"]
fn update_that_meets_a_full_disk() {
    for medium in MEDIA {
        let set_up = || built(medium).with_file("in/b", "b");
        at_each_file_step(set_up, "run load", Step::refuse, |project, _| {
            check_next_run(project, "aabb");
        });
    }
}

#[test]
#[ignore = "needs strace"]
fn fresh_start_without_a_former_update_that_is_killed() {
    for medium in MEDIA {
        let set_up = || {
            let project = built(medium).with_file("in/b", "b").built();
            project.remove("in/b");
            project
        };
        at_each_file_step(set_up, "run load", Step::kill, |project, _| {
            check_next_run(project, "aa");
        });
    }
}

#[test]
fn stops_at_random_moments_apply_each_update_once() {
    for seed in seeds(6) {
        let mut random = Rng::with_seed(seed);
        let project = built(MEDIA[seed as usize % MEDIA.len()]);
        for round in 1..=5 {
            project.write("in/b", round.to_string());
            stop_a_run(&project, &mut random, 2);
            check_next_run(&project, &format!("aa{round}{round}"));
        }
    }
}
