//! `--use`

use super::{TRAIN, each, train_and};
use crate::harness::{Project, State};

fn with_two_runs(project: Project) -> Project {
    project.sh("flo run train n=2 x=2; flo run");
    project
}

#[test]
fn earlier_result_feeds_the_tasks_after_it_and_none_before_it_runs() {
    let project = with_two_runs(Project::new(TRAIN));
    project.remove("rows");
    let status = project.status_with("--use train=2 report");
    assert_eq!(status.ids(), ["report"]);
    status.of("report").is(State::Maybe);
    project.holds("model", "n=1 x=1 y=0\n");

    project.flo("run --use train=2 report").ran(["report"]);
    project.holds("report", "of n=2 x=2 y=0\n").flo("run --use train=2").had_nothing_to_do();
    project.flo("run").ran(["data", "train1", "report"]);
}

#[test]
fn displaced_result_outlasts_the_cap() {
    let project = with_two_runs(Project::new(TRAIN));
    project.flo("run --use train=2 report").succeeded();
    project.flo("gc --store-size 0").succeeded();
    project.flo("run --use train=1 report").ran(["report"]);
    project.holds("report", "of n=1 x=1 y=0\n");
}

#[test]
fn for_run_in_depends_it_only_chooses() {
    let score = "{creates: score, depends: {run: train}, command: 'ran score; cp {{runs.train}}/model score'}";
    let project = with_two_runs(train_and(score));
    project.flo("run score --use train=2").ran(["score"]);
    project.holds("score", "n=2 x=2 y=0\n").holds("model", "n=1 x=1 y=0\n");
    project.flo("run").ran(["score"]);
}

#[test]
fn run_with_other_paths_brings_its_params_and_values() {
    let project = Project::new(
        "
        tasks:
          - {name: train, creates: '{{x}}.model', params: {x: 1}, command: 'ran train; echo loss: {{x}} | tee {{creates}}'}
          - {creates: report, depends: train, command: 'ran report; echo {{depends}} {{values.train.loss}} > report'}
        ",
    );
    project.sh("flo run train x=2; flo run; flo run train x=2 -f");
    project.flo("run report --use train=1").ran(["report"]);
    project.holds("report", "2.model 2\n");
}

#[test]
fn nothing_moves_for_a_request_that_is_at_fault() {
    let project = with_two_runs(Project::new(TRAIN));
    project.flo("run train x=13").exited(1);
    let of_data = each(&project, "id", "--task data").remove(0);
    for (arguments, words) in [
        ("--use train", "as in `train=2`"),
        ("--use trian=1", "`train`"),
        ("--use train=1", "its status is `error`"),
        (&format!("--use train={of_data}"), "no run of `train`"),
        ("--use train=3 data", "no chosen task takes"),
        ("--use train=3 train", "no chosen task takes"),
        ("--use train=3 reprot", "`report`"),
        ("--use train=3 report x=4", "`x`"),
        ("--use train=3 report --profile test", "under a profile"),
    ] {
        project.flo(&format!("run {arguments}")).exited(2).started([]).says(words);
        project.holds("model", "n=1 x=1 y=0\n");
    }
}
