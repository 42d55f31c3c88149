//! How the remote is named.

use super::TRAIN;
use crate::harness::Project;

#[test]
fn option_comes_before_the_variable_and_that_before_the_workflow() {
    let project = Project::new(&format!("\n    remote: ../outside/key{TRAIN}")).built();
    project.sh("mkdir sub; cd sub; flo runs push; FLO_REMOTE= flo runs push");
    project.sh("cd sub; export FLO_REMOTE=variable; flo runs push; flo runs push --remote option");
    project.sh("flo runs push --remote '~/home'; flo runs push --remote \"file://$OUTSIDE/a%20b\"");
    for place in ["../outside/key", "variable", "sub/option", "../outside/home", "../outside/a b"] {
        project.holds(&format!("{place}/flo-remote"), "flo-remote,1\n");
    }
}

#[test]
fn what_is_no_remote_is_refused_and_makes_no_directory() {
    let project = Project::new(TRAIN).built();
    project.flo("runs push").refused().says("none is set").hints("FLO_REMOTE");
    for (address, words) in [
        ("gs://bucket", "does not know `gs://`"),
        ("s3:/bucket", "is no URL"),
        ("host:runs", "is no URL"),
        ("s3://", "name of a bucket"),
        ("s3://bucket/a/../b", "no path within a bucket"),
        ("file://relative/path", "absolute path"),
    ] {
        project.flo(&format!("runs push --remote {address}")).exited(2).says(words);
        let outcome = project.try_sh(&format!("FLO_REMOTE={address} flo runs pull"));
        outcome.refused().says("in `FLO_REMOTE`").says(words);
    }
    assert_eq!(project.sh("ls").stdout, "data\nflo.yaml\nmodel\n");

    let run = project.try_sh("FLO_REMOTE=s3://id:hunter2@bucket flo run x=2");
    run.ran(["train"]).warns_once("name of a bucket").never_says("hunter2");
}

#[test]
fn pull_tells_an_empty_remote_from_a_wrong_directory() {
    let project = Project::new(TRAIN).with_file("photos/a.jpg", "");
    project.sh("mkdir empty; flo runs import empty").says("there is no run to choose");
    project.flo("runs import missing").refused().says("no such directory");
    project.flo("runs import photos").refused().says("no `flo-remote`");
    project.flo("runs export photos/a.jpg").refused().says("Not a directory");
    assert!(!project.has("missing"));
}
