//! Starting from earlier runs, and putting runs off.

mod formats;
mod one_run;
mod proto;
mod queue;
mod restart;
mod summaries;
mod uses;

use crate::harness::Project;
use crate::store::runs;

/// `data` → `train` → `report`. The loss is `x`.
const TRAIN: &str = "
    tasks:
      - name: data
        creates: rows
        params: {n: 1}
        command: ran data; echo n={{n}} > rows
      - name: train
        creates: model
        depends: rows
        params: {x: 1, y: 0}
        command: 'ran train{{x}}; gate train; echo $(cat rows) x={{x}} y={{y}} > model; test {{x}} != 13 && echo loss: {{x}}'
      - name: report
        creates: report
        depends: model
        command: ran report; echo of $(cat model) > report
";

/// With one more task after those of `TRAIN`.
fn train_and(task: &str) -> Project {
    let project = Project::new(TRAIN);
    project.write("flo.yaml", format!("{}\n  - {task}\n", project.read("flo.yaml").trim_end()));
    project
}

/// One field of each run that the filters leave, newest first.
#[track_caller]
fn each(project: &Project, field: &str, filters: &str) -> Vec<String> {
    runs(project, filters).iter().map(|run| run[field].as_str().unwrap().to_owned()).collect()
}
