//! The examples that come with flo, each in a copy of its own.

use std::process::Command;

use crate::harness::{Outcome, Project, repository};

/// The ids of the tasks that ran, from the lines that announce them.
fn rebuilt(run: &Outcome) -> Vec<&str> {
    let announcements = run.succeeded().stdout.lines().filter(|line| line.starts_with("out/"));
    announcements.filter_map(|line| line.split([' ', ':']).next()).collect()
}

fn example(name: &str) -> Project {
    let (project, example) = (Project::empty(), repository().join("docs/examples").join(name));
    let parts = example.read_dir().unwrap().map(|entry| entry.unwrap().path());
    // What a run in the repository has made stays behind.
    let parts = parts.filter(|part| !part.ends_with("out") && !part.ends_with(".flo"));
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
    let project = example("penguins");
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
    let project = example("penguins").built();
    project.sh("touch data/penguins.csv; echo '# A comment.' >> src/clean.awk");
    assert_eq!(rebuilt(&project.flo("run")), ["out/birds.txt"]);
    project.replace("flo.yaml", "test_year: 2009", "test_year: 2008");
    let classifier = ["out/centres.txt", "out/guesses.txt", "out/report.txt"];
    assert_eq!(rebuilt(&project.flo("run")), classifier);
    project.replace("src/chart.awk", "#333333", "black");
    assert_eq!(rebuilt(&project.flo("run")), ["out/bills.svg"]);
}

#[test]
fn sample_sheet_is_fanned_out_and_gathered() {
    let project = example("sample-sheet");
    project.flo("run").succeeded().never_warns();
    let ranked = "0.76\t002\tMill race, lower\n0.50\t003\tSt Anne's well\n0.35\t001\tNorth pond\n";
    project.holds("out/summary.txt", ranked).sh("echo 004,Ford,reads/a.fa >> samples.csv");
    assert_eq!(rebuilt(&project.flo("run")), ["out/004.tsv", "out/summary.txt"]);
    project.replace("samples.csv", "001,North pond,reads/a.fa\n", "");
    assert_eq!(rebuilt(&project.flo("run")), ["out/summary.txt"]);
}

#[test]
fn split_and_merge_search_only_the_new_part() {
    let project = example("split-merge");
    project.flo("run").succeeded().never_warns();
    project.holds("out/longest.txt", "278 steps from 17647\n");
    project.replace("flo.yaml", "limit: 20000", "limit: 25000");
    assert_eq!(rebuilt(&project.flo("run")), ["out/parts", "out/best/ae.txt", "out/longest.txt"]);
    project.holds("out/longest.txt", "281 steps from 23529\n");
}

#[test]
#[ignore = "needs sqlite3"]
fn database_is_loaded_once() {
    let project = example("sqlite");
    project.flo("run -j 2").succeeded().never_warns();
    project.holds("out/totals.csv", "Ridge,19.5\nHarbour,4.5\nOrchard,3.0\n");
    project.sh("echo '-- A comment.' >> totals.sql").succeeded();
    project.flo("run").says("1 ran");
    project.sh("echo 3,2026-03-02,2 >> data/rain.csv; flo run").says("4 ran");
    project.holds("out/totals.csv", "Ridge,19.5\nOrchard,5.0\nHarbour,4.5\n");
}

#[test]
#[ignore = "needs make and cc"]
fn makefile_runs_as_a_task() {
    let project = example("makefile").built();
    project.holds("out/count.txt", "168 primes below 1000\n");
    assert!(rebuilt(&project.sh("touch tool/prime.c; flo run")).is_empty());
    let run = project.sh("echo '/* A comment. */' >> tool/prime.c; flo run");
    assert_eq!(rebuilt(run.never_warns().never_says("main.c")), ["out/build"]);
}

#[test]
#[ignore = "needs python3"]
fn smoothing_runs_what_its_readme_says() {
    let project = example("smoothing");
    project.flo("run").says("2 ran").never_warns();
    let real = project.read("out/forecast.txt");
    assert!(real.starts_with("Day 91"), "{real}");
    project.flo("run --profile test").says("2 ran").never_warns();
    assert!(project.read("out/forecast.txt").starts_with("Day 15"));
    project.flo("run").says("1 ran, 1 in sync");
    project
        .holds("out/forecast.txt", &real)
        .flo("run verbose=yes")
        .says("No tasks are out of sync");
    project.flo("run loss=absolute").says("1 ran, 1 in sync");
    project.sh("flo run 'windows=8 13'").says("2 ran");
}

#[test]
#[ignore = "needs python3"]
fn tuning_finds_a_better_model_and_brings_an_earlier_one_back() {
    let (project, data) = (example("tuning"), repository().join("docs/examples/penguins/data"));
    project.sh(&format!("mkdir ../penguins; cp -R '{}' ../penguins", data.display()));
    project.flo("run --label first").says("loss: 0.4686").never_warns();
    let first = project.read("out/model.json");

    let grid = project.flo("run rate=[0.01,0.1] epochs=[20,100] --minimize loss");
    assert_eq!(rebuilt(grid.says("is 0.2892, in trial 2")), ["out/model.json"; 4]);
    project.flo("status rate=0.01 epochs=100 --check").succeeded();
    let table = project.flo("runs compare --task train --max accuracy").stdout;
    assert!(table.lines().nth(1).unwrap().contains("0.880"), "{table}");

    project.flo("runs checkout --task train --label first").succeeded();
    project.holds("out/model.json", &first).flo("run").had_nothing_to_do();
}
