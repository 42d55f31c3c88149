//! `flo run --watch`

use std::fs::{self, File};
use std::io::Write;

use rustix::process::Signal;

use crate::harness::{COUNT_THEN_REPORT, CTRL_C, DIAMOND, FAN, Project, Running, eventually};

const WAITING: &str = "Watching ";

/// A `flo run --watch`. Each call goes on from where the last has left it.
struct Watch<'a> {
    project: &'a Project,
    flo: Running,
    waits: usize,
    changes: usize,
}

impl<'a> Watch<'a> {
    fn start(project: &'a Project, arguments: &str) -> Self {
        let flo = project.start(&format!("run --watch {arguments}"));
        Self { project, flo, waits: 0, changes: 0 }
    }

    /// Comes to rest, having started exactly these commands.
    #[track_caller]
    fn ran<const N: usize>(&mut self, commands: [&str; N]) -> &mut Self {
        self.waits += 1;
        let waits = || self.flo.printed().matches(WAITING).count();
        assert!(eventually(|| waits() >= self.waits), "it never rests\n{}", self.flo.printed());
        let log = self.project.read("../outside/ran");
        assert_eq!(Vec::from_iter(log.lines()), commands, "{}", self.flo.printed());
        self.project.write("../outside/ran", "");
        self
    }

    /// Since the last call, it has begun one run for each of these, and no other.
    #[track_caller]
    fn woke_for<const N: usize>(&mut self, paths: [&str; N]) -> &mut Self {
        let printed = self.flo.printed();
        let causes =
            printed.lines().filter_map(|it| it.strip_prefix("== ")?.strip_suffix(" changed"));
        let causes: Vec<_> = causes.skip(self.changes).map(|it| it.replace('`', "")).collect();
        assert_eq!(causes, paths, "{printed}");
        self.changes += N;
        self
    }

    #[track_caller]
    fn says(&mut self, words: &str) -> &mut Self {
        let has_said = || self.flo.printed().contains(words);
        assert!(eventually(has_said), "expected {words:?}\n{}", self.flo.printed());
        self
    }
}

/// In one step, as editors do.
fn save(project: &Project, path: &str, content: &str) {
    project.write("../outside/draft", content);
    fs::rename(project.path("../outside/draft"), project.path(path)).unwrap();
}

#[test]
fn each_save_runs_what_it_has_made_necessary() {
    let project = Project::new(COUNT_THEN_REPORT).with_file("in", "abc");
    let mut watch = Watch::start(&project, "");
    watch.ran(["count", "report"]).woke_for([]);

    save(&project, "in", "xyz");
    watch.ran(["count"]).woke_for(["in"]);
    File::options().append(true).open(project.path("in")).unwrap().write_all(b"more").unwrap();
    watch.ran(["count", "report"]).woke_for(["in"]);
    save(&project, "flo.yaml", &project.read("flo.yaml").replace("bytes", "octets"));
    watch.ran(["report"]).woke_for(["flo.yaml"]);
}

#[test]
fn an_edit_during_a_run_brings_another() {
    let project =
        Project::new("{creates: out, depends: in, command: ran out; cp in out; gate out}");
    project.write("in", "old");
    let gate = project.gate("out");
    let mut watch = Watch::start(&project, "");
    let command = gate.reached();
    save(&project, "in", "new");
    command.release();

    watch.ran(["out", "out"]).woke_for(["in"]);
    assert_eq!(project.read("out"), "new");
}

#[test]
fn a_failure_waits_for_its_mend_also_in_a_script_that_is_not_declared() {
    let project = Project::new("{creates: out, command: ran out; sh make.sh 2> errors.txt}");
    project.write("make.sh", "nonsense");
    let mut watch = Watch::start(&project, "");
    watch.ran(["out"]).says("`out` failed");

    save(&project, "make.sh", "more nonsense");
    watch.ran(["out"]).woke_for(["make.sh"]);
    save(&project, "make.sh", "echo 1 > out");
    watch.ran(["out"]).woke_for(["make.sh"]);
    save(&project, "make.sh", "echo 2 > out");
    watch.ran(["out"]).woke_for(["make.sh"]);
}

#[test]
fn a_mend_during_the_failing_run_is_not_lost() {
    let project = Project::new("{creates: out, command: ran out; sh make.sh}");
    project.write("make.sh", "gate failing; exit 1");
    let gate = project.gate("failing");
    let mut watch = Watch::start(&project, "");
    let command = gate.reached();
    save(&project, "make.sh", "touch out");
    command.release();
    watch.ran(["out", "out"]).woke_for(["make.sh"]);
}

