//! Choosing tasks with ids, `--start-at`, `--only` and `--skip`.

use crate::harness::{DIAMOND, Project};

fn diamond() -> Project {
    Project::new(DIAMOND).with_file("in", "x")
}

/// Checks that `status` lists, and a forced `run` starts, exactly these tasks.
#[track_caller]
fn assert_selects<const N: usize>(selection: &str, tasks: [&str; N]) {
    let project = diamond().built();
    assert_eq!(project.status_with(selection).ids(), tasks);
    project.flo(&format!("run {selection}")).ran_nothing();
    project.flo(&format!("run -f {selection}")).ran(tasks);
}

#[test]
fn id_is_that_task_and_all_it_needs() {
    assert_selects("left", ["top", "left"]);
    assert_selects("right apart", ["top", "apart", "right"]);
}

#[test]
fn start_at_is_that_task_and_all_downstream() {
    assert_selects("--start-at left", ["left", "bottom"]);
    assert_selects("--start-at right --start-at apart", ["apart", "right", "bottom"]);
}

#[test]
fn start_at_with_an_id_is_the_tasks_between() {
    assert_selects("--start-at top right", ["top", "right"]);
    assert_selects("--start-at left bottom", ["left", "bottom"]);
    assert_selects("--start-at left left", ["left"]);
}

#[test]
fn start_at_takes_a_source_file() {
    assert_selects("--start-at in", ["top", "left", "right", "bottom"]);
}

#[test]
fn only_is_that_task_alone() {
    assert_selects("--only right", ["right"]);
    assert_selects("--only bottom --only top", ["top", "bottom"]);
}

#[test]
fn skip_drops_that_task_alone() {
    assert_selects("--skip top", ["apart", "left", "right", "bottom"]);
    assert_selects("bottom --skip left --skip right", ["top", "bottom"]);
}

#[test]
fn skip_keeps_the_order_around_it() {
    let project = diamond().built();
    project.replace("flo.yaml", "> {{creates}}", "> {{creates}}; ran {{creates}}");
    // Each command now reports its end as well as its start, so an overlap would show.
    let run = project.flo("run -j 4 bottom --skip left --skip right");
    run.ran(["top", "top", "bottom", "bottom"]);
}

#[test]
fn tasks_left_out_still_owe_their_run() {
    let project = diamond().built().with_file("in", "y");
    project.flo("run --only left").ran_nothing();
    project.flo("run --skip right").ran(["top", "left", "bottom"]);
    assert_eq!(project.read("bottom"), "yx");
    project.flo("run").ran(["right", "bottom"]);
    assert_eq!(project.read("bottom"), "yy");
}

#[test]
fn id_may_be_spelled_from_the_current_directory() {
    let project = Project::new(
        "
        command: ran {{creates}}; echo > {{creates}}
        tasks: [{creates: plots/a}, {creates: b}]
        ",
    )
    .built();
    for (spelling, id) in
        [("a", "plots/a"), ("./a", "plots/a"), ("plots/a", "plots/a"), ("../b", "b")]
    {
        project.flo_in("plots", &format!("run -f {spelling}")).ran([id]);
    }
}

#[test]
fn unknown_id_is_a_usage_error_with_the_nearest_match() {
    let project = diamond();
    for command in ["run", "status", "run --only", "run --skip", "run --start-at"] {
        let outcome = project.flo(&format!("{command} botom"));
        outcome.exited(2).started([]).says("botom").hints("`bottom`");
    }
}

#[test]
fn end_that_does_not_need_the_start_is_an_error() {
    diamond().flo("run --start-at left right").exited(2).started([]).says("left").says("right");
}

#[test]
fn only_excludes_ids_and_start_at() {
    let project = diamond();
    project.flo("run --only top left").exited(2).started([]);
    project.flo("run --only top --start-at left").exited(2).started([]);
}

#[test]
fn task_cannot_run_without_the_output_of_one_that_is_left_out() {
    diamond().flo("run --only left").refused().hints("`top`");
}
