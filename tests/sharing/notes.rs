//! What people note on a run meets on the remote.

use serde_json::{Value, json};

use super::{Remote, TRAIN, runs};
use crate::harness::Project;

fn notes(project: &Project) -> Value {
    let run = &runs(project, "")[0];
    json!([run["label"], run["tags"], run["marked"]])
}

#[test]
fn notes_of_two_machines_merge_and_the_later_label_wins() {
    let remote = Remote::new();
    let (first, second) = (remote.user(TRAIN), remote.user(TRAIN));
    first.sh("flo run data --label first --tag draft --tag keep; flo runs push");
    second.sh("flo runs pull --tag draft");
    assert_eq!(notes(&second), json!(["first", ["draft", "keep"], false]));

    first.sh("flo runs label 1 earlier; flo runs tag 1 mine; flo runs comment 1 'looks good'");
    second.sh("flo runs label 1 later; flo runs tag 1 --remove draft; flo runs comment 1 agreed");
    second.sh("flo runs mark 1; flo runs push").says("the notes of 1 run");
    first.sh("flo runs pull; flo runs push");
    second.sh("flo runs pull").says("the notes of 1 run");

    assert_eq!(runs(&first, ""), runs(&second, ""));
    assert_eq!(notes(&first), json!(["later", ["keep", "mine"], true]));
    first.flo("runs info").says("looks good").says("agreed");
    // A mark keeps the output, also one that has only been in place.
    first.sh("rm data; flo runs cat 1 data").says("d");
    first.flo("runs push").says("up to date");
}

#[test]
fn deletion_stays_on_its_machine_and_a_purged_run_comes_back() {
    let (remote, author) = Remote::with_two_models();
    author
        .sh("flo runs label 1 best; flo runs push; flo runs rm -y 1; flo runs push; flo runs pull");
    assert_eq!(runs(&author, "").len(), 2);
    remote.user(TRAIN).flo("runs pull").says("3 runs");

    author.sh("flo runs purge -y --all; flo runs pull").says("1 run");
    assert_eq!(notes(&author), json!(["best", [], false]));
}
