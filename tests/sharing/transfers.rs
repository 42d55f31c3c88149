//! `push`, `pull`, `export` and `import`

use super::{Remote, TRAIN, id_of, prints, runs};
use crate::harness::Project;

#[test]
fn pull_brings_runs_with_old_and_current_outputs_logs_and_series() {
    let (remote, author) = Remote::with_two_models();
    let colleague = remote.user(TRAIN);
    colleague.flo("runs pull").ran_nothing().says("3 runs").never_warns();

    assert_eq!(runs(&colleague, ""), runs(&author, ""));
    prints(&colleague, "runs cat 1 model", "model 2\n");
    prints(&colleague, "runs cat 2 model", "model 1\n");
    colleague.flo("runs log 2").says("loss: 9");
    colleague.flo("runs info 2 --series").says("loss,9").says("loss,1");
    assert!(!colleague.has("model"));
}

#[test]
fn only_what_is_missing_is_sent() {
    let (remote, author) = Remote::with_two_models();
    let stamps = || remote.files.sh("find . -type f -exec ls -i {} +").stdout;
    let before = stamps();
    author.flo("runs push").succeeded().says("is up to date with 3 runs");
    author.flo("runs pull").succeeded().says("is up to date with 3 runs");
    assert_eq!(stamps(), before);

    author.sh("flo run x=3; flo runs push").says(": 1 run, ");
    let after = stamps();
    assert!(before.lines().all(|file| after.contains(file.trim())) && remote.has("model 3\n"));
}

#[test]
fn filters_and_places_choose_among_the_runs_of_the_side_that_sends() {
    let (remote, author) = Remote::with_two_models();
    let colleague = remote.user(TRAIN);
    colleague.flo("runs pull --filter loss=1").succeeded().says("1 run");
    colleague.flo("runs pull 3").succeeded().says("1 run");
    colleague.flo("runs pull --task other").succeeded().says("there is no run to choose");
    let tasks: Vec<_> = runs(&colleague, "").iter().map(|run| run["task"].clone()).collect();
    assert_eq!(tasks, ["train", "data"]);
    assert_eq!(id_of(&colleague, 1), id_of(&author, 1));

    author.sh("flo runs --task train export ../outside/a/b 2");
    author.sh("mkdir sub; cd sub; flo runs import ../../outside/a/b").says("up to date with 1 run");
    author.lists("../outside/a/b/runs", [&format!("{}.json", id_of(&author, 1))]);
}

#[test]
fn directories_links_programs_sources_and_failures_come_whole_and_secrets_never() {
    let workflow = "
        tasks:
          - creates: tree
            depends: source
            command: |
              mkdir -p tree/empty; cat secret > /dev/null; touch tree/nothing
              cp source tree/tool; echo >> tree/tool; chmod +x tree/tool; ln -s tool tree/link
          - {creates: broken, depends: tree, command: echo it went wrong; false}
    ";
    let remote = Remote::new();
    let author = remote.user(workflow).with_file("source", "true").with_file("secret", "hunter2");
    author.flo("run").exited(1);
    author.flo("runs push").succeeded().says("2 runs");
    assert!(!remote.files.contents_of("").concat().contains("hunter2"));

    let colleague = remote.user(workflow);
    colleague.flo("runs pull").succeeded().never_says("note");
    colleague.flo("runs log --status error").says("it went wrong");
    prints(&colleague, "runs cat 2 source", "true");
    colleague.sh("flo runs checkout 2; test -d tree/empty; test -L tree/link; tree/link");
    colleague.lists("tree", ["link", "nothing", "tool"]);
}

#[test]
fn the_uncommitted_diff_comes_too() {
    let remote = Remote::new();
    let author = remote.user(TRAIN).with_file("tracked", "old\n");
    author
        .sh("git init -q; git add .; git -c user.name=a -c user.email=a@example.org commit -qm a");
    author.sh("echo edited > tracked; flo run data; flo runs push");
    let diff = remote.files.contents_of("content").into_iter().find(|it| it.contains("+edited"));

    let (colleague, second) = (remote.user(TRAIN), Remote::new());
    colleague.sh(&format!("flo runs pull; flo runs export '{}'", second.files.path("").display()));
    assert!(second.has(&diff.unwrap()));
}

#[test]
fn run_whose_output_is_gone_is_shared_and_the_output_can_follow() {
    let remote = Remote::new();
    let (author, colleague) = (remote.user(TRAIN).built(), remote.user(TRAIN));
    author.write("model", "by hand\n");
    author.flo("runs push").succeeded().says("2 runs").says("some files of 1 run are neither");
    colleague.flo("runs pull").succeeded().says("2 runs").says("some files of 1 run are neither");
    assert!(!remote.files.contents_of("").concat().contains("by hand"));
    colleague.flo("runs cat 1 model").exited(1);

    author.sh("echo model 1 > model; flo runs push").says(": 8 B");
    colleague.flo("runs pull").succeeded().says(": 8 B");
    prints(&colleague, "runs cat 1 model", "model 1\n");
}

#[test]
fn push_and_pull_work_beside_a_run_and_leave_that_out() {
    let remote = Remote::new();
    let project = remote.user(
        "
        tasks:
          - {creates: a, command: echo a > a}
          - {creates: b, depends: a, command: gate b; echo b > b}
        ",
    );
    let meddle = || {
        project.flo("runs push").succeeded().says(": 1 run").says("left out 1 unfinished run");
        project.flo("runs pull").succeeded();
    };
    project.run_pausing_at("b", meddle).succeeded();
    project.flo("runs push").succeeded().says(": 1 run");
}

#[test]
fn two_pushes_at_once_lose_nothing() {
    // Half of what each makes is the same as the other's.
    let workflow = |name| {
        format!(
            "
            tasks:
              - creates: out/{{{{item}}}}
                foreach: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12]
                command: mkdir out/{{{{item}}}}; cd out/{{{{item}}}}; echo {{{{item}}}} > same; echo {name} {{{{item}}}} > own
            "
        )
    };
    let remote = Remote::new();
    let authors = ["a", "b"].map(|name| remote.user(&workflow(name)).built());
    for push in authors.each_ref().map(|author| author.start("runs push")) {
        push.finish().succeeded().says("12 runs");
    }

    let colleague = remote.user(&workflow("a"));
    colleague.flo("runs pull").succeeded().says("24 runs").says("in 36 files").never_says("note");
    colleague.flo("runs verify").succeeded();
}

#[test]
fn file_of_several_parts_comes_back_the_same() {
    let workflow = "{creates: big, command: head -c 17000000 /dev/urandom > big}";
    let (author, colleague) = (Project::new(workflow).built(), Project::new(workflow));
    author.sh("flo runs export ../outside/runs");
    let (exported, big) = (author.path("../outside/runs"), author.path("big"));
    colleague.sh(&format!("flo runs import '{}'", exported.display())).says("16.21 MiB");
    colleague.sh(&format!("flo runs cat 1 big | cmp - '{}'", big.display()));
}

#[test]
fn pull_past_the_cap_says_so() {
    let (remote, _author) = Remote::with_two_models();
    let colleague = remote.user(&TRAIN.replace("cache: true", "store_size: 0"));
    colleague.flo("runs pull").succeeded().warns_once("over its cap").hints("store_size");
    prints(&colleague, "runs cat 1 model", "model 2\n");
}
