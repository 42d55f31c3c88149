//! `--proto`

use super::{TRAIN, each};
use crate::harness::{Project, State};

#[test]
fn params_and_assignments_are_defaults_that_the_command_line_beats() {
    let project = Project::new(TRAIN);
    project.flo("run train data.n=5 train.x=2").ran(["data", "train2"]);
    let id = each(&project, "id", "--task train").remove(0);
    project.status_with(&format!("train --proto {id}")).of("model").is(State::InSync);
    project.replace("flo.yaml", "y: 0", "y: 9");
    project.flo("run").succeeded();
    project.flo(&format!("run train --proto {id}")).ran(["data", "train2"]);
    project.holds("model", "n=5 x=2 y=0\n");
    project.flo("run train --proto 1 x=3").ran(["train3"]);
    project.flo("run train --proto 1 y=4").ran(["train3"]);
    project.holds("model", "n=5 x=3 y=4\n");
}

#[test]
fn default_that_sets_nothing_is_no_fault() {
    let project = Project::new(TRAIN);
    project.flo("run train x=2").succeeded();
    project.flo("run data --proto 1").had_nothing_to_do();
    project.flo("run --proto 9").exited(2).says("no run at place 9");
}

#[test]
fn path_stays_the_same_file_from_any_directory() {
    let project = Project::new(
        "
        tasks:
          - {creates: copy, params: {from: {type: path}}, command: 'cp {{from}} copy'}
          - {creates: out, depends: copy, command: cp copy out}
        ",
    );
    let project = project.with_file("sub/in", "inner").with_file("in", "outer");
    project.flo_in("sub", "run from=in").succeeded();
    project.flo("run -f --proto 1").succeeded();
    project.flo_in("sub", "run -f --proto 1").succeeded();
    project.holds("out", "inner");
}
