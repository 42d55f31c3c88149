//! Projects that flo 1.0 has just built, taken over by this flo.

use super::flo1;
use crate::harness::Project;

const DOCUMENTS: &str = r#"
    ---
    creates: parts
    depends: data/
    command: ran parts; mkdir -p parts/z parts/a; cp data/* parts 2> /dev/null; echo | tee parts/z/1 > parts/a/2
    ---
    creates: ./all, joined.txt
    depends: [parts, "data/{{first}}.txt"]
    first: 1
    command:
      - ran joined
      - cat parts/*.txt > './all, joined.txt'; echo "it's"
    ---
    creates: loaded
    depends: []
    command: |
      ran load
      touch {{creates}}
    ---
    creates: report
    depends: [loaded, "./all, joined.txt"]
    command: ran report; wc -l < 'all, joined.txt' > report
"#;

const GLOBALS: &str = r#"
    numbers: [1.10, 00420, 089, 1e-5, 1.5e-7, 0x1F, 1_000, 99999999999999999999, -.inf]
    third: 0.333333333333333333
    large: 123456789012.5
    time: 12:30:00
    flag: no
    nothing:
    day: 2020-01-02
    places: [Zürich, 東京, "it's", 'say "no"', "a\tb\\", 2020-01-02, on, ~]
    model: &model {depth: 3, rate: 0.1, loss: l2, seed: 7, folds: 5, trees: [10, 20], 4: {b: 1, a: 2}}
    name: out
    command: ran {{creates}}; cat {{depends}} > {{creates}}
    tasks:
      - {creates: "{{name}}-1", depends: in, Own: *model, zip: '00420'}
      - {creates: "{{name}}-2", depends: out-1, flag: no, quoted: "yes"}
"#;

const FORK: &str = "
    tasks:
      - {creates: a, depends: in, command: ran a; test ! -e broken && cp in a}
      - {creates: b, depends: in, command: ran b; cp in b}
      - {creates: c, command: ran c; echo 1 > c}
";

#[track_caller]
fn built_by_flo_1(workflow: &str, setup: &str) -> Project {
    let project = Project::new(workflow);
    project.sh(setup);
    project.sh(&old_flo("run"));
    project
}

fn old_flo(arguments: &str) -> String {
    format!("'{}' {arguments}", flo1().display())
}

fn documents() -> Project {
    let setup = "mkdir -p data/x/y data/w; for n in 1 2 3 4 5 6 7 8 9; do
                   echo $n > data/$n.txt; echo x$n > data/x/$n; echo y$n > data/x/y/$n; echo w$n > data/w/$n
                 done; ln -s ../1.txt data/w/file; ln -s ../x data/w/directory";
    built_by_flo_1(DOCUMENTS, setup)
}

#[test]
#[ignore = "needs flo 1.0"]
fn documents_with_directories_and_lists_carry_over() {
    let project = documents();
    assert!(project.status().tasks.iter().all(|task| task.seconds.is_some()));
    project.flo("run").ran_nothing().never_warns();
    project.flo("run").ran_nothing();
    project.write("data/2.txt", "two\n");
    project.flo("run").ran(["parts", "joined", "report"]);
}

#[test]
#[ignore = "needs flo 1.0"]
fn global_variables_of_every_type_carry_over() {
    built_by_flo_1(GLOBALS, "echo 1 > in")
        .flo("run")
        .ran_nothing()
        .says("carries over for 2 tasks");
}

#[test]
#[ignore = "needs flo 1.0"]
fn mappings_of_any_size_carry_over() {
    let mapping =
        |size| Vec::from_iter((0..size).map(|n| format!("k{}: {n}", n * size))).join(", ");
    let variables = |prefix| {
        let sizes = (0..30).chain([43, 86, 200]);
        Vec::from_iter(sizes.map(|size| format!("{prefix}{size}: {{{}}}", mapping(size))))
            .join(", ")
    };
    let task = format!("{{creates: a, command: ran a; echo > a, {}}}", variables("own"));
    let workflow = format!("{{tasks: [{task}], {}}}", variables("global"));
    built_by_flo_1(&workflow, ":").flo("run").ran_nothing();
}

#[test]
#[ignore = "needs flo 1.0"]
fn edits_since_the_last_run_count() {
    let project = documents();
    project.write("data/x/y/5", "edited");
    project.flo("run").ran(["parts"]).hints("flo accept");

    let project = documents();
    project.replace("flo.yaml", "wc -l", "wc -c");
    project.flo("run").ran(["report"]);

    let project = documents();
    project.remove("loaded");
    project.flo("run").ran(["load", "report"]);
}

#[test]
#[ignore = "needs flo 1.0"]
fn task_that_flo_1_ran_with_the_global_value_reruns() {
    let workflow = "{x: global, tasks: [{creates: a, x: own, command: 'ran a; echo {{x}} > a'}]}";
    built_by_flo_1(workflow, ":").flo("run").ran(["a"]);
}

#[test]
#[ignore = "needs flo 1.0"]
fn task_that_a_failed_run_never_reached_reruns() {
    let project = built_by_flo_1(FORK, "echo 1 > in; touch -t 200001010000 flo.yaml");
    project.sh("touch -t 200101010000 a b; echo 2 > in; touch broken");
    project.try_sh(&old_flo("run")).exited(1).started(["a"]);
    project.remove("broken");
    project.sh(&old_flo("status")).never_says("ran b");

    project.flo("run").ran(["a", "b"]);
}

#[test]
#[ignore = "needs flo 1.0"]
fn change_that_a_partial_run_hid_gets_a_warning() {
    let project = built_by_flo_1(FORK, "echo 1 > in");
    project.sh("touch -t 200101010000 a b; echo 2 > in");
    project.sh(&old_flo("run --only a")).ran(["a"]);
    project.sh(&old_flo("run")).ran_nothing();

    project.flo("run").ran_nothing().warns_once("`b` is older than `in`");
}
