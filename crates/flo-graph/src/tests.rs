use flo_spec::{PathId, ProjectPath, Task, Workflow};

use super::*;

fn path(workflow: &mut Workflow, spelling: &str) -> PathId {
    workflow.paths.intern(&ProjectPath::new("/study".as_ref(), spelling))
}

/// Each task is written `output: input input`.
fn workflow(tasks: &[impl AsRef<str>]) -> Workflow {
    let mut workflow = Workflow::default();
    for task in tasks {
        let (output, inputs) = task.as_ref().split_once(':').unwrap();
        let outputs = vec![path(&mut workflow, output)];
        let inputs = inputs.split_whitespace().map(|input| path(&mut workflow, input)).collect();
        workflow.tasks.push(Task { id: output.to_owned(), outputs, inputs, ..Task::default() });
    }
    workflow
}

fn build(workflow: &Workflow) -> Graph {
    Graph::build(workflow, Aliases::new()).unwrap()
}

fn ids(workflow: &Workflow, tasks: impl IntoIterator<Item = TaskId>) -> String {
    tasks.into_iter().map(|task| &*workflow[task].id).collect::<Vec<_>>().join(" ")
}

fn order(tasks: &[&str]) -> String {
    let workflow = workflow(tasks);
    ids(&workflow, build(&workflow).order().iter().copied())
}

#[test]
fn order_is_by_greatest_distance_then_by_place() {
    assert_eq!(order(&["end: a c", "c: b", "side: a", "b: a", "a:", "z:"]), "a z side b c end");
}

#[test]
fn a_file_in_an_output_directory_needs_its_task() {
    assert_eq!(order(&["copy: d/x", "d: d/source"]), "d copy");
}

#[test]
fn a_directory_needs_its_writers_but_not_those_downstream() {
    let mut workflow = workflow(&["d/end: d/map", "d/map: d", "d/raw:"]);
    let graph = build(&workflow);
    assert_eq!(ids(&workflow, graph.order().iter().copied()), "d/raw d/map d/end");
    assert_eq!(graph.left_out(TaskId::new(1), path(&mut workflow, "d")), ["end", "map"]);
}

#[test]
fn of_tasks_that_read_and_write_one_directory_the_earlier_goes_first() {
    assert_eq!(order(&["d/b: d", "d/a: d", "d/c: d"]), "d/b d/a d/c");
}

#[test]
fn a_nested_output_is_made_later_unless_the_outer_task_needs_it() {
    assert_eq!(order(&["d/x:", "d:"]), "d d/x");
    assert_eq!(order(&["d: d/x", "d/x:"]), "d/x d");
    assert_eq!(order(&["d: d/sub", "d/sub/x:"]), "d/sub/x d");
}

#[test]
fn a_link_and_its_target_are_one_file() {
    let mut workflow = workflow(&["report: latest", "v2:"]);
    let aliases = Aliases::from([(path(&mut workflow, "latest"), path(&mut workflow, "v2"))]);
    let graph = Graph::build(&workflow, aliases).unwrap();
    assert_eq!(ids(&workflow, graph.order().iter().copied()), "v2 report");
}

#[test]
fn a_cycle_is_named_without_the_tasks_that_lead_to_it() {
    let workflow = workflow(&["after: c", "a: source c", "b: a", "c: b"]);
    let Err(Fault::Cycle(steps)) = Graph::build(&workflow, Aliases::new()) else { panic!() };
    assert_eq!(ids(&workflow, steps.iter().map(|step| step.task)), "a c b");
    assert_eq!(steps[0].field, Some(flo_spec::Key::Depends.at(1)));
}

#[test]
fn two_spellings_of_one_output_are_a_fault() {
    let fault = Graph::build(&workflow(&["d/x:", "./d//x:"]), Aliases::new()).unwrap_err();
    let (first, second) = (TaskId::new(0), TaskId::new(1));
    assert_eq!(fault, Fault::SharedOutput { first, second, output: 0 });
}

#[test]
fn a_long_cycle_needs_no_deep_stack() {
    const LENGTH: usize = 100_000;
    let tasks: Vec<_> = (0..LENGTH).map(|n| format!("t{n}: t{}", (n + 1) % LENGTH)).collect();
    let Err(Fault::Cycle(steps)) = Graph::build(&workflow(&tasks), Aliases::new()) else {
        panic!()
    };
    assert_eq!(steps.len(), LENGTH);
}

#[test]
fn selections_narrow_the_graph() {
    let workflow = workflow(&["a:", "b: a", "c: b", "side: a"]);
    let graph = build(&workflow);
    let [a, b, c, side] = [0, 1, 2, 3].map(TaskId::new);
    let chosen = |targets: &[_], start: &[_], skip: &[_]| {
        let starts = start.iter().map(|&task| vec![task]).collect();
        let selection = Selection {
            targets: targets.iter().map(|&task| vec![task]).collect(),
            starts,
            skip: skip.into(),
            ..Selection::default()
        };
        let chosen = selection.apply(&graph)?;
        Ok(ids(&workflow, workflow.task_ids().filter(|&task| chosen.contains(task))))
    };
    assert_eq!(chosen(&[b], &[], &[]).as_deref(), Ok("a b"));
    assert_eq!(chosen(&[], &[b], &[]).as_deref(), Ok("b c"));
    assert_eq!(chosen(&[c], &[a], &[b]).as_deref(), Ok("a c"));
    assert_eq!(chosen(&[c, side], &[b], &[]), Err(Disconnected { target: 1, start: 0 }));
    assert_eq!(chosen(&[c], &[b, side], &[]), Err(Disconnected { target: 0, start: 1 }));
}
