use flo_spec::{Jobs, Key, TaskId};

use crate::support::{assert_says, commands, error, file, parse, paths, underlined};

#[test]
fn each_document_is_a_task_and_empty_ones_are_skipped() {
    let workflow = parse(
        "---\n---\ncreates: a\ncommand: x\n---\n# none\n---\ncreates: 2024\ncommand: true\n---\n",
    );
    assert!(workflow.tasks.iter().map(|task| &task.id).eq(["a", "2024"]));
    assert_eq!(commands(&workflow), ["x", "true"]);
}

#[test]
fn the_top_level_gives_variables_and_defaults() {
    let workflow = parse(
        "n: 1\ncreates: out{{n}}\ndepends: '{{creates}}.in'\ncommand: cp {{depends}} {{creates}}\n\
         tasks:\n- {}\n- {n: 2}\n- {n: 3, depends: , command: [a, 'b {{depends}}']}\n",
    );
    assert_eq!(commands(&workflow), ["cp out1.in out1", "cp out2.in out2", "a", "b "]);
}

#[test]
fn anchors_and_merges_apply() {
    let workflow = parse(
        "a: &a {n: 1.0, command: 'echo {{n}} {{m}}'}\nb: &b {n: 2, m: 02}\n\
         tasks:\n- {<<: [*a, *b], creates: x}\n- {<<: *a, m: 3, n: 4, creates: y}\n",
    );
    assert_eq!(commands(&workflow), ["echo 1.0 02", "echo 4 3"]);
}

#[test]
fn templates_get_the_spelling_and_the_table_the_file() {
    let workflow =
        parse("creates: [./a b, c]\ndepends: [d/, /home/study/e]\ncommand: ls {{depends[0]}}*");
    let task = &workflow.tasks[0];
    assert_eq!((&*task.id, &*task.commands[0]), ("./a b", "ls d/*"));
    assert_eq!(paths(&workflow, &task.outputs), ["a b", "c"]);
    assert_eq!(paths(&workflow, &task.inputs), ["d", "e"]);
}

#[test]
fn a_path_outside_that_is_spelled_both_ways_is_one() {
    let workflow = parse(
        "{creates: ../d/x, command: x, depends: [/home/d/x, /home/d, /home/d/y, /home/e, /opt]}",
    );
    assert_eq!(
        paths(&workflow, &workflow.tasks[0].inputs),
        ["../d/x", "../d", "../d/y", "/home/e", "/opt"]
    );
}

#[test]
fn settings_are_inherited() {
    let workflow = parse(
        "jobs: auto\nalways: yes\nignore: '*.log'\ncommand: x\n\
         tasks:\n- {creates: a}\n- {creates: b, always: false, ignore: [tmp]}\n",
    );
    assert_eq!(workflow.jobs, Some(Jobs::Auto));
    assert!(workflow.task_ids().map(|task| workflow.settings(task).always).eq([true, false]));
    assert_eq!(workflow.settings(TaskId::new(1)).ignore, ["*.log", "tmp"]);
}

#[test]
fn a_setting_that_a_template_mentions_is_only_a_variable() {
    let workflow = parse(
        "jobs: many\ntasks:\n- {creates: a, always: true, command: x}\n\
         - {creates: b, always: true, command: '{{jobs}} {{always}}'}\n",
    );
    assert_eq!(workflow.jobs, None);
    assert!(workflow.task_ids().map(|task| workflow.settings(task).always).eq([true, false]));
}

#[test]
fn an_excerpt_finds_items_wherever_they_are_written() {
    let file = file(
        "depends:\n  - first\n  - \"sé cond\" # é\nbase: &base\n  command: &c |\n    run it\n\
         tasks:\n  - <<: *base\n    creates: a\n  - {creates: b, command: [x, *c]}\n",
    );
    let workflow = file.parse().unwrap();
    let excerpt = |task: usize, field| file.excerpt(&workflow, workflow.tasks[task].origin, field);
    assert_eq!(underlined(&excerpt(0, Key::Creates.at(0)).unwrap()), (9, "a"));
    assert_eq!(underlined(&excerpt(1, Key::Depends.at(1)).unwrap()), (3, "sé cond"));
    assert_eq!(underlined(&excerpt(0, Key::Command.at(0)).unwrap()), (6, "run it"));
    assert_eq!(underlined(&excerpt(1, Key::Command.at(1)).unwrap()), (6, "run it"));
    assert_eq!(excerpt(1, Key::Depends.at(2)), None);
}

/// Text that looks like the start of an item or a document, and is not.
const TRICKY_TASK: &str = "creates: out/N\ndepends: [\n  a,\n  'b\n  - c']\ncommand:\n- |\n  - {{late}} \"[\n  ---\n- it's\n  - [N\n";

#[test]
fn a_long_file_is_read_in_parts_to_the_same_effect() {
    let tasks = || (0..3000).map(|index| TRICKY_TASK.replace('N', &index.to_string()));
    let documents: String = tasks().map(|task| format!("---\nlate: 1.0\n{task}")).collect();
    let items: String =
        tasks().map(|task| format!("- {}\n", task.trim_end().replace('\n', "\n  "))).collect();
    let in_parts = format!("tasks:\n{items}late: 1.0\n");
    let whole = format!("x: &x 1.0\ntasks:\n{items}late: *x\n");
    for text in [documents, in_parts, whole] {
        let file = file(&text);
        let workflow = file.parse().unwrap();
        assert_eq!(workflow.tasks.len(), 3000);
        let last = &workflow.tasks[2999];
        assert_eq!(last.commands, ["- 1.0 \"[\n---", "it's - [2999"]);
        let excerpt = file.excerpt(&workflow, last.origin, Key::Creates.at(0)).unwrap();
        let line = text.lines().position(|line| line.ends_with("out/2999")).unwrap() + 1;
        assert_eq!(underlined(&excerpt), (line, "out/2999"));
    }
    let text = format!("tasks:\n{items}late: 1\njobs: none\n");
    assert_eq!(underlined(error(&text).excerpt().unwrap()), (text.lines().count(), "none"));
}

#[test]
fn no_document_is_dropped() {
    assert_says(&error("tasks: []\n---\n{creates: a, command: x}"), "only one document");
    assert_says(&error("{creates: a, command: x}\n---\ntasks: []"), "only one document");
}
