//! `rm`, `restore` and `purge`.

use super::{id_of, trained, xs};
use crate::harness::Project;

#[test]
fn a_deleted_run_is_out_of_sight_until_it_is_restored() {
    let project = trained(&[1, 2, 3]);
    let id = id_of(&project, 2);
    project.sh(&format!("echo y | flo runs rm {id} 1")).says("x=2").says("Delete 2 runs?");
    assert_eq!((xs(&project, ""), xs(&project, "--deleted")), (vec![1], vec![3, 2]));
    project.flo(&format!("runs info {id}")).exited(2).hints("flo runs restore");
    project.flo("run x=3").had_nothing_to_do();

    project.flo("runs restore 2").succeeded();
    project.flo(&format!("runs restore {id}")).exited(2).says("is not deleted");
    assert_eq!(xs(&project, ""), [2, 1]);
    project.flo("runs cat out/model").says("model 2");
}

#[test]
fn nothing_goes_without_a_yes() {
    let project = trained(&[1]);
    for command in ["rm".to_owned(), format!("purge {}", id_of(&project, 1))] {
        project.sh(&format!("echo n | flo runs {command}"));
        project.try_sh(&format!("flo runs {command} < /dev/null")).exited(1).hints("-y");
    }
    project.flo("runs purge -f").exited(1).says("no deleted runs");
    assert_eq!(xs(&project, ""), [1]);
}

#[test]
fn a_filter_alone_deletes_just_the_newest() {
    let project = trained(&[1, 2]);
    project.flo("runs rm -y --task train").succeeded().says("`-a` takes all");
    assert_eq!(xs(&project, ""), [1]);
}

#[test]
fn a_running_run_stays() {
    let project = trained(&[]);
    let run = project.run_pausing_at("train", || {
        project.flo("runs rm -y -a").exited(1).says("is running").says("Deleted run");
        project.flo(&format!("runs purge -y {}", id_of(&project, 1))).exited(1);
    });
    run.succeeded();
    assert_eq!(xs(&project, "--status completed"), [1]);
}

#[test]
fn purge_frees_what_no_other_run_needs() {
    let project = Project::new("{creates: out, depends: in, command: tee out < in}");
    project.sh(
        "for word in 'private: 1' common common2 common last; do echo $word > in; flo run; done",
    );
    let holders = |word| project.try_sh(&format!("grep -rlw {word} .flo/runs")).stdout;
    assert_eq!(holders("private").lines().count(), 4, "the database, store, log and series");

    project.sh("flo runs rm -y 2 4 5; flo runs purge -y 2:3").says("Purged 2 runs");
    assert_eq!(holders("private"), "");
    for path in ["in", "out"] {
        assert_eq!(project.flo(&format!("runs cat --deleted {path}")).stdout, "common\n");
    }
    project.flo("runs verify").succeeded().says("3 runs");
    project.flo("run").had_nothing_to_do();
}
