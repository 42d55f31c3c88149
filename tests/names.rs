//! Names, groups, and tasks with several outputs or none.

use crate::harness::{Project, State};

const STUDY: &str = "
    tasks:
      - {name: fit, foreach: [a, b], creates: ['{{item}}.model', '{{item}}.log'], command: 'ran {{item}}; echo {{item}} | tee {{creates}}'}
      - {name: lint, depends: code, command: ran lint}
      - {name: checks, depends: [lint, 'fit[b]']}
      - {creates: report, depends: checks, command: 'ran report; echo {{depends}} > report'}
";

fn study() -> Project {
    Project::new(STUDY).with_file("code", "1")
}

#[test]
fn name_selects_all_that_share_it_and_any_output_its_task() {
    let project = study();
    project.flo("run b.log").ran(["b"]);
    project.flo("run fit -f").ran(["a", "b"]);
    project.flo("run --skip fit -f").ran(["lint", "report"]);
    project.flo("clean -f fit").succeeded();
    project.flo("run checks").ran(["b"]);
    project.flo("run chekcs").exited(2).hints("`checks`");
}

#[test]
fn group_stands_for_what_its_members_stand_for() {
    let project = study().built();
    project.holds("report", "b.model b.log\n").status().of("checks").is(State::InSync);
    project.remove("b.log");
    project.flo("run").ran(["b"]).says("1 ran, 3 in sync");
}

#[test]
fn each_run_of_a_task_without_outputs_reruns_those_after_it() {
    let project = study().built();
    project.write("code", "2");
    project.flo("run lint").ran(["lint"]);
    project.status().of("report").blames("input-changed", ["task:lint"]);
    project.flo("run").ran(["report"]);

    project.write("code", "3");
    project.flo("accept --only lint").succeeded();
    project.flo("run").ran_nothing();
}

#[test]
fn path_of_the_same_spelling_wins() {
    let project = study().with_file("checks", "a file");
    project.flo("run report").ran(["report"]);
    project.holds("report", "checks\n");
}

#[test]
fn name_and_output_of_one_spelling_have_records_of_their_own() {
    let project = Project::new(
        "tasks: [{name: x, command: ran named}, {creates: x, command: ran file; touch x}]",
    );
    project.flo("run").ran(["named", "file"]);
    project.flo("run").ran_nothing();
}

#[test]
fn slips_in_names_get_the_nearest_as_a_hint() {
    let project = study();
    project.replace("flo.yaml", "'fit[b]'", "'fit[bb]'");
    project.flo("run").refused().says("no instance named `fit[bb]`").hints("`fit[b]`");
    project.replace("flo.yaml", "'fit[bb]'", "fitt");
    project.flo("run").exited(1).points_at(4, "fitt").hints("`fit`");
}

#[test]
fn groups_that_hold_each_other_are_a_cycle() {
    Project::new("tasks: [{name: a, depends: b}, {name: b, depends: a}]")
        .flo("run")
        .refused()
        .says("cycle");
}

#[test]
fn tasks_without_outputs_need_ids_of_their_own() {
    let project = Project::new("tasks:\n- {name: a, command: x}\n- {name: a, command: y}");
    project.flo("run").refused().points_at(3, "name: a");
}
