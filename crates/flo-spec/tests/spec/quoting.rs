use std::process::Command;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::support::{assert_says, error, parse, quoted};

/// Shell code in which `@` stands for the data, and what `show` must print for it.
const CONTEXTS: &[(&str, &str)] = &[
    ("show @", "<@>"),
    ("show '@'", "<@>"),
    (r#"show "@""#, "<@>"),
    (r#"show a@'b@'"c@"@"#, "<a@b@c@@>"),
    (r#"printf %s "$(show @ '@' "@")""#, "<@><@><@>"),
    (r#"v=`show @ '@' "@"`; printf %s "$v""#, "<@><@><@>"),
    (r#"printf %s "`show @ '@' \"@\"`""#, "<@><@><@>"),
    (r#"v=`w=\`show @ "@"\`; printf %s "$w"`; printf %s "$v""#, "<@><@>"),
    (r#"show ${unset:-@} ${unset:-'@'} ${unset:-"@"}"#, "<@><@><@>"),
    (r#"show "${unset:-@}" "${unset:-"@"}""#, "<@><@>"),
    (r#"v=@; show "${v#@}" "x${v%"@"}""#, "<><x>"),
    ("# it's @\nshow @ # \"\nshow @", "<@><@>"),
    (r#"show $@ "$@" $x@ "$x@""#, "<$@><$@><X@><X@>"),
    (r#"show \@ "\@" '\@' \\@"#, r"<@><\@><\@><\@>"),
    (r#"v=`show \$x@ \\@ "\\@"`; printf %s "$v""#, r"<X@><@><\@>"),
    (r#"printf %s "$(case a in a) show @;; esac; show @)""#, "<@><@>"),
    (r#"(show $((1 << 2)) @); show a#@"#, "<4><@><a#@>"),
    (": <<'EOF'\nit's\nEOF\nshow @ @>&1", "<@><@>"),
];

fn workflow(value: &str, code: &str) -> String {
    let command = code.replace('@', "{{ value|quote }}");
    format!("creates: out\nvalue: {}\ncommand: {}", quoted(value), quoted(&command))
}

fn render(value: &str, code: &str) -> String {
    parse(workflow(value, code)).tasks[0].commands[0].clone()
}

fn text() -> impl Strategy<Value = String> {
    let special = r#" '"\`$(){}[]<>|&;*?~#!=,.%-ab1é “"#.chars().chain(['\n', '\t', '\r']);
    let character = prop_oneof![
        8 => prop::sample::select(special.collect::<Vec<_>>()),
        1 => any::<char>().prop_filter("NUL", |&character| character != '\0'),
    ];
    prop::collection::vec(character, 0..8).prop_map(String::from_iter)
}

proptest! {
    #![proptest_config(Config {
        cases: 96,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn any_text_reaches_the_shell_as_one_word(value in text()) {
        let mut script = String::from("x=X; show() { printf '<%s>' \"$@\"; }\n");
        let mut expected = Vec::new();
        for (code, shown) in CONTEXTS {
            script += &format!("{}\nprintf '\\000'\n", render(&value, code));
            expected.push(shown.replace('@', &value));
        }
        let directory = tempfile::tempdir()?;
        std::fs::write(directory.path().join("a"), "for a stray glob to match")?;
        for shell in ["sh", "bash"] {
            let output = match Command::new(shell).args(["-c", &script]).current_dir(&directory).output() {
                Err(_) if shell == "bash" => continue,
                output => output?,
            };
            let printed = String::from_utf8_lossy(&output.stdout);
            let mut printed = printed.split('\0');
            for ((code, _), expected) in CONTEXTS.iter().zip(&expected) {
                prop_assert_eq!(printed.next(), Some(&**expected), "{}: {}", shell, render(&value, code));
            }
        }
    }
}

#[test]
fn plain_text_gets_no_quotes() {
    for value in ["data/year=2024/a,b+c@d:e%.csv", "données/東京.txt", "-"] {
        assert_eq!(render(value, "@ '@' \"@\""), format!("{value} '{value}' \"{value}\""));
    }
}

#[test]
fn plain_text_is_quoted_where_it_would_be_syntax() {
    assert_eq!(render("a=b", "@ @; X=1 @"), "'a=b' a=b; X=1 'a=b'");
    assert_eq!(render("done", "@ @"), "'done' done");
    assert_eq!(render("2", "echo @>x @ >x"), "echo '2'>x 2 >x");
    assert_eq!(render("a,b", "echo {x,@}"), "echo {x,'a,b'}");
    assert_eq!(render("root", "ls ~@ ~/@"), "ls ~'root' ~/root");
}

#[test]
fn special_text_is_refused_where_no_quoting_holds() {
    for code in [
        "cat <<EOF\n@\nEOF",
        "cat <<-'E'\n\t@\n\tE",
        "echo $((@))",
        "echo $'@'",
        "echo ${x:@}",
        "echo \"${x:-'@'}\"",
    ] {
        assert_eq!(render("plain", code), code.replace('@', "plain"));
        assert_says(&error(workflow("a $b", code)), "|raw");
    }
    assert_says(&error(workflow("EOF", "cat <<EOF\n@\nEOF")), "delimiter");
}
