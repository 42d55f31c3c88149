use flo_spec::Rule;

use super::*;

fn rule(name: Option<&str>, pattern: &str) -> Rule {
    Rule { name: name.map(Into::into), pattern: pattern.into(), takes_all: false, stops: false }
}

fn shown(values: &Values) -> String {
    values.iter().map(|(name, value)| format!("{name}={value}")).collect::<Vec<_>>().join(" ")
}

fn harvest(rules: Vec<Rule>, output: &[u8], piece: usize) -> (Values, Vec<Shortfall>) {
    let capture = Capture { rules, ..Capture::USUAL };
    let mut harvest = Harvest::new(&capture);
    let _ = output.chunks(piece).try_for_each(|piece| harvest.push(piece));
    harvest.end_command();
    harvest.finish()
}

/// Requires the same values wherever the output is cut.
#[track_caller]
fn assert_gives(rules: &[Rule], output: &[u8], expected: &str) {
    for piece in 1..=output.len() {
        assert_eq!(
            shown(&harvest(rules.to_vec(), output, piece).0),
            expected,
            "in pieces of {piece}"
        );
    }
}

#[test]
fn colours_bars_and_stray_bytes_do_not_hide_a_value() {
    let output = b"loss: 0.9\r\n\x1b[1;32macc\x1b[0m: \x1b[1m1e-5\x1b[0m\n 10%|#   |\r100%|####|\r\x1b[2Kloss: nan\n\
                   \xff\xfe\nn: 1\x08\x08\x08\x08n: 2\ngr\xc3\xb6\xc3\x9fe: 00420";
    assert_gives(&[], output, "acc=1e-5 größe=00420 loss=nan n=2");
}

#[test]
fn passing_over_lines_in_bulk_loses_no_value_and_makes_none() {
    let prose = "at 12:30: all is well so far\n".repeat(7);
    let long_name = "k".repeat(100);
    let lines =
        ["a: 1\n", "\r 50%|# |b: 2\n", "50%|# |c: 3\n", &format!("{long_name}: 4\r"), "e: 5"];
    let output = lines.map(|line| format!("{prose}{line}")).concat();
    assert_gives(&[], output.as_bytes(), &format!("a=1 b=2 e=5 {long_name}=4"));
}

#[test]
fn pattern_reaches_past_bytes_that_are_not_utf8() {
    let output = b"caf\xe9 \x1b[31mid\xe9\x1b[0m=7e21 end\n";
    assert_gives(&[rule(Some("id"), r"^\S+ id.=(\S+)")], output, "id=7e21");
}

#[test]
fn value_is_the_last_match_its_group_or_a_list_of_groups() {
    let rules = [
        rule(Some("whole"), r"\d+x\d+"),
        rule(Some("group"), r"(\d+)x"),
        rule(Some("groups"), r"(\d+)x(\d+)"),
        Rule { takes_all: true, ..rule(Some("all"), r"x(\d+)") },
        Rule { takes_all: true, ..rule(Some("none"), "y") },
    ];
    let expected = r#"all=["2","4","6"] group=5 groups=["5","6"] whole=5x6"#;
    assert_gives(&rules, b"1x2\n3x4 5x6\n", expected);
}

#[test]
fn groups_name_the_values_of_a_pattern_without_a_name() {
    let rules =
        [rule(None, r"(\key)=(\value)"), rule(None, r"Epoch (\step) \\value (?<t>\value)s")];
    assert_gives(
        &rules,
        br"Epoch 3 \value 1.5s, lr=1e-3 top/1=-inf",
        "lr=1e-3 step=3 t=1.5 top/1=-inf",
    );
}

#[test]
fn nothing_counts_after_a_stop() {
    let rules = [Rule { stops: true, ..rule(Some("port"), r"on (\d+)") }];
    assert_gives(&rules, b"a: 1\non 4242 or on 80\non 1\na: 2\n", "a=1 port=4242");
}

#[test]
fn floods_are_bounded_and_reported() {
    let words: String = (0..2 * MOST_VALUES).map(|number| format!("word{number}: 1\n")).collect();
    let (values, shortfalls) = harvest(Vec::new(), (words + "word0: 2").as_bytes(), 4096);
    assert_eq!((values.len(), shortfalls), (MOST_VALUES, vec![Shortfall::TooMany]));
    assert_eq!(values["word0"], Value::text("2"));

    let all = Rule { takes_all: true, ..rule(Some("all"), ".+") };
    let lines = format!("{}\n", "x".repeat(1000)).repeat(2000);
    let (values, shortfalls) = harvest(vec![all], lines.as_bytes(), 4096);
    assert_eq!((values.len(), shortfalls), (0, vec![Shortfall::TooLong("all".into())]));

    let huge = format!("a: 1\na: {}\nb: 2", "1".repeat(3 << 20));
    assert_eq!(shown(&harvest(Vec::new(), huge.as_bytes(), 4096).0), "a=1 b=2");
}

#[test]
fn file_is_json_or_lines() {
    let read = |text| file::parse(text).map(|values| shown(&values));
    assert_eq!(read("\u{feff}a = x y\r\n\n# note\nb=00420=\n").unwrap(), "a=x y b=00420=");
    let json = r#"{"a": 1.10, "b": [7e21, null], "c": {"d": true}} {"e": NaN, "f": "NaN", "g": -Infinity}"#;
    assert_eq!(
        read(json).unwrap(),
        r#"a=1.10 b=["7e21",""] c={"d":"true"} e=NaN f=NaN g=-Infinity"#
    );
    assert_eq!(read("a=1\nb: 2").unwrap_err(), "its line 2 is not `key=value`");
    assert!(read("[1]").unwrap_err().contains("object"));
    assert!(read("{\"a\": }").unwrap_err().contains("line 1"));
}

#[test]
fn name_with_a_pattern_takes_no_plain_line() {
    assert_gives(&[rule(Some("loss"), r"Final loss: (\S+)")], b"loss: 5\nn: 1\n", "n=1");
}

#[test]
fn line_that_lands_behind_a_progress_bar_counts() {
    let output = b"loss: 9\n\r100%|###| 3/3 [00:01, 3it/s]loss: 0.3\n\r 50%acc: 1\r\n[info] n: 1\n";
    assert_gives(&[], output, "acc=1 loss=0.3");
}
