//! The choice of the engine, and the calls of docker. A script stands in for it.

use rustix::process::{getegid, geteuid};

use crate::harness::{Outcome, Project, repository};

const WORKFLOW: &str = "
    container: debian
    creates: out
    depends: [{tool: /bin/echo, args: 1}, {tool: /bin/echo, args: 2}, {tool: /bin/echo, args: 3}]
    command: echo made > out";

/// Runs it with nothing on the `PATH` but these engines.
fn run_with(project: &Project, engines: &[&str]) -> Outcome {
    let script = repository().join("tests/elsewhere/rigs/docker.sh");
    std::fs::create_dir(project.path("bin")).unwrap();
    for engine in engines {
        std::os::unix::fs::symlink(&script, project.path("bin").join(engine)).unwrap();
    }
    project.try_sh("flo=$(command -v flo); PATH=$PWD/bin \"$flo\" run")
}

fn calls(project: &Project, subcommand: &str) -> Vec<String> {
    let calls = project.read("../outside/calls");
    calls.lines().filter(|line| line.starts_with(subcommand)).map(str::to_owned).collect()
}

#[test]
fn docker_serves_where_there_is_no_podman() {
    let project = Project::new(WORKFLOW);
    run_with(&project, &["docker"]).succeeded();
    project.holds("out", "made\n");
    let user = format!("--user={}:{} ", geteuid().as_raw(), getegid().as_raw());
    assert_eq!(calls(&project, "run ").iter().filter(|it| it.contains(&user)).count(), 4);
    // Once for all tools, and once for all tasks.
    assert_eq!(calls(&project, "--version").len(), 2);
}

#[test]
fn rootless_docker_runs_as_its_own_root_who_is_the_user() {
    let project = Project::new(WORKFLOW).with_variable("SECURITY", "name=rootless");
    run_with(&project, &["docker"]).succeeded();
    assert_eq!(calls(&project, "run ").iter().filter(|it| it.contains("--user=0:0 ")).count(), 4);
}

#[test]
fn podman_comes_first() {
    let project = Project::new(WORKFLOW);
    run_with(&project, &["docker", "podman"]).succeeded();
    // Only a `docker` is asked whether it is podman under another name.
    assert_eq!(calls(&project, "--version"), [""; 0]);
}

#[test]
fn both_are_named_if_neither_is_there() {
    run_with(&Project::new(WORKFLOW), &[]).refused().says("neither podman nor docker");
}
