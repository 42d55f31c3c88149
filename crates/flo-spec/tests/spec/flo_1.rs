//! The expected texts are what Python 2.7 prints for the values that PyYAML 3.13 reads.

use crate::support::file;

fn definition(workflow: &str) -> Option<String> {
    file(workflow).flo_1_tasks().unwrap()[0].definition()
}

fn str_of(value: &str) -> Option<String> {
    let definition = definition(&format!("creates: a\ncommand: x\nv: {value}"))?;
    Some(definition.strip_prefix("aNonexcreatesadependsNonev").unwrap().to_owned())
}

#[test]
fn paths_count_as_rendered_and_commands_as_written() {
    let workflow = r#"
name: in
tasks:
  - creates: "./{{name}}.out"
    depends: ["{{name}}", d/]
    command: ["cp {{depends}}", "it's"]
    Z: 1
"#;
    let expected = [
        r#"./in.out[u'in', u'd/']['cp {{depends}}', "it's"]"#,
        "Z1creates./in.outdepends[u'in', u'd/']namein",
    ];
    assert_eq!(definition(workflow), Some(expected.concat()));
    assert_eq!(file(workflow).flo_1_tasks().unwrap()[0].depends, ["in", "d/"]);
}

#[test]
fn scalars_are_typed_as_in_yaml_1_1() {
    for (written, alone, in_a_list) in [
        ("1.10", "1.1", "1.1"),
        ("'1.10'", "1.10", "'1.10'"),
        ("no", "False", "False"),
        ("~", "None", "None"),
        ("00420", "272", "272"),
        ("089", "089", "'089'"),
        ("0x1F", "31", "31"),
        ("-0b11", "-3", "-3"),
        ("1_000", "1000", "1000"),
        ("12:30:00", "45000", "45000"),
        ("1:30.5", "90.5", "90.5"),
        ("1:60", "1:60", "'1:60'"),
        ("99999999999999999999", "99999999999999999999", "99999999999999999999L"),
        ("1e-5", "1e-5", "'1e-5'"),
        ("1.0e5", "1.0e5", "'1.0e5'"),
        ("1.0e-5", "1e-05", "1e-05"),
        ("1.0e+16", "1e+16", "1e+16"),
        ("0.0001", "0.0001", "0.0001"),
        (".5", "0.5", "0.5"),
        ("-.5", "-.5", "'-.5'"),
        ("1.", "1.0", "1.0"),
        ("-0.0", "-0.0", "-0.0"),
        ("0.1234567890123456", "0.123456789012", "0.1234567890123456"),
        ("10000000000.0", "10000000000.0", "10000000000.0"),
        ("100000000000.0", "1e+11", "100000000000.0"),
        ("-.inf", "-inf", "-inf"),
        (".nan", "nan", "nan"),
        ("2020-01-02", "2020-01-02", "datetime.date(2020, 1, 2)"),
        (r#""a'b\"\\\t\x7f""#, "a'b\"\\\t\x7f", r#"'a\'b"\\\t\x7f'"#),
    ] {
        assert_eq!(str_of(written).unwrap(), alone);
        assert_eq!(str_of(&format!("\n- {written}")).unwrap(), format!("[{in_a_list}]"));
    }
}

#[test]
fn text_beyond_ascii_works_only_in_a_list() {
    assert_eq!(str_of("[é東]").unwrap(), r"[u'\xe9\u6771']");
    assert_eq!(str_of("é"), None);
}

#[test]
fn mappings_come_in_the_order_of_their_hashes() {
    assert_eq!(str_of("{b: 1, a: [x], 3: y}").unwrap(), "{'a': ['x'], 3: 'y', 'b': 1}");
    assert_eq!(
        str_of("{alpha: 1, beta: 2, gamma: 3, delta: 4, epsilon: 5, zeta: 6, eta: 7, theta: 8}")
            .unwrap(),
        "{'epsilon': 5, 'beta': 2, 'eta': 7, 'delta': 4, 'alpha': 1, 'zeta': 6, 'theta': 8, 'gamma': 3}"
    );
}
