//! `{run: TASK}` in `depends`.

use super::train_and;
use crate::harness::{Project, State};

const SCORE: &str = "{name: score, creates: score, depends: {run: train}, \
                     command: 'ran score; cat {{runs.train}}/model > score'}";

const WARM: &str = "
    name: train
    creates: model
    depends: {run: train, optional: true}
    params: {x: 1}
    command: 'ran train; (cat {{runs.train}}/model 2> /dev/null; echo {{x}}) > model'
";

#[test]
fn run_is_needed_and_never_started() {
    let project = train_and(SCORE);
    project.flo("run score").refused().says("none has completed").points_at(15, "run: train");
    project.status().of("score").is(State::OutOfSync);
    project.flo("run train x=2").ran(["data", "train2"]);
    project.flo("run train x=13").exited(1);
    project.flo("run score").ran(["score"]);
    project.holds("score", "n=1 x=2 y=0\n").flo("run score").had_nothing_to_do();
}

#[test]
fn reader_waits_for_the_task_if_that_runs_too() {
    let project = train_and(SCORE);
    project.flo("run -j 4 --skip report").ran(["data", "train1", "score"]);
    project.status_with("x=2").of("score").is(State::Maybe);
    project.flo("run -j 4 --skip report x=2").ran(["train2", "score"]);
    project.holds("score", "n=1 x=2 y=0\n").flo("run --skip report x=2").had_nothing_to_do();
}

#[test]
fn other_content_reruns_the_reader_and_the_same_does_not() {
    let project = train_and(SCORE).built();
    project.flo("run -f --only train").ran(["train1"]);
    project.flo("run score").had_nothing_to_do();
    project.flo("run train x=2").ran(["train2"]);
    project.status_with("score").of("score").blames("input-changed", ["run:train"]);
    project.flo("runs lineage score").says("train");
}

#[test]
fn result_in_place_counts_unless_its_run_is_deleted() {
    let project = train_and(SCORE).built();
    project.flo("run train score x=2").ran(["train2", "score"]);
    project.flo("runs checkout --task train 2").succeeded();
    project.flo("run score").ran(["score"]);
    project.holds("score", "n=1 x=1 y=0\n").sh("echo y | flo runs rm --task train 2");
    project.flo("run score").ran(["score"]);
    project.holds("score", "n=1 x=2 y=0\n");
}

#[test]
fn run_with_other_paths_counts_only_for_want_of_one_with_these() {
    let project = Project::new(
        "
        tasks:
          - {name: train, creates: '{{x}}.model', params: {x: 1}, command: 'echo {{x}} > {{creates}}'}
          - {creates: score, depends: {run: train}, command: 'cat {{runs.train}}/* > score'}
        ",
    );
    project.sh("flo run train x=2; flo run score");
    project.holds("score", "2\n").sh("flo run; flo run train x=3; flo run");
    project.holds("score", "1\n");
}

#[test]
fn record_stands_in_for_a_lost_history() {
    let project = train_and(SCORE).built();
    project.remove(".flo/runs");
    project.flo("run").had_nothing_to_do();
    project.flo("run -f score").ran(["score"]);
    project.holds("score", "n=1 x=1 y=0\n");
}

#[test]
fn directory_has_copies_of_what_is_selected_and_goes_afterwards() {
    let project = Project::new(
        "
        tasks:
          - {name: make, creates: [out, log], command: 'mkdir out; echo a > out/a.csv; echo b > out/b.txt; echo > log'}
          - creates: seen
            depends: {run: make, select: '*.csv'}
            command: ran; (cd {{runs.make}}; find . -type f; echo spoilt > out/a.csv) > seen
        ",
    );
    project.flo("run").succeeded();
    project.holds("seen", "./out/a.csv\n").holds("out/a.csv", "a\n").lists(".flo/inputs", []);
    project.replace("flo.yaml", "echo b", "echo c");
    project.flo("run").ran_nothing();
    project.replace("flo.yaml", "*.csv", "*.tsv");
    project.flo("run").refused().says("`select` matches none");
}

