//! A memo of an earlier version of a file saves time, and changes no result.

use flo_spec::{Error, Memo, Surroundings, Task, Workflow, WorkflowFile};

use crate::support::{assert_says, file, paths};

const TASKS: usize = 4000;

fn task(number: usize) -> String {
    format!(
        "{{creates: out/{number}, depends: in/{number}, command: 'cp {{{{depends}}}} {{{{n}}}}'}}"
    )
}

fn documents() -> String {
    (0..TASKS)
        .map(|number| format!("---\n{}\n", task(number).replacen('{', "{n: 1, ", 1)))
        .collect()
}

fn items() -> String {
    let items: String = (0..TASKS).map(|number| format!("- {}\n", task(number))).collect();
    format!("n: 1\ntasks:\n{items}")
}

fn parse_with(
    file: &WorkflowFile,
    memo: impl FnOnce() -> Memo,
) -> Result<(Workflow, Option<Memo>), Error> {
    file.parse_with(Surroundings::bare(&file.location().root), memo)
}

fn memo_of(text: &str) -> Memo {
    parse_with(&file(text), Memo::default).unwrap().1.unwrap()
}

fn description(workflow: &Workflow) -> Vec<String> {
    let describe = |task: &Task| format!("{task:?} {:?}", paths(workflow, &task.inputs));
    workflow.tasks.iter().map(describe).collect()
}

/// Tells whether the memo served for nearly all of the file.
#[track_caller]
fn serves_after(text: &str, old: &str, new: &str) -> bool {
    assert!(text.contains(old));
    let edited = file(text.replacen(old, new, 1));
    let (workflow, next) = parse_with(&edited, || memo_of(text)).unwrap();
    assert!(description(&workflow) == description(&edited.parse().unwrap()));
    next.is_none()
}

#[test]
fn an_edit_costs_only_the_parts_near_it() {
    assert!(serves_after(&documents(), "in/2000,", "elsewhere,"));
    assert!(serves_after(&documents(), "---\n", "---\n{creates: new, command: x}\n---\n---\n"));
    assert!(serves_after(&items(), "tasks:\n", "tasks:\n- {creates: new, command: x}\n"));
    assert!(serves_after(&items(), &format!("- {}\n", task(7)), ""));
}

#[test]
fn an_edit_of_the_top_level_reaches_every_task() {
    assert!(!serves_after(&items(), "n: 1", "n: 2"));
    assert!(!serves_after(&items(), "n: 1", "n: 1\nalways: true"));
}

#[test]
fn remembered_parts_count_towards_the_limits() {
    let list = vec!["x"; 6000].join(",");
    let aliases = vec!["*a"; 50].join(",");
    let padding = format!("---\n#{}\n", "#".repeat(200_000));
    let heavy = |name| {
        format!("{padding}---\n{{creates: {name}, command: x, a: &a [{list}], b: [{aliases}]}}\n")
    };
    let within = ["---\n{creates: first, command: x}\n".into(), heavy("a"), heavy("b"), heavy("c")];
    let beyond = file(within.concat() + &heavy("d"));
    assert_says(&parse_with(&beyond, || memo_of(&within.concat())).unwrap_err(), "aliases add");
}
