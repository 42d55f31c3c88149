//! Output directories, in which people and other tasks may have files too.

use crate::harness::Project;

const FILL: &str = "
    creates: d
    depends: in
    command: ran d; mkdir -p d/sub; echo x >> d/same; echo x >> d/sub/$(cat in); test ! -e broken
    ignore: [broken, '*.log']
";

fn filled() -> Project {
    Project::new(FILL).with_file("in", "first").built()
}

#[test]
fn directory_that_the_task_made_is_gone_when_it_runs_again() {
    let project =
        Project::new("{creates: d, command: ran d; mkdir d && mkdir d/empty && touch d/x}").built();
    project.flo("run -f").ran(["d"]);
    project.trashed([]);
}

#[test]
fn directory_that_a_person_made_is_there_when_the_task_runs_again() {
    let project = Project::new("{creates: d, command: ran d; echo x >> d/x}");
    project.sh("mkdir d");
    project.flo("run").ran(["d"]);
    project.flo("run -f").ran(["d"]);
    project.holds("d/x", "x\n");
}

#[test]
fn files_of_others_stay_and_decide_nothing() {
    let project = filled().with_file("d/sub/notes", "mine").with_file("d/more/notes", "mine too");
    project.flo("run").ran_nothing();
    project.write("in", "second");
    project.flo("run").ran(["d"]).never_says("note");
    project.lists("d", ["more/notes", "same", "sub/notes", "sub/second"]);
    project.holds("d/same", "x\n").trashed([]).write("d/sub/notes", "edited");
    project.flo("run").ran_nothing();
}

#[test]
fn first_run_says_that_the_directory_has_other_files() {
    let project = Project::new(FILL).with_file("in", "first").with_file("d/notes", "mine");
    project.flo("run").ran(["d"]).says("`d` already has files").says("`notes`");
    project.flo("run -f").ran(["d"]).never_says("already has");
    project.holds("d/notes", "mine");
}

#[test]
fn only_the_edited_file_goes_to_the_trash() {
    let project = filled().with_file("d/sub/first", "by hand");
    project.flo("run").ran(["d"]).says("moved `d/sub/first`");
    project.holds("d/sub/first", "x\n").trashed(["by hand"]);
}

#[test]
fn failure_leaves_the_directory_as_it_was() {
    let project = filled().with_file("d/notes", "mine").with_file("d/same", "by hand");
    project.write("in", "second");
    project.write("broken", "");
    project.flo("run").exited(1);
    project.lists("d", ["notes", "same", "sub/first"]).holds("d/same", "by hand").trashed([]);
}

#[test]
fn litter_and_ignored_files_go_if_the_task_wrote_them() {
    let workflow = "
        creates: d
        ignore: '*.log'
        command: ran d; mkdir d && mkdir d/.git && echo x > d/.git/HEAD && echo x > d/run.log
    ";
    let project = Project::new(workflow).built();
    project.flo("run -f").ran(["d"]);
    project.trashed([]).write("d/.git/HEAD", "a commit of mine");
    project.remove("d/run.log");
    project.flo("run").ran_nothing();
    project.flo("run -f").ran(["d"]);
    project.trashed(["a commit of mine"]);
}

#[test]
fn litter_and_ignored_files_of_others_stay() {
    let project = filled().with_file("d/.git/HEAD", "mine").with_file("d/my.log", "mine");
    project.flo("run -f").ran(["d"]);
    project.holds("d/.git/HEAD", "mine").holds("d/my.log", "mine");
}

#[test]
fn output_of_another_task_stays() {
    let workflow = "
        tasks:
          - {creates: d, command: ran d; mkdir -p d; echo x >> d/own}
          - {creates: d/deep/other, command: ran other; echo y > d/deep/other}
    ";
    let project = Project::new(workflow).built();
    project.flo("run -f --only d").ran(["d"]);
    project.holds("d/own", "x\n").holds("d/deep/other", "y\n").flo("run").ran_nothing();
}

#[test]
fn input_in_the_directory_stays_although_the_command_rewrites_it() {
    let workflow =
        "{creates: d, depends: d/list, command: sort -o d/list d/list; cp d/list d/copy}";
    let project = Project::new(workflow).with_file("d/list", "b\na\n").built().built();
    project.flo("run -f").succeeded();
    project.flo("clean -f").succeeded();
    project.lists("d", ["list"]).holds("d/list", "a\nb\n");
}

#[test]
fn task_that_creates_the_root_loses_only_its_own_files() {
    let project =
        Project::new("{creates: ., command: echo x >> made}").with_file("mine", "mine").built();
    project.flo("run -f").succeeded();
    project.holds("made", "x\n").flo("clean -f").succeeded();
    assert!(project.has("flo.yaml") && project.has("mine") && !project.has("made"));
}

#[test]
fn files_of_a_resumed_attempt_become_the_tasks_but_are_never_destroyed() {
    let workflow = "
        creates: d
        keep: true
        command: mkdir -p d; if test -e d/half; then echo 2 > d/rest; else echo 1 > d/half; false; fi
    ";
    let project = Project::new(workflow).with_file("d/notes", "mine");
    project.flo("run").exited(1);
    project.flo("run").succeeded();
    project.write("d/half", "edited");
    project.status().of("d").blames("output-changed", ["d/half"]);
    project.flo("clean -f").succeeded();
    project.lists("d", ["notes"]).trashed(["2\n", "edited"]);
}

#[test]
fn many_edited_files_get_one_line() {
    let project =
        Project::new("{creates: d, command: mkdir d; cd d; touch a b c d e f g h i j k l}").built();
    project.sh("for file in d/*; do echo > $file; done");
    project.flo("run").succeeded().says("moved `d` (12 B in 12 files)");
}
