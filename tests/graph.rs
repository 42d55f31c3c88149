//! `flo graph`

use crate::harness::{COUNT_THEN_REPORT, DIAMOND, FAN, Project};

const AWKWARD: &str = r#"{creates: 'a "b" <i>&amp; \N `c` *d*', command: 'true'}"#;

#[test]
fn text_shows_each_task_below_what_it_needs_and_runs_nothing() {
    let project = Project::new(DIAMOND);
    let outcome = project.flo("graph bottom");
    outcome.ran_nothing();
    assert_eq!(outcome.stdout, "●    top\n├─╮\n● │  left\n│ ●  right\n├─╯\n●  bottom\n");
}

#[test]
fn text_lists_the_needs_where_lines_would_be_too_many() {
    let project = Project::new(
        "
        tasks:
          - {creates: seed, command: 'true'}
          - {foreach: '{{range(40)|list}}', creates: 'out/{{item}}', depends: seed, command: 'true'}",
    );
    let text = project.flo("graph --instances").stdout;
    assert!(text.starts_with("seed\nout/0\n  needs seed\nout/1\n"), "{text}");
}

#[test]
fn dot_and_mermaid_have_a_node_for_each_task_and_an_edge_for_each_need() {
    let project = Project::new(COUNT_THEN_REPORT);
    let (dot, mermaid) = (project.flo("graph --format dot"), project.flo("graph --format mermaid"));
    dot.says("n0 [label=\"count\"];").says("n1 [label=\"report\"];").says("n0 -> n1;");
    assert_eq!(mermaid.stdout, "flowchart TD\n  n0(\"count\")\n  n1(\"report\")\n  n0 --> n1\n");
}

#[test]
fn instances_share_a_node_unless_they_are_asked_for() {
    let project = Project::new(FAN).with_file("in/a.csv", "").with_file("in/b.csv", "");
    assert_eq!(project.flo("graph").stdout, "◆  each (2 tasks)\n●  all\n");
    project.flo("graph --instances").says("each (out/a.txt)").says("each (out/b.txt)");
}

#[test]
fn families_that_need_each_other_in_turn_can_be_drawn() {
    let project = Project::new(
        "
        command: 'true'
        tasks:
          - {creates: b0}
          - {name: a, foreach: [1, 2], creates: 'a{{item}}', depends: 'b{{item - 1}}'}
          - {name: b, foreach: [1, 2], creates: 'b{{item}}', depends: 'a{{item}}'}",
    );
    let text = project.flo("graph").stdout;
    assert!(text.contains("a (2 tasks)\n  needs b0\n  needs b (2 tasks)\n"), "{text}");
    assert_eq!(project.flo("graph --format svg").stdout.matches("marker-end").count(), 3);
}

#[test]
fn a_picture_of_very_many_tasks_folds_those_that_are_alike() {
    let task = |it| format!("- {{creates: out/{it}.txt, depends: seed}}\n");
    let tasks: String = (0..300).map(task).collect();
    let project = Project::new(&format!("command: 'true'\ntasks:\n- {{creates: seed}}\n{tasks}"));
    project.flo("graph --format svg").says("out/*.txt: 300 tasks").says("too many for a picture");
    project.flo("graph --format dot").says("out/299.txt").never_says("too many");
}

#[test]
fn names_stay_text_in_every_format() {
    let project = Project::new(AWKWARD);
    project.flo("graph --format svg").says("&lt;i&gt;&amp;amp;").never_says("<i>");
    project.flo("graph --format dot").says(r#"a \"b\" <i>&amp;amp; \\N"#);
    let mermaid = "a #34;b#34; #60;i#62;#38;amp#59; #92;N #96;c#96; #42;d#42;";
    project.flo("graph --format mermaid").says(mermaid);
}

#[test]
#[ignore = "needs Graphviz"]
fn graphviz_shows_a_name_as_it_is() {
    let drawn = Project::new(AWKWARD).sh("flo graph --format dot | dot -Tsvg");
    drawn.says(r"a &quot;b&quot; &lt;i&gt;&amp;amp; \N `c` *d*</text>");
}
