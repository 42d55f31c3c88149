//! `--profile`: the same workflow on other data, at no cost to the real data and the real results.

mod commands;
mod instances;
mod outputs;
mod refusals;
mod results;
mod status;
mod substitutes;

use crate::harness::Project;

/// `count` reads its input through a script, and `index` has nothing to do with the profiles.
const STUDY: &str = "
    profiles:
      small: {paths: {in/all: in/sample}}
      tiny: {paths: {in/all: in/one}}
    tasks:
      - {creates: count, depends: [count.sh, in/all], command: ran count; sh count.sh > count}
      - {creates: index, depends: words, command: ran index; cp words index}
      - creates: report
        depends: [count, index]
        command: ran report; . $OUTSIDE/mishap; cat count index > report
";

fn study() -> Project {
    let files = [("in/all", "real"), ("in/sample", "few"), ("in/one", "1"), ("words", "+")];
    let project = Project::new(STUDY).with_file("count.sh", "cat in/all");
    project.write("../outside/mishap", "");
    files.into_iter().fold(project, |project, (path, text)| project.with_file(path, text))
}

/// Built, and then run with the profile `small`.
fn tried() -> Project {
    let project = study().built();
    project.flo("run --profile small").ran(["count", "report"]);
    project
}

/// Built, and then killed in `report` with the profile `small`.
fn killed() -> Project {
    let project = study().built();
    project.write("../outside/mishap", "kill -9 $PPID; exit");
    assert_eq!(project.flo("run --profile small").exit.code(), None);
    project.with_file("../outside/mishap", "")
}

/// A project with these tasks, in which `small` has `few` for the `real` of the file `data`.
fn with_tasks(tasks: &str) -> Project {
    let project = Project::new(tasks).with_file("data", "real").with_file("sample", "few");
    let profiles = "profiles: {small: {paths: {data: sample}}}\n";
    project.write("flo.yaml", project.read("flo.yaml") + profiles);
    project
}

#[track_caller]
fn check_real_data(project: &Project) {
    project.lists("in", ["all", "one", "sample"]).holds("in/all", "real").holds("in/sample", "few");
}

#[track_caller]
fn check_real_results_come_back(project: &Project) {
    project.flo("run").ran_nothing();
    project.holds("count", "real").holds("report", "real+");
    assert!(!project.has(".flo/trial") && !project.has(".flo/real"));
    check_real_data(project);
}
