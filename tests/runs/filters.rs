//! The language of `--filter`.

use flo_runs::{Comment, Filter, Flaw, Query, Run, Status};

use super::{history_of, made_up, project_with};
use crate::harness::Project;

/// Three runs, which go by the letter that their ids start with.
fn runs() -> [Run; 3] {
    let run = |letter: char, params, values| Run {
        id: format!("{letter}123456789abcdef").parse().unwrap(),
        values: flo_spec::Value::objects_in(values).unwrap(),
        ..made_up(params)
    };
    let mut a =
        run('a', r#"{"lr": 0.10, "n": 9, "seed": 9007199254740993}"#, r#"{"loss": 0.2, "n": 1}"#);
    let mut b = run(
        'b',
        r#"{"lr": 1e-5, "n": 10, "fast": true, "host": "db", "label": "p"}"#,
        r#"{"loss": NaN}"#,
    );
    let c = run(
        'c',
        r#"{"code": "007"}"#,
        r#"{"loss": "inf", "top": [1, 25], "val.f1": 2, "by": {"cat": 3}, "a \"b\"": 4}"#,
    );
    (a.notes.label, a.notes.is_marked, a.seconds) = (Some("Best Ärger".into()), true, Some(1.5));
    (a.commit, a.notes.tags) = (Some("1234e56789".into()), ["paper".into(), "x y".into()].into());
    b.notes.comments.push(Comment { text: "It's diverging".into(), time: b.started });
    b.status = Status::Error;
    [a, b, c]
}

#[test]
fn each_kind_of_comparison_finds_its_runs() {
    let project = Project::empty();
    let history = history_of(&project);
    history.insert(runs()).unwrap();
    let cases = [
        ("n < 10", "a"),
        ("lr = 0.1 and lr = '0.10' and not lr = '0.1'", "a"),
        ("lr IN (0.00001, 5,)", "b"),
        ("seed = 9007199254740992 or code = 7 or n in []", ""),
        ("loss < 1", "a"),
        ("loss > 1", "c"),
        ("loss = NaN and fast == True", "b"),
        ("n != 9", "b"),
        ("n not in [9]", "b"),
        ("not n = 9", "bc"),
        ("label != 'Best Ärger'", "bc"),
        ("n = 9 or n = 10 and loss = 5", "a"),
        ("not (n = 9 or n = 10)", "c"),
        ("value:n = 1 and param:n = 9", "a"),
        ("param:label = p and label is undefined", "b"),
        ("host = db and attr:host != db", "b"),
        ("host is not undefined and profile is undefined", "abc"),
        ("label contains äRG and marked and marked = true", "a"),
        ("tags contains 'x y' and tags = paper and tags not contains pap", "a"),
        ("tags is undefined and comments is undefined", "c"),
        (r"comments contains 'it\'s div' and not comments contains time", "b"),
        ("top contains 25 and top > 20 and not top contains 2", "c"),
        (r#"val.f1 = 2 and by.cat = 3 and value:'a "b"' = 4 and params contains code"#, "c"),
        ("commit = 1234e5 and id = A123 and seconds >= 1.5 and not id = a", "a"),
        ("status = ERROR and task > t and task < u", "b"),
        ("started > '1 hour ago' and started != 2001", "abc"),
        ("label = \"'; DROP TABLE runs; --\"", ""),
    ];
    for (filter, expected) in cases {
        let query =
            Query { filters: vec![Filter::parse(filter).expect(filter)], ..Query::default() };
        let ids = history.list_ids(&query, None).unwrap();
        assert_eq!(
            ids.iter().rev().map(|id| format!("{id:.1}")).collect::<String>(),
            expected,
            "{filter}"
        );
    }
}

#[test]
fn a_flaw_is_found_at_its_place() {
    let cases = [
        ("", Flaw::NoName, ""),
        ("a = 1 and", Flaw::NoName, ""),
        ("a ~ 1", Flaw::NoOperator, "~"),
        ("a = and b = 1", Flaw::NoValue, "and"),
        ("a = 1 && b = 2", Flaw::NoConnective, "&&"),
        ("a = 1)", Flaw::NoConnective, ")"),
        ("(a = 1", Flaw::Unclosed('('), "("),
        ("a in [1, 2", Flaw::Unclosed('['), "["),
        ("é = 'x", Flaw::Unclosed('\''), "'"),
        ("a in [1 2]", Flaw::NoComma, "2"),
        ("best in tags", Flaw::NoList, "tags"),
        ("a is 1", Flaw::NoUndefined, "1"),
        ("flag:a = 1", Flaw::UnknownKind, "flag:a"),
        ("attr:lable = 1", Flaw::UnknownAttribute { closest: Some("label") }, "attr:lable"),
        ("status = done", Flaw::UnknownStatus, "done"),
        ("seconds > 2min", Flaw::NoNumber, "2min"),
        ("started > soon", Flaw::NoTime, "soon"),
    ];
    for (filter, flaw, place) in cases {
        let error = Filter::parse(filter).unwrap_err();
        assert_eq!((error.flaw, &filter[error.span]), (flaw, place), "{filter}");
    }
}

#[test]
fn an_error_shows_the_filter() {
    let project = project_with([]);
    project.try_sh("flo runs --filter 'loss <'").exited(2).says("1 | loss <").says("|       ^");
    project.try_sh("flo runs --filter ''").exited(2).says("expected a name");
}

#[test]
fn a_filter_at_the_limits_works_and_one_past_them_is_refused() {
    let project = project_with([made_up(r#"{"a.b": 1}"#)]);
    let nested = |depth| {
        format!("{}a.b = 1{}", "(x = 1 or y != 1 and z = 1 or ".repeat(depth), ")".repeat(depth))
    };
    let long = |count| vec!["a.b != 2"; count].join(" and ");
    let list = |count| format!("a.b in [{}1]", "0,".repeat(count));
    let cases = [
        (nested(32), nested(33), "nested more than 32"),
        ("not ".repeat(32) + "a.b = 1", "not ".repeat(10_000), "nested more than 32"),
        (long(1000), long(1001), "more than 1000 comparisons"),
        (list(30_000), list(40_000), "longer than 65536 bytes"),
    ];
    for (within, beyond, complaint) in cases {
        assert_eq!(super::listed(&project, &format!("--filter '{within}'")).len(), 1);
        project.try_sh(&format!("flo runs --filter '{beyond}'")).exited(2).says(complaint);
    }
}
