//! `include` and `extends`.

use crate::harness::Project;

fn in_parts() -> Project {
    Project::new(
        "
        include: [parts/a.yaml, parts/more/b.yaml]
        word: main
        tasks:
          - {creates: main, depends: a, command: 'ran main; echo {{word}} {{shared}} > main'}
        ",
    )
    .with_file("parts/a.yaml", "include: more/b.yaml\nword: own\nshared: s\nalways: false\ntasks:\n- {creates: a, command: 'ran a; echo {{word}} > a'}")
    .with_file("parts/more/b.yaml", "creates: b\ncommand: ran b; echo {{word}} > b")
}

#[test]
fn included_files_are_found_beside_their_includer_and_work_in_the_root() {
    let project = in_parts();
    project.flo("run").ran(["b", "a", "main"]);
    project.holds("a", "own\n").holds("b", "own\n").holds("main", "main s\n");
    project.flo("run").ran_nothing();
    project.replace("parts/more/b.yaml", "echo", "echo new");
    project.flo("run").ran(["b"]);
}

#[test]
fn faults_name_the_included_file() {
    let project = in_parts();
    project.replace("parts/more/b.yaml", "ran b;", "exit 3;");
    project.flo("run").exited(3).says("parts/more/b.yaml:2:");
    project.replace("parts/more/b.yaml", "word", "wrod");
    project.flo("run").refused().says("parts/more/b.yaml:2:");
    project.remove("parts/more");
    project.flo("run").refused().says("`parts/more/b.yaml` does not exist").says("parts/a.yaml:1:");
}

#[test]
fn cycle_of_includes_is_named() {
    let project = in_parts().with_file("parts/more/b.yaml", "include: ../../flo.yaml");
    let run = project.flo("run");
    run.refused()
        .says("`flo.yaml` includes itself, through `parts/a.yaml`, through `parts/more/b.yaml`");
}

#[test]
fn archive_has_the_included_files() {
    let project = in_parts().built();
    project.sh("flo archive; rm -r parts; flo archive --restore; flo status --check");
}

#[test]
fn task_takes_the_keys_of_those_that_it_extends_and_mappings_merge() {
    let project = Project::new(
        "
        tasks:
          - {name: base, abstract: true, env: {A: base, B: base}, x: 1, command: 'ran {{creates}}; echo $A $B {{x}} > {{creates}}'}
          - {name: middle, extends: base, creates: m, env: {B: middle}}
          - {extends: middle, creates: leaf, x: 2}
        ",
    );
    project.flo("run middle").ran(["m"]).never_warns();
    project.flo("run").ran(["leaf"]);
    project.holds("m", "base middle 1\n").holds("leaf", "base middle 2\n");
    project.flo("run base").exited(2);
}

#[test]
fn unknown_base_and_cycle_are_errors() {
    let project = Project::new("tasks:\n- {name: base, extends: bsae, command: x}");
    project.flo("run").refused().points_at(2, "bsae").hints("`base`");
    project.replace("flo.yaml", "bsae", "base");
    project.flo("run").refused().says("cycle");
}
