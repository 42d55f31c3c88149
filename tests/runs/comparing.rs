//! `compare` and `diff`.

use super::{made_up, project_with, trained};
use crate::harness::Project;

/// The CSV without its first four columns, which each run has.
#[track_caller]
fn compared(project: &Project, arguments: &str) -> Vec<String> {
    let outcome = project.flo(&format!("runs compare --csv {arguments}"));
    let rest = |line: &str| line.splitn(5, ',').last().unwrap().to_owned();
    outcome.succeeded().stdout.lines().map(rest).collect()
}

#[test]
fn each_run_stands_beside_all_that_fed_it() {
    let project = Project::new(
        r#"
        tasks:
          - {name: a, creates: a, params: {n: 1}, command: "echo {{n}} > a; echo rows: {{n}}0"}
          - {name: b, creates: "b{{item}}", foreach: [1, 2], depends: a, command: "cp a b{{item}}; echo k: {{item}}"}
          - {name: c, creates: c, depends: [b1, b2], command: "cp b1 c; echo score: 5"}"#,
    );
    project.sh("flo run; flo run n=2");
    let expected = ["score,a.n,a.rows,b1.k,b2.k", "5,2,20,1,2", "5,1,10,1,2"];
    assert_eq!(compared(&project, "--task c"), expected);
    assert_eq!(compared(&project, "--task c --min a.rows")[1], expected[2]);
}

#[test]
fn the_best_comes_first_and_what_is_no_number_last() {
    let runs = ["9", "\"nan\"", "10", "-1"].map(|loss| made_up(&format!(r#"{{"loss": {loss}}}"#)));
    let project = project_with(runs);
    assert_eq!(compared(&project, "--min loss"), ["loss", "-1", "9", "10", "nan"]);
    assert_eq!(compared(&project, "--max loss"), ["loss", "10", "9", "-1", "nan"]);
    project.flo("runs compare --min los").exited(2).hints("`loss`");
}

#[test]
fn no_two_columns_have_one_name() {
    let mut run = made_up(r#"{"n": 1, "label": "p"}"#);
    run.values.insert("n".into(), flo_spec::Value::text("2"));
    assert_eq!(compared(&project_with([run]), ""), ["param:label,n,value:n", "p,1,2"]);
}

#[test]
fn diff_shows_params_commands_sources_and_values() {
    let project = trained(&[1]);
    project.replace("train.sh", "echo model", "echo better");
    project.flo("run x=2 rows=5").succeeded();
    let diff = project.flo("runs diff --task train 2 1");
    diff.says("x: 1 -> 2").says("loss: 4 -> 1").says("data differs");
    diff.says("-gate train; ran train; sh train.sh 1").says("+echo better $1");
    assert_eq!(project.flo("runs diff").stdout, diff.stdout);
    assert_eq!(project.flo("runs diff --task train 1:2").stdout, diff.stdout);
    project.flo("runs diff 1 1").says("do not differ");
    project.flo("runs diff 3").exited(1).says("no run before it");
}

#[test]
fn diff_names_the_sources_that_it_cannot_show() {
    let project = Project::new("{creates: out, depends: [grown, src], command: echo > out}");
    project.sh("mkdir src; echo 1 | tee grown src/old src/binary; flo run");
    project.write("grown", vec![b'a'; 1 << 20]);
    project.sh(r"rm src/old; echo 2 > src/new; printf '\0' > src/binary; flo run");
    let diff = project.flo("runs diff");
    diff.says("grown differs").never_says("/grown").says("src/binary differs, and is no text");
    diff.says("/src/old").says("-1").says("/src/new").says("+2");
}
