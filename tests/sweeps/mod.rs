//! `flo run` and `flo status` with many values for a param.

mod best;
mod failures;
mod files;
mod resuming;
mod searches;
mod sharing;
mod side_by_side;
mod status;
mod words;

use serde_json::Value;

use crate::harness::Project;

/// The loss is least for `x=3`. The trial with `x=N` waits at the gate `N`, and fails if the file
/// `fail-N` is outside.
const TRAIN: &str = r#"
    tasks:
      - {creates: data, depends: raw, command: "ran data; cp raw data"}
      - name: train
        creates: model
        depends: [data, script]
        params: {x: {default: 1, type: int, max: 99}, y: 0}
        command: |
          ran {{x}}; gate {{x}}
          test ! -e "$OUTSIDE"/fail-{{x}} || exit 7
          echo "loss: $(( ({{x}} - 3) * ({{x}} - 3) + {{y}} ))"
          echo model {{x}} > model
"#;

fn training() -> Project {
    training_with("")
}

/// `keys` are more lines for the top level.
fn training_with(keys: &str) -> Project {
    let project = Project::new(TRAIN).with_file("raw", "raw\n").with_file("script", "1\n");
    project.write("flo.yaml", project.read("flo.yaml") + keys);
    project
}

/// A task that tells `ran` its param `v`.
fn echoing(declaration: &str) -> Project {
    Project::new(&format!(
        "creates: out\nparams: {{v: {declaration}}}\ncommand: ran {{{{v}}}}; date > out"
    ))
}

fn json(project: &Project, arguments: &str) -> Value {
    serde_json::from_str(&project.flo(arguments).succeeded().stdout).unwrap()
}

/// One column of the table at the end of a sweep.
fn column<'a>(printed: &'a str, title: &str) -> Vec<&'a str> {
    let mut lines = printed.lines().skip_while(|line| !line.starts_with("id "));
    let header = format!(" {} ", lines.next().expect("a table"));
    let start = header.find(&format!(" {title} ")).expect("the column");
    let cell = |line: &'a str| line.get(start..).and_then(|it| it.split(' ').next()).unwrap_or("");
    lines.take_while(|line| !line.is_empty()).map(cell).collect()
}
