//! `flo archive`: what goes in, and what is left out.

use std::fs::{self, File};

use rustix::process::Signal;

use crate::harness::{COUNT_THEN_REPORT, CTRL_C, Project, eventually};

const COPY: &str = "{creates: out, depends: in, command: ran out; cp in out}";

/// An empty project in which the newest archive of `project` has been restored.
#[track_caller]
fn unpacked(project: &Project) -> Project {
    let (copy, newest) = (Project::empty(), project.archives().pop().unwrap());
    copy.write("../outside/sent.tar.bz2", fs::read(project.path(&newest)).unwrap());
    copy.flo("archive --restore ../outside/sent.tar.bz2").succeeded();
    copy
}

/// One that no machine could archive before a test has acted, and that takes no room.
fn with_endless_input() -> Project {
    let project = Project::new(COPY);
    File::create(project.path("in")).unwrap().set_len(1 << 40).unwrap();
    project
}

fn has_draft(project: &Project) -> bool {
    fs::read_dir(project.path(".flo/archives")).is_ok_and(|mut files| files.next().is_some())
}

#[test]
fn archive_makes_a_project_that_is_in_sync_elsewhere() {
    let project = Project::new(COUNT_THEN_REPORT).with_file("in", "abc").built();
    project.write("unrelated", "");
    project.flo("archive").ran_nothing().never_warns().says("in 4 files");

    let copy = unpacked(&project);
    copy.holds("in", "abc").holds("report", "3 bytes\n");
    assert!(!copy.has("unrelated"));
    assert!(copy.status().of("report").seconds.is_some());
    copy.flo("run").ran_nothing().never_warns();
}

#[test]
#[ignore = "needs tar and bzip2"]
fn tar_unpacks_the_project_and_nothing_else() {
    let long = format!("in/{}", "n".repeat(150));
    let project = Project::new("{creates: out, depends: in, command: ran out; cat in/* > out}")
        .with_file(&long, &"several pieces ".repeat(100_000))
        .built()
        .archived();

    let copy = Project::empty();
    let untar = copy.sh(&format!("tar xjf '{}'/*", project.path(".flo/archives").display()));
    assert_eq!(untar.stderr, "");
    copy.lists(".", [".flo/duration.csv", ".flo/state.csv", "flo.yaml", &long, "out"]);
    copy.flo("run").ran_nothing();
}

#[test]
fn exclude_internals_leaves_out_the_records() {
    let project = Project::new(COPY).with_file("in", "1").built();
    project.flo("archive --exclude-internals").succeeded();
    project.flo("archive --restore").succeeded().says("it has no records");
    project.flo("run").ran_nothing();

    let copy = unpacked(&project);
    copy.holds("out", "1").status().of("out").because("never-run");
}

#[test]
fn directories_keep_odd_names_modes_links_and_empty_parts() {
    let project = Project::new(
        "
        creates: out
        ignore: ['*.tmp']
        command: |
          ran out; mkdir -p out/empty; cd out
          echo 1 > 'a \"b\", é'; echo 2 > tool; chmod +x tool; echo 3 > scratch.tmp
          ln -s tool near; ln -s nowhere dangling; ln -s .. loop
        ",
    );
    let copy = unpacked(&project.built().archived());
    copy.holds("out/a \"b\", é", "1\n");
    copy.sh("cd out; test -d empty; test -x tool; test -L near; test -L dangling; test -L loop");
    assert!(!copy.has("out/scratch.tmp"));
    copy.flo("run").ran_nothing();
}

#[test]
fn forgotten_input_is_named_and_never_copied() {
    let project = Project::new("{creates: out, depends: conf, command: ran out; wc -l key > out}")
        .with_file("conf/plain", "plain")
        .with_file("key", "secret");
    project.sh("ln key conf/same-key");

    for _before_and_after_the_first_run in 0..2 {
        project.flo("archive").succeeded().warns_once("`conf/same-key`, `key`").hints("depends");
        unpacked(&project).lists("conf", ["plain"]).sh("test ! -e key");
        project.flo("run").succeeded();
    }
    project.flo("archive --restore").succeeded();
    project.holds("key", "secret").holds("conf/same-key", "secret").trashed([]);
}

