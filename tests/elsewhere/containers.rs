//! Commands in a real podman.

use rustix::process::Signal;

use super::rigs::{IMAGE, Podman};
use crate::harness::Project;

fn within(podman: &Podman, task: &str) -> Project {
    let project = podman.serve(Project::new(task));
    project.write("flo.yaml", format!("{}container: {IMAGE}\n", project.read("flo.yaml")));
    project
}

#[test]
#[ignore = "needs podman"]
fn a_command_sees_the_image_the_project_and_no_more_of_the_environment_than_it_declares() {
    let podman = Podman::start();
    let task = r#"
        creates: out
        depends: [{env: TOKEN}]
        before: echo shared $(cat) > /tmp/note
        command: echo "$PWD $(cat /edition /tmp/note | xargs) $TOKEN/$OTHER" > out
    "#;
    let project = within(&podman, task).with_variable("TOKEN", "t").with_variable("OTHER", "o");
    project.sh("echo typed | flo run; test -O out");
    project.holds(
        "out",
        &format!("{} first shared typed t/\n", project.path("").components().as_path().display()),
    );
}

#[test]
#[ignore = "needs podman"]
fn declared_paths_outside_the_project_are_there_too() {
    let podman = Podman::start();
    let task = "
        creates: [../results/out, scratch/copy]
        depends: [../outside/table, data/raw]
        command: cat {{depends}} | tee scratch/copy > ../results/out; ! echo x >> ../outside/table
    ";
    let project = within(&podman, task);
    project.sh("mkdir ../far ../big; echo 1 > ../outside/table; echo 2 > ../far/raw; ln -s ../far data; ln -s \"$PWD/../big\" scratch");
    project.flo("run").succeeded();
    project.holds("../results/out", "1\n2\n").holds("../big/copy", "1\n2\n");
}

#[test]
#[ignore = "needs podman"]
fn links_in_an_input_directory_can_be_read_and_not_written() {
    let podman = Podman::start();
    let task = "creates: out\ndepends: [data, near/hop]\ncommand: cat data/* near/hop | wc -l > out; ! echo >> data/1";
    let project = within(&podman, task);
    project.sh("mkdir data ../far ../near; ln -s ../near near; echo > ../outside/end; ln -s ../outside/end ../near/hop
        for it in $(seq 99); do echo > ../far/$it; ln -s ../../far/$it data; done; flo run");
    project.holds("out", "100\n");
}

#[test]
#[ignore = "needs podman"]
fn a_tool_is_asked_in_the_image() {
    let podman = Podman::start();
    let task =
        "creates: out\ndepends: [{tool: cat, args: /edition, match: first}]\ncommand: touch out";
    let project = within(&podman, task).built();
    project.flo("status --check").succeeded();
    project.replace("flo.yaml", "cat", "cargo");
    project.flo("run").refused().says("not installed");
}

#[test]
#[ignore = "needs podman"]
fn no_container_outlives_a_timeout_or_an_interrupt() {
    let podman = Podman::start();
    let task = r#"
        creates: out
        timeout: 1h
        command: |
          sh -c 'trap "sleep 0.3; echo tidied; exit" INT TERM; touch started; while :; do sleep 0.1; done'
          touch out
    "#;
    let project = within(&podman, task);
    for signal in [Signal::INT, Signal::TERM] {
        let run = project.start("run");
        project.await_file("started");
        run.signal(signal);
        run.finish().exited(128 + signal.as_raw()).says("tidied");
        project.remove("started");
        assert_eq!(podman.containers(), 0);
    }
    project.replace("flo.yaml", "1h", "2s");
    project.replace("flo.yaml", "sleep 0.3; echo tidied; exit", "");
    project.flo("run").exited(124).says("timed out");
    assert_eq!(podman.containers(), 0);
}

#[test]
#[ignore = "needs podman"]
fn the_next_flo_removes_the_container_of_a_killed_one() {
    let podman = Podman::start();
    let project =
        within(&podman, "creates: out\ncommand: touch started; test -e go || sleep 600; touch out");
    let run = project.start("run");
    project.await_file("started");
    run.signal(Signal::KILL);
    run.finish();
    podman.sh("kill -9 $(ps -e -o pid= -o args= | grep \"[p]odman run .*$(podman ps --format '{{.Names}}')\" | awk '{print $1}')");
    assert_eq!(podman.containers(), 1);
    project.write("go", "");
    project.flo("run").succeeded();
    assert_eq!(podman.containers(), 0);
}
