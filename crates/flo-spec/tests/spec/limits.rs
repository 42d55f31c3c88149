use crate::support::{assert_says, error, parse, quoted};

fn with_variable(value: &str) -> String {
    format!("creates: a\ncommand: x\nv: {value}\n")
}

fn with_command(template: &str) -> String {
    format!("creates: a\ncommand: {}\n", quoted(template))
}

#[test]
fn yaml_nests_to_64_levels() {
    let brackets = |depth| with_variable(&("[".repeat(depth) + &"]".repeat(depth)));
    let lists = |depth| with_variable(&format!("\n{}x", "- ".repeat(depth)));
    for nested in [brackets, lists] {
        parse(nested(63));
        assert_says(&error(nested(64)), "64 levels");
        assert_says(&error(nested(200_000)), "64 levels");
    }
    assert_says(&error(with_variable("&a [*a]")), "64 levels");
}

#[test]
fn brackets_in_text_are_not_nesting() {
    let brackets = "[".repeat(200);
    for value in ["'B'", "\"\\\"B\"", "|\n  B", ">2\n   a\n  B", "a\n  B", "a # B"] {
        parse(with_variable(&value.replace('B', &brackets)));
    }
}

#[test]
fn aliases_may_add_only_so_much() {
    let repeated =
        |value: &str, times| with_variable(&format!("[&a {value}{}]", ", *a".repeat(times)));
    let thousand = format!("[{}]", ["x"; 999].join(","));
    parse(repeated(&thousand, 100));
    assert_says(&error(repeated(&thousand, 1100)), "1,000,000 nodes");
    assert_says(&error(repeated(&"x".repeat(1 << 20), 200)), "128 MiB");
}

#[test]
fn a_file_may_be_only_so_big() {
    assert_says(
        &error(vec![b'#'; (64 << 20) + 1]),
        "`flo.yaml`: the file is larger than the limit of 64 MiB",
    );
    assert_says(&error(with_variable(&format!("[{}]", "1,".repeat(3_000_000)))), "3,000,000");
    assert_says(&error(format!("tasks:\n{}", "- a\n".repeat(1_000_001))), "1,000,000");
}

#[test]
fn templates_nest_and_chain_without_overflowing_the_stack() {
    let shapes = [
        ("{{", "(", "1", ")", "}}", 64),
        ("{{", "", "'a'", "|upper", "}}", 64),
        ("", "{% if 1 %}", "a", "{% endif %}", "", 64),
        ("", "{% set a %}", "a", "{% endset %}", "", 64),
        ("{{", "", "1", "-1", "}}", 256),
        ("{{", "not ", "1", "", "}}", 256),
        ("{{", "1 if 0 else ", "1", "", "}}", 256),
        ("{{", "", "'a'", "[0]", "}}", 256),
        ("{% if 0 %}", "{% elif 0 %}", "", "", "{% endif %}", 256),
    ];
    for (start, before, middle, after, end, most) in shapes {
        let of = |times| {
            with_command(
                &[start, &before.repeat(times), middle, &after.repeat(times), end].concat(),
            )
        };
        parse(of(most));
        assert_says(&error(of(most + 1)), &format!("limit of {most}"));
    }
}

#[test]
fn runaway_templates_are_stopped() {
    let again = |first: &str, step: &str| {
        format!(
            "{{% set n = namespace(x={first}) %}}{{% for _ in range(9999) %}}{{% set n.x = {step} %}}{{% endfor %}}"
        )
    };
    for (template, limit) in [
        ("{{'x' * 10**9}}".into(), "32 MiB"),
        ("{{'%999999999s'|format(1)}}".into(), "32 MiB"),
        ("{{'x'.zfill(10**12)}}".into(), "32 MiB"),
        ("{{[1] * 10**9}}".into(), "steps"),
        ("{{[1]|slice(10**9)}}".into(), "steps"),
        ("{{'a\nb'|indent(10**10)}}".into(), "steps"),
        ("{% macro f() %}{{f()}}{% endmacro %}{{f()}}".into(), "64 levels"),
        (again("'x'", "n.x ~ n.x"), "32 MiB"),
        (again("1", "[n.x]"), "64 levels"),
        (again("1", "n"), "64 levels"),
        ("{% set a = 1 %}".to_owned() + &"{% set a = namespace(a=a) %}".repeat(99), "64 levels"),
    ] {
        assert_says(&error(with_command(&template)), limit);
    }
}

#[test]
fn many_tasks_share_one_budget() {
    let tasks: String = (0..300).map(|index| format!("- creates: t{index}\n")).collect();
    assert_says(&error(format!("command: {}\ntasks:\n{tasks}", "x".repeat(1 << 20))), "256 MiB");
}

#[test]
fn a_big_global_costs_a_task_only_what_it_uses() {
    let tasks: String = (0..2000).map(|index| format!("- creates: t{index}\n")).collect();
    let command = "'{% set all = v %}{{all[7]}} {{v|length}} {{v|last}}'";
    let workflow =
        parse(format!("v: [{}]\ncommand: {command}\ntasks:\n{tasks}", "x,".repeat(50_000)));
    assert_eq!(workflow.tasks[1999].commands, ["x 50000 x"]);
}
