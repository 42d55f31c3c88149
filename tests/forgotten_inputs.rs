//! Files that a command names although `depends` does not.

use crate::harness::Project;

const SCRIPTED: &str = "creates: out\ncommand: ran out; sh tool.sh > out";

#[test]
fn file_named_by_the_command_becomes_an_input_and_flo_says_so_once() {
    let project = Project::new(SCRIPTED).with_file("tool.sh", "echo 1");
    project.flo("run").ran(["out"]).says("`tool.sh`").says("depends");
    project.flo("run").ran_nothing();
    for version in ["echo 2", "echo 3"] {
        project.write("tool.sh", version);
        project.status().of("out").blames("input-changed", ["tool.sh"]);
        project.flo("run").ran(["out"]).never_says("depends");
    }
}

#[test]
fn file_may_be_quoted_or_follow_an_equals_sign() {
    let project = Project::new(
        r#"
        creates: out
        command: ran out; true --config=a.ini "my notes" ./sub/b; echo > out
        "#,
    );
    let files = ["a.ini", "my notes", "sub/b"];
    files.iter().for_each(|file| project.write(file, "old"));
    let project = project.built();
    files.iter().for_each(|file| project.write(file, "new"));
    project.status().of("out").blames("input-changed", files);
}

#[test]
fn file_stops_counting_when_the_command_stops_naming_it() {
    let project = Project::new(SCRIPTED).with_file("tool.sh", "echo 1").built();
    project.replace("flo.yaml", "sh tool.sh", "echo 1");
    project.flo("run").ran(["out"]);
    project.write("tool.sh", "echo 2");
    project.flo("run").ran_nothing();
}

#[test]
fn known_input_stays_one_when_it_is_edited_in_mid_run() {
    let project = Project::new("{creates: out, command: ran out; sh tool.sh > out; gate done}");
    let project = project.with_file("tool.sh", "echo 1").built().with_file("tool.sh", "echo 2");
    project.run_pausing_at("done", || project.write("tool.sh", "echo 3")).ran(["out"]);
    project.flo("run").ran(["out"]);
    assert_eq!(project.read("out"), "3\n");
}

#[test]
fn file_that_the_command_changes_is_no_input() {
    let project = Project::new("{creates: out, command: ran out; echo x >> diary; echo > out}");
    let project = project.with_file("diary", "").built().with_file("diary", "rewritten");
    project.flo("run").ran_nothing();
}

#[test]
fn file_outside_the_project_is_no_input() {
    let project = Project::new("{creates: out, command: ran out; cp ../far out}");
    let project = project.with_file("../far", "1").built().with_file("../far", "2");
    project.flo("run").ran_nothing();
}

#[test]
fn ignore_opts_out() {
    let project = Project::new(&format!("{SCRIPTED}\nignore: [tool.sh]"));
    let project = project.with_file("tool.sh", "echo 1").built().with_file("tool.sh", "echo 2");
    project.flo("run").ran_nothing();
}

#[test]
fn secret_is_hashed_but_never_copied() {
    let project = Project::new("{creates: out, command: ran out; . ./.env; echo > out}");
    let project = project.with_file(".env", "WORD=swordfish").built();
    project.try_sh("grep -r swordfish .flo").exited(1);
    project.write(".env", "WORD=marlin");
    project.flo("run").ran(["out"]);
}

#[test]
fn naming_the_output_of_an_unrelated_task_gets_a_warning() {
    let project = Project::new(
        "
        tasks:
          - {creates: table, command: echo 1 > table}
          - {creates: chart, command: cp table chart}
        ",
    );
    project.flo("run").succeeded().warns_once("table");
}

#[test]
fn deleting_a_forgotten_input_is_a_change() {
    let project = Project::new(SCRIPTED).with_file("tool.sh", "echo 1").built();
    project.remove("tool.sh");
    project.status().of("out").blames("input-changed", ["tool.sh"]);
}

#[test]
fn script_is_found_where_no_declared_input_covers_it() {
    for (task, script, set_up) in [
        ("creates: out, depends: src", "src/lib/tool.sh", "mkdir src lib; ln -s ../lib src/lib"),
        ("creates: [out, site]", "site/tool.sh", "mkdir site"),
        ("creates: out", "LINKED/tool.sh", "ln -s $PWD $OUTSIDE/linked"),
    ] {
        let project = Project::empty();
        let linked = project.sh(&format!("{set_up}; printf %s $OUTSIDE/linked")).stdout;
        let script = script.replace("LINKED", &linked);
        project.write("flo.yaml", format!("{{{task}, command: ran out; sh {script} > out}}"));
        for version in ["1", "2"] {
            project.sh(&format!("echo echo {version} > {script}"));
            project.flo("run").ran(["out"]);
        }
        project.holds("out", "2\n").flo("run").ran_nothing();
    }
}

#[test]
fn link_in_an_input_directory_to_an_unrelated_output_gets_a_warning() {
    let project = Project::new(
        "
        tasks:
          - {creates: chart, depends: [staged], command: echo > chart}
          - {creates: table, command: echo 1 > table}
        ",
    );
    project.sh("mkdir staged; ln -s ../table staged/link");
    project.flo("run").succeeded().warns_once("with a link to `table`");
    project.replace("flo.yaml", "[staged]", "[staged, table]");
    project.flo("run").succeeded().never_warns();
}
