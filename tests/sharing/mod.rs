//! Runs go to a remote, and come from there.

mod addresses;
mod format;
mod moto;
mod notes;
mod outages;
mod reuse;
mod tampering;
mod transfers;

use flo_state::Digest;
use serde_json::Value;

use crate::harness::Project;

const TRAIN: &str = "
    cache: true
    tasks:
      - {creates: data, command: ran data; echo d > data}
      - name: train
        creates: model
        depends: data
        params: {x: 1}
        command: |
          ran train
          echo 'loss: 9'; echo 'loss: {{x}}'
          echo model {{x}} > model
";

/// A directory for runs, which is no part of any project.
struct Remote {
    files: Project,
}

impl Remote {
    fn new() -> Self {
        Self { files: Project::empty() }
    }

    /// With the runs of `TRAIN` for `x` = 1 and 2, and the project that has pushed them.
    fn with_two_models() -> (Self, Project) {
        let remote = Self::new();
        let author = remote.user(TRAIN);
        author.sh("flo run; flo run x=2; flo runs push");
        (remote, author)
    }

    fn user(&self, workflow: &str) -> Project {
        Project::new(workflow).with_variable("FLO_REMOTE", self.files.path("").to_str().unwrap())
    }

    fn path_of(content: &str) -> String {
        let name = Digest::of(content.as_bytes()).to_string();
        format!("content/{}/{}", &name[..2], &name[2..])
    }

    fn has(&self, content: &str) -> bool {
        self.files.has(&Self::path_of(content))
    }
}

/// What `flo runs --json` has for the runs that these filters leave.
fn runs(project: &Project, filters: &str) -> Vec<Value> {
    let outcome = project.flo(&format!("runs --all --json {filters}"));
    serde_json::from_str(&outcome.succeeded().stdout).unwrap()
}

/// The id of the run of `TRAIN` with this `x`.
fn id_of(project: &Project, x: u32) -> String {
    runs(project, &format!("--filter x={x}"))[0]["id"].as_str().unwrap().to_owned()
}

#[track_caller]
fn prints(project: &Project, arguments: &str, expected: &str) {
    assert_eq!(project.flo(arguments).succeeded().stdout, expected);
}
