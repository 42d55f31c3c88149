use crate::support::{assert_says, commands, error, parse};

const CLEAN: &str = "# café\n---\ncreates: out\ncommand: |\n  echo \"“café”\" \\\n    > out\n---\n";

#[test]
fn every_encoding_and_line_end_gives_the_same_result() {
    let utf16 =
        |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect();
    let expected = parse(CLEAN);
    for line_end in ["\n", "\r\n", "\r"] {
        let text = CLEAN.replace('\n', line_end);
        let with_mark = format!("\u{feff}{text}");
        let saved: [Vec<u8>; 7] = [
            text.clone().into(),
            with_mark.clone().into(),
            utf16(&text, u16::to_le_bytes),
            utf16(&text, u16::to_be_bytes),
            utf16(&with_mark, u16::to_le_bytes),
            utf16(&with_mark, u16::to_be_bytes),
            encoding_rs::WINDOWS_1252.encode(&text).0.into(),
        ];
        for bytes in saved {
            assert_eq!(commands(&parse(bytes)), commands(&expected));
        }
    }
}

#[test]
fn damage_is_named() {
    assert_says(&error(b"creates: caf\xc3\xa9\ncommand: caf\xe9\n"), "not valid UTF-8");
    assert_says(&error(b"\xff\xfe\0\0c\0\0\0"), "UTF-32");
    assert_says(&error("creates: a\ncommand: x\n\u{1a}"), "U+001A");
}

#[test]
fn other_code_pages_are_not_taken_for_windows_1252() {
    use encoding_rs::{EUC_KR, GBK, SHIFT_JIS, WINDOWS_1251, WINDOWS_1252, WINDOWS_1253};
    for (encoding, word) in [
        (WINDOWS_1251, "данные"),
        (WINDOWS_1253, "δεδομένα"),
        (EUC_KR, "자료"),
        (GBK, "数据文件"),
        (SHIFT_JIS, "データ"),
    ] {
        let text = format!("creates: {word}\ncommand: x");
        assert_says(&error(encoding.encode(&text).0), "another code page");
    }
    parse(WINDOWS_1251.encode("# данные\ncreates: a # данные\ncommand: x").0);

    let western = "echo 'informações, «\u{a0}Été\u{a0}», „groß“, Þýðing, määrä, 5 µm²'";
    let text = format!("creates: a\ncommand: {western}");
    assert_eq!(commands(&parse(WINDOWS_1252.encode(&text).0)), [western]);
}

#[test]
fn what_other_programs_leave_in_the_file_is_named() {
    assert_says(&error(r"{\rtf1\ansi creates: a\par}"), "plain text");
    assert_says(&error("creates: a\n<<<<<<< HEAD\ncommand: x\n=======\n>>>>>>> b\n"), "conflict");
    assert_says(&error("```yaml\ncreates: a\ncommand: x\n```\n"), "code fence");
    assert_says(&error("creates: a\ncommand: x\n```\n"), "code fence");
    parse("creates: a\ncommand: |\n  cat <<'E'\n  ```\n  E");
}

#[test]
fn tabs_as_indentation_are_named() {
    for text in [
        "tasks:\n\t- creates: a\n",
        "creates: a\ncommand: |\n\techo\n",
        "a: b\ndepends:\n-\tx\n",
        "a: b\n\tc: d\n",
    ] {
        assert_says(&error(text), "tab");
    }
    assert_eq!(commands(&parse("creates:\ta\ncommand: |\n  cut\t-f\n  \tb")), ["cut\t-f\n\tb"]);
}

#[test]
fn lookalikes_in_the_place_of_syntax_are_named() {
    for (text, cause) in [
        ("creates: “a b”\ncommand: x", "curly quote"),
        ("creates: a\ncommand: echo ‘a b’", "curly quote"),
        ("creates:\u{a0}a\ncommand: x", "no-break space"),
        ("creates: a\u{a0}\ncommand: x", "no-break space"),
        ("creates: a\ncommand: x\n\u{a0}\u{a0}depends: b", "no-break space"),
        ("creates: a\ncommand: |\n  echo 'a'\u{a0}b", "no-break space"),
        ("creates: \"a\"\u{a0}\ncommand: x", "no-break space"),
        ("creates: a\ncommand: sort –n", "dash"),
    ] {
        assert_says(&error(text), cause);
    }
}

#[test]
fn lookalikes_in_text_are_left_alone() {
    let workflow =
        parse("# “a”\u{a0}\ncreates: 'a\u{a0}b'\ncommand: echo \"“x”\u{a0}\" it’s – {{creates}}");
    assert_eq!(commands(&workflow), ["echo \"“x”\u{a0}\" it’s – 'a\u{a0}b'"]);
}