#[test]
fn a_missing_file_that_only_the_command_names_is_awaited() {
    let project = Project::new("{creates: out, command: ran out; cat later.txt > out}");
    let mut watch = Watch::start(&project, "");
    watch.ran(["out"]).says("`out` failed");
    save(&project, "later.txt", "here");
    watch.ran(["out"]).woke_for(["later.txt"]);
}

#[test]
fn a_link_to_an_old_file_that_comes_during_a_run_brings_another() {
    let project =
        Project::new("{creates: out, depends: in/*, command: ran out; gate out; touch out}");
    let project = project.with_file("in/a", "").with_file("old", "");
    let gate = project.gate("out");
    let mut watch = Watch::start(&project, "");
    let command = gate.reached();
    std::os::unix::fs::symlink("../old", project.path("in/b")).unwrap();
    command.release();
    watch.ran(["out", "out"]).woke_for(["in/b"]);
}

#[test]
fn a_broken_workflow_waits_for_its_mend_in_whichever_file() {
    let project = Project::new("tasks: [");
    let mut watch = Watch::start(&project, "");
    watch.ran([]).says("error");

    save(&project, "flo.yaml", "include: more.yaml\ntasks: []");
    watch.ran([]).says("more.yaml");
    save(&project, "more.yaml", "{creates: out, depends: in, command: ran out; cp in out}");
    watch.ran([]).says("does not exist");
    save(&project, "in", "");
    watch.ran(["out"]).woke_for(["flo.yaml", "more.yaml", "in"]);

    project.remove("flo.yaml");
    watch.ran([]);
    save(&project, "flo.yaml", "{creates: other, command: ran other; touch other}");
    watch.ran(["other"]);
}

#[test]
fn a_glob_gains_and_loses_matches_and_nothing_else_there_counts() {
    let project = Project::new(FAN).with_file("in/a.csv", "a");
    let mut watch = Watch::start(&project, "");
    watch.ran(["a", "all"]);

    project.sh("touch in/notes.txt in/.a.csv.swp");
    save(&project, "in/b.csv", "b");
    watch.ran(["b", "all"]).woke_for(["in/b.csv"]);
    project.remove("in/a.csv");
    watch.ran(["all"]).woke_for(["in/a.csv"]);
}

#[test]
fn a_table_is_watched() {
    let project = Project::new("{name: t, foreach: {rows: rows.csv}, command: 'ran {{item.id}}'}");
    project.write("rows.csv", "id\na\n");
    let mut watch = Watch::start(&project, "");
    watch.ran(["a"]);
    save(&project, "rows.csv", "id\na\nb\n");
    watch.ran(["b"]).woke_for(["rows.csv"]);
}

#[test]
fn a_directory_counts_to_any_depth_without_what_is_ignored_or_an_editors() {
    let project = Project::new(
        "{creates: src/out, depends: src, ignore: '*.log', command: ran out; date > src/out}",
    );
    project.write("src/a/b/code", "1");
    project.write("../outside/new/deep/code", "2");
    let mut watch = Watch::start(&project, "");
    watch.ran(["out"]);

    project.sh("cd src; mkdir __pycache__; touch a/x.log a/b/.code.swp a/b/code~");
    save(&project, "src/a/b/code", "3");
    watch.ran(["out"]).woke_for(["src/a/b/code"]);
    fs::rename(project.path("../outside/new"), project.path("src/new")).unwrap();
    watch.ran(["out"]).woke_for(["src/new, src/new/deep, src/new/deep/code"]);
    save(&project, "src/new/deep/code", "4");
    watch.ran(["out"]).woke_for(["src/new/deep/code"]);
}

#[test]
fn a_link_is_followed_out_of_the_project() {
    let project = Project::new(COUNT_THEN_REPORT).with_file("../outside/far", "abc");
    project.sh("ln -s $OUTSIDE/far in");
    let mut watch = Watch::start(&project, "");
    watch.ran(["count", "report"]);
    save(&project, "../outside/far", "xyz");
    watch.ran(["count"]).woke_for(["in"]);
}

#[test]
fn tasks_that_always_run_do_so_once_for_each_change() {
    let project = Project::new(
        "
        tasks:
          - {creates: stamp, always: true, command: ran stamp; echo $$ > stamp; touch trace.$$}
          - {creates: out, depends: ['*.csv', {probe: echo $$}], command: ran out; touch out}
        ",
    );
    project.write("a.csv", "1");
    let mut watch = Watch::start(&project, "");
    watch.ran(["stamp", "out"]);
    save(&project, "a.csv", "2");
    watch.ran(["stamp", "out"]).woke_for(["a.csv"]);
}

