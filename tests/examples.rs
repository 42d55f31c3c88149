//! The examples that come with flo, each in a copy of its own.

use std::process::Command;

use crate::harness::{Outcome, Project, repository};

/// The ids of the tasks that ran, from the lines that announce them.
fn rebuilt(run: &Outcome) -> Vec<&str> {
    let announcements = run.succeeded().stdout.lines().filter(|line| line.starts_with("out/"));
    announcements.filter_map(|line| line.split([' ', ':']).next()).collect()
}

fn penguins() -> Project {
    let project = Project::empty();
    let example = repository().join("docs/examples/penguins");
    // Part by part, to leave behind what a run in the repository has made.
    let parts = ["flo.yaml", "data", "src"].map(|part| example.join(part));
    assert!(
        Command::new("cp").arg("-R").args(parts).arg(project.path(".")).status().unwrap().success()
    );
    project
}

#[test]
fn starter_workflow_runs_alone_and_only_once() {
    let project = Project::empty().with_file("flo.yaml", include_str!("../flo.yaml.example"));
    project.flo("run").succeeded().never_warns();
    assert_eq!(project.read("out/report.txt"), "168 primes up to 1000\n35 pairs of twins\n");
    project.flo("run").succeeded().says("No tasks are out of sync");
}

#[test]
fn penguins_show_simpsons_paradox() {
    let project = penguins();
    project.flo("run -j 2").succeeded().never_warns();
    let report = project.read("out/report.txt");
    let rows: Vec<Vec<_>> = report.lines().map(|row| row.split_whitespace().collect()).collect();
    for row in [
        ["Adelie", "151", "+0.18", "+0.39"],
        ["Chinstrap", "68", "+0.22", "+0.65"],
        ["Gentoo", "123", "+0.20", "+0.64"],
        ["Together", "342", "-0.09", "-0.24"],
        ["Together", "106", "of", "119"],
    ] {
        assert!(rows.iter().any(|it| *it == row), "no {row:?} in\n{report}");
    }
    assert_eq!(project.read("out/bills.svg").matches("<circle").count(), 342);
    project.flo("status --check").succeeded();
}

#[test]
fn edits_to_the_penguins_rerun_what_their_readme_says() {
    let project = penguins().built();
    project.sh("touch data/penguins.csv; echo '# A comment.' >> src/clean.awk");
    assert_eq!(rebuilt(&project.flo("run")), ["out/birds.txt"]);
    project.replace("flo.yaml", "test_year: 2009", "test_year: 2008");
    let classifier = ["out/centres.txt", "out/guesses.txt", "out/report.txt"];
    assert_eq!(rebuilt(&project.flo("run")), classifier);
    project.replace("src/chart.awk", "#333333", "black");
    assert_eq!(rebuilt(&project.flo("run")), ["out/bills.svg"]);
}