#[test]
fn what_is_outside_missing_or_a_pipe_is_named_as_left_out() {
    let project = Project::new("{creates: out, depends: [../outside/in, pipe], command: ran out}");
    project.sh("echo 1 > ../outside/in; mkfifo pipe");
    project
        .flo("archive")
        .ran_nothing()
        .says("outside the project: `../outside/in`")
        .says("a device: `pipe`")
        .says("missing: `out`");
    unpacked(&project).sh("test -f flo.yaml; test ! -e pipe; test ! -e ../outside/in");
}

#[test]
fn linked_directory_is_read_through() {
    let project =
        Project::new("{creates: data/out, depends: data/in, command: cp data/in data/out}");
    project.sh("mkdir ../outside/big; ln -s ../outside/big data; echo 1 > data/in");
    let copy = unpacked(&project.built().archived());
    assert!(!copy.path("data").is_symlink());
    copy.holds("data/out", "1\n").flo("status --check").succeeded();
}

#[test]
fn archives_of_one_second_get_names_in_their_order() {
    let project = Project::new(COPY);
    for version in ["1", "2", "3"] {
        project.write("in", version);
        project.flo("archive").succeeded();
    }
    let archives = project.archives();
    assert_eq!(archives.len(), 3);
    for (archive, version) in archives.iter().zip(["1", "2", "3"]) {
        project.flo(&format!("archive --restore {archive}")).succeeded();
        project.holds("in", version);
    }
}

#[test]
fn list_is_by_age_and_has_the_archives_of_flo_1() {
    let project = Project::new(COPY).with_file("in", "1");
    project.flo("archive --list").succeeded().says("No archives");
    project.write(".flo/archive/20140301120000.tar.bz2", "old");
    project.write(".flo/archives/notes.txt", "");
    project.flo("archive").succeeded();

    project.flo("archive --list").says("2014-03-01 12:00:00").says("3 B");
    let [old, new] = &project.archives()[..] else { panic!("expected two archives") };
    assert_eq!(old, ".flo/archive/20140301120000.tar.bz2");
    assert!(new.starts_with(".flo/archives/"));
}

#[test]
fn options_exclude_each_other() {
    Project::new(COPY).flo("archive --list --restore").exited(2);
}

#[test]
fn signal_leaves_nothing_of_the_archive() {
    let project = with_endless_input();
    let archiving = project.start("archive");
    assert!(eventually(|| has_draft(&project)));
    archiving.signal(Signal::TERM);
    archiving.finish().exited(143).says("interrupted");
    project.lists(".flo/archives", []);
}

#[test]
fn bar_shows_on_a_terminal_and_is_gone_after_ctrl_c() {
    let project = with_endless_input();
    project.pty().enter("flo archive").shows("of 1.00 TiB").press(CTRL_C).returns(130).is_clean();
    project.lists(".flo/archives", []);
}

#[test]
fn what_a_kill_leaves_is_no_archive_and_goes_with_the_next() {
    let project = with_endless_input();
    let archiving = project.start("archive");
    assert!(eventually(|| has_draft(&project)));
    archiving.signal(Signal::KILL);
    archiving.finish();
    project.flo("archive --restore").refused().says("no archive");

    project.write("in", "small");
    project.flo("archive").succeeded();
    assert_eq!(fs::read_dir(project.path(".flo/archives")).unwrap().count(), 1);
}

#[test]
fn write_that_fails_gives_no_archive() {
    let numbers: String = (0..10_000).map(|number| format!("{number}\n")).collect();
    let project = Project::new(COPY).with_file("in", &numbers).built();
    project.try_sh("trap '' XFSZ; ulimit -f 1; flo archive").refused().says(".tar.bz2");
    project.lists(".flo/archives", []);
}

#[test]
fn file_that_changes_meanwhile_gives_no_archive() {
    let project = with_endless_input();
    let mut pty = project.pty();
    pty.enter("flo archive").shows("MiB of 1.00 TiB");
    project.write("in", "");
    pty.returns(1).shows("`in` changed while it was being archived");
    project.lists(".flo/archives", []);
}
