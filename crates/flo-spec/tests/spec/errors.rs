use crate::support::{assert_says, error, underlined};

#[track_caller]
fn assert_points(text: &str, place: (usize, &str), words: &str) {
    let error = error(text);
    assert_says(&error, words);
    assert_eq!(error.excerpt().map(underlined), Some(place), "{error}");
    assert_eq!(error.to_string().lines().count(), 1);
}

#[test]
fn text_that_needs_quotes_says_so() {
    assert_points("command: x\ncreates: {{name}}\n", (2, "{{name}}"), "quot");
    assert_points("creates: a\ncommand: {{prog}} x\n", (2, "{{prog}}"), "quot");
    assert_points("depends:\n  - {{a}}/b\n", (2, "{{a}}"), "quot");
    assert_points("depends: [d/{{a}}.csv]\n", (1, "{{a}}"), "quot");
    assert_points(
        "creates: a\ncommand:\n  - echo note: done > a\n",
        (3, "echo note: done > a"),
        "quot",
    );
    assert_points("creates: a\ncommand: echo note: done\n", (2, ":"), "quot");
    assert_points("creates: a\ncommand: [ -f x ] && y\n", (2, "&"), "quot");
    assert_points("creates: a\ncommand: ! grep x\n", (2, "!"), "quot");
    assert_points("creates: a\ndepends: *.csv\n", (2, "."), "quot");
    assert_points("{creates: a, command: cut -f 1,2 in}", (1, "2 in"), "quot");
}

#[test]
fn bad_yaml_points_at_what_is_at_fault() {
    assert_points("creates: a\ncommand: \"echo\n\ndepends: b\n", (2, "\""), "quoted scalar");
    assert_points("creates: a\ndepends: [b, c\ncommand: x\n", (2, "["), "flow sequence");
    assert_points("creates: a\ndepends:b\ncommand: x\n", (2, "d"), "a space follows each `:`");
    assert_points("creates: !!python/name:os.x a\n", (1, "!!python/name:os.x"), "unknown YAML tag");
    assert_points("a: &x 1\nb: &x 2\n", (2, "&x"), "defined twice");
}

#[test]
fn an_undefined_name_is_shown_on_its_line() {
    let block = "creates: a\nsigma: 1\ncommand: | # sigam\n  echo sigam {{sigma}}\n\n  echo {{ 1 +\n    sigam }} > a\n";
    assert_points(block, (7, "sigam"), "did you mean `sigma`?");
    assert_points(
        "creates: a\ncommand: \"echo \\\"x\\\"\\n\n  {{depends[1]}}\"",
        (3, "depends[1]"),
        "range",
    );
    assert_points("creates: a\ncommand: |\n  a\n  echo ${#x}\n  b\n", (4, "{#"), "raw");
}

#[test]
fn a_repeated_key_hints_at_a_missing_separator() {
    assert_points("creates: a\ncommand: x\ncreates: b\ncommand: y\n", (3, "creates"), "---");
}

#[test]
fn a_missing_key_hints_at_the_near_miss() {
    assert_points("command: x\ncreate: a\n", (2, "create"), "did you mean `creates`");
    assert_points("tasks:\n- creates: a\n  comand: x\n", (3, "comand"), "did you mean `command`");
    assert_points("task:\n- {creates: a, command: x}\n", (1, "task"), "did you mean `tasks`");
    assert_points("creates: a\ncommand:\n", (2, "command"), "has no `command`");
}

#[test]
fn wrong_values_are_named() {
    assert_points("- creates: a\n", (1, "- creates: a"), "a task must be a mapping");
    assert_points("tasks:\n  creates: a\n", (2, "creates: a"), "`tasks` must be a list");
    assert_points("creates: a\ndepends: [[b]]\ncommand: x", (2, "[b]]"), "a path must be text");
    assert_points("creates: ''\ncommand: x", (1, "''"), "empty");
    assert_points("creates: \"a\\0\"\ncommand: x", (1, "\""), "NUL");
    assert_points("creates: a\ncommand: x\nalways: often", (3, "often"), "`true` or `false`");
    assert_points("creates: a\ncommand: x\nignore: [a, 'b[']", (3, "b["), "not a valid pattern");
}

#[test]
fn an_error_without_a_line_names_the_file() {
    for text in ["", "# nothing\n", "---\n---\n"] {
        assert_eq!(error(text).to_string(), "`flo.yaml`: the file has no tasks");
    }
}

#[test]
fn a_huge_line_is_shown_in_part() {
    let padding = "é ".repeat(5000);
    let error = error(format!("creates: a\ncommand: {padding}{{{{nope}}}} {padding}"));
    let excerpt = error.excerpt().unwrap();
    assert_eq!(underlined(excerpt), (2, "nope"));
    assert!(excerpt.text.len() < 300);
}

#[test]
fn control_character_that_a_library_quotes_is_escaped() {
    let text = "creates: a\ncommand: |\n  {{ '{:\\t}'.format(1) }}\n";
    assert_says(&error(text), r"conversion type '\t'");
}

#[test]
fn an_item_at_the_wrong_depth_is_not_told_to_quote() {
    assert_points("tasks:\n  - {creates: a, command: x}\n- creates: b\n", (3, "-"), "indent");
}