#[test]
fn a_task_that_writes_among_its_inputs_does_not_run_for_ever() {
    for by_product in ["src/log", "src/log.$$"] {
        let project = Project::new(&format!(
            "{{creates: out, depends: src, command: ran out; echo $$ | tee out > {by_product}}}"
        ));
        project.write("src/log", "");
        project.write("src/code", "1");
        let mut watch = Watch::start(&project, "");
        watch.ran(["out"; 5]).says("changed during each of the last runs");
        save(&project, "src/code", "2");
        watch.ran(["out"]);
    }
}

#[test]
fn only_the_chosen_tasks_are_watched_and_only_the_first_run_is_forced() {
    let project = Project::new(DIAMOND).with_file("in", "1").with_file("other", "1");
    project.replace("flo.yaml", "creates: apart,", "creates: apart, depends: other,");
    let project = project.built();
    let mut watch = Watch::start(&project, "--force left");
    watch.ran(["top", "left"]);

    save(&project, "other", "2");
    save(&project, "in", "1");
    watch.ran([]).woke_for(["in"]);
}

#[test]
fn a_profile_has_its_substitutes_watched() {
    let project = Project::new(
        "
        profiles: {small: {paths: {in: few}}}
        tasks: [{creates: out, depends: in, command: ran out; cp in out}]
        ",
    );
    let project = project.with_file("in", "real").with_file("few", "1");
    let mut watch = Watch::start(&project, "--profile small");
    watch.ran(["out"]).woke_for([]);
    save(&project, "few", "2");
    watch.ran(["out"]).woke_for(["few"]);
    project.holds("out", "2").holds("in", "real");
}

#[test]
fn other_commands_can_write_between_the_runs() {
    let project = Project::new(COUNT_THEN_REPORT).with_file("in", "abc");
    let mut watch = Watch::start(&project, "");
    watch.ran(["count", "report"]);

    project.flo("clean --force report").succeeded().never_says("waiting");

    watch.flo.signal(Signal::TERM);
    watch.flo.finish().exited(143).never_says("changed");
}

#[test]
fn a_signal_ends_a_watch_that_waits_for_the_lock() {
    let project = Project::new("{creates: out, command: gate out; touch out}");
    let gate = project.gate("out");
    let (_holder, _command) = (project.start("run"), gate.reached());
    let mut watch = Watch::start(&project, "");
    watch.says("waiting").flo.signal(Signal::INT);
    watch.flo.finish().exited(130);
}

#[test]
fn ctrl_c_ends_it_in_a_run_and_between_two() {
    let project = Project::new("{creates: out, command: gate out; touch out}");
    let (gate, mut pty) = (project.gate("out"), project.pty());
    pty.enter("flo run --watch");
    let mut command = gate.reached();
    pty.press(CTRL_C).returns(130).is_clean();
    assert!(command.has_ended() && !pty.text().contains(WAITING));

    pty.enter("flo run --watch").shows(WAITING).is_clean().press(CTRL_C).returns(130).is_clean();
}

#[test]
#[cfg(target_os = "linux")]
fn many_runs_leave_no_threads_and_no_descriptors() {
    let project = Project::new("{creates: out, depends: in, command: ran out; echo $PPID > out}");
    project.write("in", "");
    let mut watch = Watch::start(&project, "-j2");
    watch.ran(["out"]);
    let process = format!("/proc/{}", project.read("out").trim());
    let count = |what| fs::read_dir(format!("{process}/{what}")).unwrap().count();
    let mut run = |number: usize| {
        save(&project, "in", &number.to_string());
        watch.ran(["out"]);
    };
    run(0);
    let (threads, descriptors) = (count("task"), count("fd"));
    (1..8).for_each(run);
    assert!(eventually(|| count("task") <= threads && count("fd") <= descriptors));
}

#[test]
fn what_cannot_be_repeated_is_refused() {
    let project = Project::new("{name: t, params: {n: 1}, command: 'ran {{n}}'}");
    for flag in ["--stage", "--restart 1", "--notify ada@example.org", "--dry-run"] {
        project.flo(&format!("run --watch {flag}")).exited(2).says("cannot be used with");
    }
    project.flo("run --watch n=[1,2]").exited(2).started([]).says("takes no sweep");
    Project::empty().flo("run --watch").refused();
}
