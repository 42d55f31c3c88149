//! Words after `--`.

use crate::harness::Project;

#[test]
fn words_go_to_args_or_else_to_the_last_command_of_the_named_tasks() {
    let project = Project::new(
        r#"
        tasks:
          - {creates: a, params: {n: 1}, command: "ran a; printf '[%s]' {{args}} end > a"}
          - {creates: b, depends: a, command: [ran b, "exec > b\nprintf '[%s]' own\n"]}"#,
    );
    project.sh("flo run b -- '$(ran code); x' -v n=2").ran(["a", "b"]);
    project.holds("a", "[--n][1][end]").holds("b", "[own][$(ran code); x][-v][n=2]");
    project.flo("run a -- x").ran(["a"]);
    project.holds("a", "[--n][1][x][end]");
    project.flo("run --only a -- x").ran_nothing();
}

#[test]
fn words_need_a_named_task() {
    let project = Project::new("{creates: a, command: ran a}");
    project.flo("run -- x").exited(2).started([]).hints("flo run ID -- WORD");
}

#[test]
fn words_never_become_a_command_and_are_never_dropped() {
    for command in [
        "echo;",
        "echo &",
        "echo |",
        "A=1",
        "echo >",
        "echo # a note",
        "if true; then echo; fi",
        "(echo)",
        r"cat <<END\nx\nEND\n",
    ] {
        let project = Project::new(&format!("{{name: it, command: \"{command}\"}}"));
        project.flo("run it -- ran word").refused().hints("{{args}}");
    }
    let project = Project::new("{name: it, shell: awk -f, command: 'BEGIN {}'}");
    project.flo("run it -- word").refused().hints("{{args}}");
}
