//! `info`, `log`, `ls` and `cat`.

use super::{id_of, trained};
use crate::harness::Project;

#[test]
fn info_log_and_series_are_those_of_the_chosen_run() {
    let project = trained(&[1, 2]);
    let info = project.flo("runs info 2");
    info.says(&id_of(&project, 1)).says("x: 1").says("loss: 4").says("sh train.sh 1");
    info.says("peak memory").says(&flo_state::host());
    assert_eq!(project.flo("runs log 2").stdout, "loss: 4\n");
    assert_eq!(project.flo("runs info --series 2").stdout, "step,name,value\n,loss,4\n");
    project.flo("runs info --series 3").succeeded().says("no series");

    let json: serde_json::Value = project.flo("runs info --json").stdout.parse().unwrap();
    assert_eq!(json["outputs"], serde_json::json!(["out/model"]));
    project.flo("runs info 3").says(json["upstream"][0].as_str().unwrap());
}

#[test]
fn a_failed_run_has_its_exit_code_and_log_but_no_outputs() {
    let project = trained(&[]).with_file("train.sh", "echo no memory >&2; exit 7");
    project.flo("run").exited(7);
    project.flo("runs info").says("error, exit code 7");
    project.flo("runs log").says("no memory");
    project.flo("runs cat out/model").exited(2).hints("only a completed run");
}

#[test]
#[ignore = "needs git"]
fn info_has_the_commit_and_what_was_not_committed() {
    let project = trained(&[]);
    project.sh("git init -q; git add .; git -c user.name=a -c user.email=a@localhost commit -qm a");
    project.sh("echo '# tuned' >> train.sh; flo run; git checkout -q train.sh");
    project.flo("runs info").says(project.sh("git rev-parse HEAD").stdout.trim());
    project.sh("flo runs info --diff | git apply; flo status --check");
}

#[test]
fn cat_takes_a_path_as_the_user_spells_it() {
    let project = trained(&[1, 2]);
    let absolute = project.path("out/model");
    for path in ["model", "out/model", "./model", "../out//model", absolute.to_str().unwrap()] {
        assert_eq!(project.flo_in("out", &format!("runs cat 2 {path}")).stdout, "model 1\n");
    }
    project.flo("runs cat model").exited(2).hints("`out/model`");
    project.flo("runs cat data").exited(1).says("no copy");
}

#[test]
fn cat_gives_a_source_as_it_was_byte_for_byte() {
    let project = Project::new("{creates: out, depends: in, command: cp in out}");
    project.write("in", b"\x1b[1m\xff\0");
    project.sh("cp in first; flo run; echo > in; flo run; flo runs cat 2 in | cmp - first");
}

#[test]
fn ls_tells_where_each_file_is() {
    let project = Project::new(
        "{creates: d, command: 'mkdir -p d/empty; echo 1 > d/a; echo 2 > d/b; ln -s nowhere d/link'}",
    )
    .built();
    project.write("d/b", "edited");
    let expected = "\
        path      role    size  content\n\
        d/a       output  2 B   in place\n\
        d/b       output        gone\n\
        d/empty/  output        kept\n\
        d/link@   output        kept\n";
    assert_eq!(project.flo("runs ls").stdout, expected);
    project.flo("runs cat d/b").exited(1).says("no longer kept");
    project.flo("runs cat d").exited(2).says("is a directory");
    project.flo("runs cat d/link").exited(2).says("a link to `nowhere`");
}
