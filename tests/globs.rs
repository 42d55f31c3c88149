//! Patterns in `depends`.

use crate::harness::{Project, State, eventually};

fn listing(pattern: &str) -> Project {
    Project::new(&format!(
        "{{creates: list, depends: {pattern}, command: 'ran list; echo {{{{depends}}}} > list'}}"
    ))
}

#[test]
fn pattern_gives_the_matching_files_in_order() {
    let project = listing("'d/**/*.{csv,tsv}'");
    project.sh("mkdir -p d/e/f d/x.csv d/.hidden d/__pycache__; cd d; ln -s .. e/loop");
    project.sh("cd d; touch b.csv a.tsv e/f/c.csv no.txt ._b.csv .hidden/h.csv __pycache__/p.csv");
    project.built().holds("list", "d/a.tsv d/b.csv d/e/f/c.csv\n");
}

#[test]
fn files_that_come_change_or_go_rerun_the_task_and_others_do_not() {
    let project = listing("'in/*.csv'").with_file("in/a.csv", "1").built();
    project.write("in/notes.txt", "");
    project.flo("run").ran_nothing();
    project.write("in/b.csv", "2");
    project.status().of("list").blames("input-changed", ["in/b.csv"]);
    project.flo("run").ran(["list"]);
    project.write("in/b.csv", "3");
    project.flo("run").ran(["list"]);
    project.remove("in/a.csv");
    project.flo("run").ran(["list"]);
    project.holds("list", "in/b.csv\n");
}

#[test]
fn new_match_is_seen_after_runs_with_nothing_to_do() {
    let project = listing("'in/*'").with_file("in/a", "1").built();
    assert!(eventually(|| project.flo("run -v").ran_nothing().stderr.contains("is_sealed=true")));
    project.write("in/b", "2");
    project.flo("run").ran(["list"]);
}

#[test]
fn pattern_waits_for_the_outputs_that_it_matches_but_not_for_those_downstream() {
    let project = Project::new(
        "
        command: ran {{creates}}; echo {{depends}} > {{creates}}
        tasks:
          - {creates: last.txt, depends: all.txt}
          - {creates: all.txt, depends: '*.txt'}
          - {creates: made.txt}
        ",
    )
    .with_file("source.txt", "");
    project.flo("run").ran(["made.txt", "all.txt", "last.txt"]);
    project.holds("all.txt", "made.txt source.txt\n").flo("run").ran_nothing();
}

#[test]
fn pattern_sees_what_a_task_writes_into_its_directory_or_on_the_side() {
    for (creates, depends) in [("parts", "'parts/*'"), ("done", "[done, 'parts/*']")] {
        let project = Project::new(&format!(
            "
            tasks:
              - {{creates: all, depends: {depends}, command: 'cat {{{{depends}}}} > all'}}
              - {{creates: {creates}, command: 'mkdir parts; echo a > parts/a; echo b > parts/b; touch done'}}
            "
        ));
        project.built().holds("all", "a\nb\n").flo("status --check").succeeded();
    }
}

#[test]
fn no_match_stops_a_run_that_needs_it_and_nothing_else() {
    let project = Project::new(
        "
        tasks:
          - {creates: other, command: 'ran other; touch other'}
          - {creates: all, depends: 'imput/*.csv', command: 'cat {{depends}} > all'}
        ",
    )
    .with_file("input/a.csv", "");
    let run = project.flo("run");
    run.refused()
        .says("`imput/*.csv`, which matches nothing")
        .points_at(3, "imput")
        .hints("input/*.csv");
    project.status().of("all").blames("input-missing", ["imput/*.csv"]);
    project.flo("run other").ran(["other"]);
    project.flo("clean -f").succeeded();
}

#[test]
fn path_that_exists_or_is_created_is_no_pattern() {
    let project = Project::new(
        "
        tasks:
          - {creates: 'b[1]', command: 'echo b > {{creates}}'}
          - {creates: all, depends: ['a[1]', 'b[1]'], command: 'cat {{depends}} > all'}
        ",
    );
    project.sh("echo a > 'a[1]'; echo wrong | tee a1 b1");
    project.built().holds("all", "a\nb\n");
}

#[test]
fn slash_at_the_end_matches_directories() {
    let project =
        listing("'runs/*/'").with_file("runs/a/x", "1").with_file("runs/notes", "").built();
    project.holds("list", "runs/a\n").write("runs/a/x", "2");
    project.status().of("list").blames("input-changed", ["runs/a/x"]);
}

#[test]
fn ignored_files_do_not_match() {
    let project =
        listing("'in/*', ignore: '*.bak'").with_file("in/a", "").with_file("in/a.bak", "");
    project.built().holds("list", "in/a\n");
}

#[test]
fn absence_of_an_optional_input_is_a_state() {
    let optional = "[{path: extra, optional: true}, {path: 'more/*', optional: true}, {path: t, optional: yes}]";
    let project = listing(optional).built();
    project.holds("list", "\n").status().of("list").is(State::InSync);
    for (path, listed) in [("extra", "extra\n"), ("more/x", "extra more/x\n")] {
        project.write(path, "");
        project.flo("run").ran(["list"]);
        project.holds("list", listed);
    }
    project.remove("extra");
    project.flo("run").ran(["list"]);
    project.flo("run").ran_nothing();
}

#[test]
fn match_is_never_taken_for_an_option() {
    listing("'*.csv'").with_file("-n.csv", "").built().holds("list", "./-n.csv\n");
}
