//! `flo list`

use crate::harness::Project;

const WORKFLOW: &str = "
    timeout: 2h
    tasks:
      - {creates: raw, description: The data, command: mkdir raw}
      - {name: fit, description: One model each, foreach: [a, b], creates: '{{item}}', cpus: 4, command: 'touch {{item}}'}
      - {name: tidy, foreach: 'raw/*', creates: 'tidy/{{item|stem}}', command: x}
      - {name: all, depends: [fit, tidy]}
";

#[test]
fn list_has_a_line_for_each_task_as_it_is_written() {
    let expected =
        "raw   The data\nfit   One model each (2 tasks)\ntidy  (no items yet)\nall   (a group)\n";
    assert_eq!(Project::new(WORKFLOW).flo("list").succeeded().stdout, expected);
}

#[test]
fn list_with_an_id_shows_the_settings_in_force() {
    let project = Project::new(WORKFLOW);
    let list = project.flo("list b");
    list.succeeded()
        .says("cpus         4")
        .says("timeout      2 h")
        .says("|-> touch b")
        .never_says("touch a");
    assert!(!project.has(".flo"));
}
