//! What flo keeps of each run, and how an old result comes back.

mod checkout;
mod damage;
mod recording;
mod reuse;
mod room;

use serde_json::Value;

use crate::harness::Project;

/// `in` → `model` → `report`
const TRAIN: &str = "
    tasks:
      - name: train
        creates: model
        depends: in
        params: {x: 1}
        command: 'ran train; echo loss: 0.{{x}}; echo $(cat in) {{x}} > model'
      - creates: report
        depends: model
        command: ran report; echo of $(cat model) > report
";

fn trained() -> Project {
    Project::new(TRAIN).with_file("in", "data").built()
}

fn cached(workflow: &str) -> Project {
    let project = Project::new(workflow).with_file("in", "data");
    project.write("flo.yaml", format!("cache: true\n{}", project.read("flo.yaml")));
    project
}

/// Newest first.
#[track_caller]
pub(crate) fn runs(project: &Project, filters: &str) -> Vec<Value> {
    serde_json::from_str(&project.flo(&format!("runs -a --json {filters}")).succeeded().stdout)
        .unwrap()
}

/// The contents of the files in the store, sorted.
fn stored(project: &Project) -> Vec<String> {
    let listed = project.sh("find .flo/runs -path '*/store/??/*'").stdout;
    let mut contents: Vec<_> = listed.lines().map(|path| project.read(path)).collect();
    contents.sort();
    contents
}
