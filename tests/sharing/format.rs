//! The version of a remote's format. A fixture is never made again or edited.

use super::{Remote, TRAIN, prints, runs};
use crate::harness::{Project, repository};

#[test]
fn remote_in_the_first_format_is_pulled_reused_and_up_to_date() {
    let fixture = repository().join("tests/fixtures/remote-1");
    let copy = || {
        let project = Project::empty().with_variable("FLO_REMOTE", "remote");
        project.sh(&format!("cp -R '{}'/. .", fixture.display()));
        project
    };
    let project = copy();
    project.flo("runs pull").succeeded().says("2 runs").never_says("note");
    let run = &runs(&project, "--marked --tag kept")[0];
    assert_eq!((&run["label"], &run["values"]["loss"]), (&"second".into(), &0.5.into()));
    assert_eq!(run["tags"].as_array().unwrap().len(), 1);
    project.flo("runs info 2").says("a comment");
    project.flo("runs info 2 --series").says("loss,0.9");
    project.flo("runs log --status error").says("too fast");
    prints(&project, "runs cat 2 source", "data\n");
    project.flo("runs push").succeeded().says("up to date with 2 runs");

    let project = copy();
    project.flo("run").ran_nothing().never_warns();
    project.holds("model/link", "data\n0.1\n");
}

#[test]
fn newer_format_is_neither_read_nor_written() {
    let remote = Remote::new();
    remote.files.write("flo-remote", "flo-remote,2,with more to say\n");
    let project = remote.user(TRAIN);
    project.flo("run").ran(["data", "train"]).warns_once("format version 2");
    for command in ["runs push", "runs pull"] {
        project.flo(command).refused().says("format version 2").hints("upgrade flo");
    }
    remote.files.lists("", ["flo-remote"]);
}
