//! `flo man`

use crate::harness::Project;

/// The first word of each entry under `heading` in a `--help`.
fn entries<'a>(help: &'a str, heading: &str) -> impl Iterator<Item = &'a str> {
    let lines = help.lines().skip_while(move |line| *line != heading).skip(1);
    let lines = lines.take_while(|line| !line.is_empty()).filter(|it| !it.starts_with("   "));
    lines.filter_map(|line| line.split_whitespace().next())
}

fn long_flags(help: &str) -> impl Iterator<Item = &str> {
    let entries = help.lines().map(str::trim_start).filter(|line| line.starts_with('-'));
    let words = entries.filter_map(|it| it.split_whitespace().find(|it| it.starts_with("--")));
    words.map(|word| word.trim_end_matches('.'))
}

#[test]
fn page_has_every_command_and_flag_of_the_help() {
    let project = Project::empty();
    let page = project.flo("man").succeeded().stdout.replace(r"\-", "-");
    let (mut commands, mut flags) = (vec![String::new()], 0);
    while let Some(command) = commands.pop() {
        let help = project.flo(&format!("{command} -h")).stdout;
        for flag in long_flags(&help) {
            assert!(page.contains(&format!(r"\fB{flag}\fR")), "no {flag} of `flo{command}`");
            flags += 1;
        }
        for name in entries(&help, "Commands:").filter(|name| *name != "help") {
            assert!(page.contains(&format!(".SS \"flo{command} {name}\"\n")), "no `{name}`");
            commands.push(format!("{command} {name}"));
        }
    }
    assert!(flags > 100 && page.contains("flo runs checkout"));
}

#[test]
fn page_says_once_what_commands_share_and_omits_what_is_hidden() {
    let page = Project::empty().flo("man").stdout;
    for shared in [r"\fB\-\-config\fR", r"\fB\-\-started\fR"] {
        assert_eq!(page.matches(shared).count(), 1, "{shared}");
    }
    assert!(!page.contains(&format!("flo {}", flo_exec::Node::COMMAND)));
}

#[test]
#[ignore = "needs groff"]
fn page_is_typeset_without_a_warning() {
    let typeset = Project::empty().sh("flo man | groff -man -ww -Tutf8 -P-cbou");
    typeset.says("flo runs checkout [OPTIONS]").says("EXIT STATUS").says("a task's way");
    assert_eq!(typeset.stderr, "");
}

#[test]
fn each_command_has_the_same_description_in_its_own_help_and_in_the_list() {
    let project = Project::empty();
    let list = project.flo("-h").stdout;
    let flowing = list.split_whitespace().collect::<Vec<_>>().join(" ");
    for name in entries(&list, "Commands:").filter(|name| *name != "help") {
        let own = project.flo(&format!("{name} -h")).stdout;
        let description = own.lines().next().unwrap();
        assert!(flowing.contains(&format!("{name} {description}")), "{name}: {description}");
    }
}
