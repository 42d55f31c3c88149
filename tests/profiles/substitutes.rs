//! What stands at an original's path, and what can happen to it there.

use super::{check_real_data, check_real_results_come_back, killed, study};
use crate::harness::{Project, State};

const JOIN: &str = "
    profiles: {small: {paths: {in: samples}}}
    tasks:
      - creates: out
        depends: in
        command: ran join; find in -type f | sort | xargs cat > out; test -x in/tool
";

#[test]
fn directory_stands_in_as_a_plain_copy() {
    let project = Project::new(JOIN).with_file("in/a", "A").with_file("in/sub/b", "B");
    project.sh("mkdir samples; touch in/tool samples/tool; chmod +x */tool; printf s > samples/s");
    project.sh("ln -s ../in/a samples/first; ln -s ../in/sub samples/sub");
    let project = project.built();
    project.flo("run --profile small").ran(["join"]).says("`samples` for `in`");
    project.holds("out", "AsB").lists("in", ["a", "sub/b", "tool"]);
    project.flo("run --profile small").ran_nothing();
    project.flo("run").ran_nothing();
    project.holds("out", "AB").trashed([]);
}

#[test]
fn waiting_original_is_no_part_of_its_directory() {
    let project = Project::new(
        "
        profiles: {same: {paths: {in/a: twin}}}
        tasks:
          - {creates: one, depends: in, command: ran directory; cp in/a one}
          - {creates: two, depends: 'in/.*', command: ran pattern; cp in/a two}
          - {name: always, always: true, command: ran always}
        ",
    );
    let project =
        project.with_file("in/a", "A").with_file("in/.b", "B").with_file("twin", "A").built();
    project.flo("run --profile same").ran(["always"]);
}

#[test]
fn command_that_writes_to_the_path_or_deletes_it_harms_nothing() {
    for (harm, trash) in [
        ("printf new > in/all", &["new"][..]),
        ("rm in/all", &[]),
        ("rm in/all; mkdir in/all", &[]),
    ] {
        let project = study().built();
        project.write("../outside/mishap", harm);
        project.flo("run --profile small").ran(["count", "report"]);
        check_real_data(&project);
        assert_eq!(project.contents_of(".flo/trash"), trash);
    }
}

#[test]
fn edit_of_the_path_after_a_kill_goes_to_the_trash() {
    let project = killed();
    project.write("in/all", "new");
    check_real_results_come_back(&project);
    project.trashed(["new"]);
}

#[test]
fn original_that_the_user_has_moved_back_stays() {
    let project = killed();
    project.sh("mv in/.flo-original.all in/all");
    check_real_results_come_back(&project);
}

#[test]
fn original_outlasts_the_loss_of_all_that_flo_keeps() {
    let project = killed();
    project.remove(".flo");
    for arguments in ["run", "run --profile tiny", "accept", "archive"] {
        project
            .flo(arguments)
            .refused()
            .says("`in/.flo-original.all`")
            .hints("move the original back");
    }
    project.sh("mv in/.flo-original.all in/all");
    check_real_data(&project);
}

#[test]
fn project_may_have_its_samples_alone() {
    let project = study();
    project.remove("in/all");
    project.flo("run --profile small").succeeded();
    project.holds("report", "few+").lists("in", ["one", "sample"]).trashed([]);
}

#[test]
fn test_profile_swaps_each_source_that_has_a_test_file() {
    let project = Project::new(
        "
        tasks:
          - {creates: mid, depends: [a, dir, 'in/*.csv'], command: 'cat a dir/* in/x.csv named > mid'}
          - {creates: out, depends: [mid, b], command: cat mid b > out}
        ",
    );
    for path in ["a", "b", "dir/d", "in/x.csv", "named"] {
        project.write(path, "-");
    }
    for (path, text) in [
        ("test_a", "a"),
        ("test_dir/d", "d"),
        ("in/test_x.csv", "x"),
        ("test_named", "n"),
        ("test_mid", "no"),
    ] {
        project.write(path, text);
    }
    project.flo("run --profile test").succeeded();
    project.holds("out", "adxn-").flo("run").succeeded();
    project.holds("out", "-----");
}

#[test]
fn test_profile_that_the_file_defines_is_like_any_other() {
    let project = study().with_file("test_words", "?");
    project.replace("flo.yaml", "tiny:", "test:");
    project.flo("run --profile test").succeeded();
    project.holds("report", "1+");
}

#[test]
fn probe_sees_the_substitute() {
    let project =
        super::with_tasks("tasks: [{name: look, depends: {probe: cat data}, command: ran look}]")
            .built();
    project.flo("run --profile small").ran(["look"]);
    project.flo("run --profile small").ran_nothing();
}

#[test]
fn substitute_for_an_output_spares_its_task() {
    let project = super::with_tasks(
        "
        tasks:
          - {creates: data, command: ran fetch; printf real > data}
          - {creates: out, depends: data, command: ran use; cp data out}
        ",
    );
    project.remove("data");
    project.flo("run --profile small").ran(["use"]);
    project.holds("out", "few").flo("run").ran(["fetch", "use"]);

    project.status_with("--profile small").of("data").is(State::InSync);
    project.flo("run --profile small -f").ran(["use"]);
    project.holds("out", "few").holds("data", "real").flo("run").ran_nothing();
    project.holds("out", "real").trashed([]);
}