#[test]
fn content_that_is_gone_is_an_error() {
    let project = train_and(SCORE).built();
    project.write("model", "edited");
    project.flo("run score").had_nothing_to_do();
    project.flo("run -f score").exited(1).started([]).says("no longer kept").hints("--use");
    project.holds("score", "n=1 x=1 y=0\n");
}

#[test]
fn warm_start_is_no_reason_to_run_again() {
    let project = Project::new(WARM);
    project.flo("run").ran(["train"]);
    project.flo("run").had_nothing_to_do();
    project.flo("run x=2").ran(["train"]);
    project.holds("model", "1\n2\n").flo("run x=2").had_nothing_to_do();
    project.flo("run train x=2 --use train=2").had_nothing_to_do();
    project.flo("run train x=2 --use train=1").ran(["train"]);
    project.holds("model", "1\n2\n2\n").flo("run x=2").had_nothing_to_do();
}

#[test]
fn warm_start_from_content_that_is_gone_is_a_cold_one() {
    let project = Project::new(WARM).built();
    project.remove("model");
    project.flo("run x=2").ran(["train"]).warns_once("starts without an earlier result");
    project.holds("model", "2\n").flo("run x=2").had_nothing_to_do();
}

#[test]
fn tasks_that_read_each_others_runs_come_to_rest() {
    let project = Project::new(
        "
        depends: {run: '{{other}}', optional: true}
        command: ran {{creates}}; echo $FLO_RUN_ID {{runs[other]}} > {{creates}}
        tasks: [{creates: a, other: b}, {creates: b, other: a}]
        ",
    );
    project.flo("run").ran(["a", "b"]);
    project.flo("run").had_nothing_to_do();
}

#[test]
fn instances_have_directories_of_their_own_that_move_with_the_project() {
    let project = Project::new(
        "
        name: fit
        foreach: [a, b]
        creates: '{{item}}.txt'
        depends: {run: 'fit[{{item}}]', optional: true}
        command: (cat {{runs.values()|first}}/* || true; echo {{item}}) > {{creates}}
        ",
    );
    project.flo("run").succeeded();
    project.flo("run -f -j 2").succeeded();
    project.holds("a.txt", "a\na\n").holds("b.txt", "b\nb\n");
    project.sh("cp -a . ../moved; cd ../moved; flo status --check");
}

#[test]
fn reader_waits_for_an_instance_that_is_yet_to_come() {
    let project = Project::new(
        "
        tasks:
          - {creates: best, depends: {run: fits/a}, command: 'ran best; cp {{runs[\"fits/a\"]}}/fits/a best'}
          - {creates: parts, command: ran split; mkdir parts; echo 1 > parts/a}
          - {foreach: parts/*, creates: 'fits/{{item|basename}}', command: 'ran fit; cp {{item}} {{creates}}'}
        ",
    );
    project.flo("run -j 2").ran(["split", "fit", "best"]);
    project.holds("best", "1\n").flo("run").had_nothing_to_do();
}

#[test]
fn variable_named_runs_stays_one() {
    let project =
        train_and("{creates: n, runs: 3, depends: {run: train}, command: 'echo {{runs}} > n'}");
    project.built().holds("n", "3\n");
}

#[test]
fn slips_are_errors_at_their_place() {
    for (input, words) in [
        ("{run: trian}", "did you mean `train`?"),
        ("{run: train, optinal: true}", "`optional`"),
        ("{run: train, select: '[a'}", "not a valid pattern"),
        ("{run: model}, {run: model}", "`select` takes a list"),
        ("{run: many}", "`NAME[ITEM]`"),
    ] {
        let task = format!("{{name: many, foreach: [a, b], depends: [{input}], command: ran}}");
        train_and(&task).flo("run").refused().says(words).points_at(15, input);
    }
}
