//! `flo runs`: what it lists and shows, and what it changes.

mod choosing;
mod comparing;
mod deleting;
mod filters;
mod format;
mod lineage;
mod listing;
mod notes;
mod periods;
mod random_filters;
mod showing;
mod verifying;

use flo_runs::{History, Run, RunId, Status};
use flo_state::{Meter, Root, TaskKey};
use serde_json::Value;

use crate::harness::Project;

const TRAIN: &str = r#"
    tasks:
      - {name: prepare, creates: data, params: {rows: 10}, command: "echo {{rows}} | tee data"}
      - name: train
        creates: out/model
        depends: [data, train.sh]
        params: {x: 1}
        command: gate train; ran train; sh train.sh {{x}}"#;

const SCRIPT: &str = "echo \"loss: $(( ($1 - 3) * ($1 - 3) ))\"\necho model $1 > out/model\n";

/// After a run of `train` with each of `xs`.
fn trained(xs: &[i32]) -> Project {
    let project = Project::new(TRAIN).with_file("train.sh", SCRIPT);
    for x in xs {
        project.flo(&format!("run x={x}")).ran(["train"]);
    }
    project
}

/// What `flo runs --json` lists, with `arguments` as a shell reads them.
#[track_caller]
fn listed(project: &Project, arguments: &str) -> Vec<Value> {
    serde_json::from_str(&project.sh(&format!("flo runs --json {arguments}")).stdout).unwrap()
}

/// The `x` of each listed run that has one.
#[track_caller]
fn xs(project: &Project, arguments: &str) -> Vec<i64> {
    listed(project, arguments).iter().filter_map(|run| run["params"]["x"].as_i64()).collect()
}

/// Of the newest run with this `x`.
#[track_caller]
fn id_of(project: &Project, x: i32) -> String {
    listed(project, &format!("--filter x={x}"))[0]["id"].as_str().unwrap().to_owned()
}

/// For what no real run can be made to have: a given id or time, or hundreds of others beside it.
fn made_up(params: &str) -> Run {
    let key = TaskKey { workflow: "flo.yaml", task: "model" };
    let run = Run::new(RunId::fresh(), key, "train", "model", Status::Completed);
    Run { params: flo_spec::Value::objects_in(params).unwrap(), ..run }
}

fn history_of(project: &Project) -> History {
    History::create(&Root::open(&project.path(".")).unwrap(), Meter::default()).unwrap()
}

/// The oldest first.
fn project_with(runs: impl IntoIterator<Item = Run>) -> Project {
    let project = Project::empty();
    history_of(&project).insert(runs).unwrap();
    project
}
