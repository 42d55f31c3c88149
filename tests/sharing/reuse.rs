//! With `cache: true`, a result on the remote spares the command.

use super::{Remote, TRAIN, id_of, runs};
use crate::harness::Project;

#[test]
fn pushed_result_spares_a_colleague_the_command_and_only_that_run_comes() {
    let (remote, author) = Remote::with_two_models();
    let colleague = remote.user(TRAIN);
    colleague.flo("run").ran_nothing().never_warns();
    colleague.holds("model", "model 1\n").flo("status --check").succeeded();
    assert_eq!((runs(&colleague, "").len(), id_of(&colleague, 1)), (2, id_of(&author, 1)));

    colleague.flo("run x=2").ran_nothing();
    colleague.holds("model", "model 2\n").flo("log train --series").says("loss,2");
    colleague.flo("run x=3").ran(["train"]).never_warns();
    colleague.flo("run --force").ran(["data", "train"]);
}

#[test]
fn result_is_not_taken_without_cache_or_once_it_is_deleted_here() {
    let (remote, _author) = Remote::with_two_models();
    remote.user(&TRAIN.replace("cache: true", "cache: false")).flo("run").ran(["data", "train"]);

    let colleague = remote.user(TRAIN);
    colleague.sh("flo runs pull; flo runs rm -y --filter x=1");
    colleague.flo("run").ran(["train"]);
}

#[test]
fn output_that_the_store_has_dropped_comes_from_the_remote() {
    let (_remote, author) = Remote::with_two_models();
    author.sh("flo gc --store-size 0");
    author.flo("run").ran_nothing();
    author.holds("model", "model 1\n");
}

#[test]
fn result_of_another_forgotten_input_is_neither_taken_nor_fetched() {
    let workflow = "
        cache: true
        tasks:
          - {creates: out, command: ran out; wc -c < key > out}
    ";
    let remote = Remote::new();
    remote.user(workflow).with_file("key", "one").sh("flo run; flo runs push");
    remote.user(workflow).with_file("key", "one").flo("run").ran_nothing();

    let other = remote.user(workflow).with_file("key", "another");
    other.flo("run").ran(["out"]);
    assert_eq!(runs(&other, "").len(), 1);
}

#[test]
fn option_names_the_remote_for_run_too() {
    let (remote, _author) = Remote::with_two_models();
    let colleague = Project::new(TRAIN).with_variable("FLO_REMOTE", "elsewhere");
    colleague.sh(&format!("flo run --remote '{}'", remote.files.path("").display())).ran_nothing();
}
