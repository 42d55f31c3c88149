use crate::support::{assert_says, error, parse, quoted};

const TASK: &str = r#"
creates: out dir/my table.csv
depends: [a b.txt, src/x.py, it's]
zip: 00420
version: 1.10
rate: 1e-5
country: no
n: 3
hex: 0x1F
nothing:
text: "1.10"
word: 'no'
tagged: !!str 5
options: -c 2
inner: "{{n}}"
sizes: [10, 9, 1.50, 007]
years: {2020: 1.0, 1999: 2.50, name: x}
rows: [{id: 10, tag: b}, {id: 09, tag: a}]
"#;

fn with_command(template: &str) -> String {
    format!("{TASK}command: {}", quoted(template))
}

#[track_caller]
fn assert_renders(cases: &[(&str, &str)]) {
    for (template, expected) in cases {
        assert_eq!(parse(with_command(template)).tasks[0].commands, [*expected], "{template}");
    }
}

#[track_caller]
fn assert_refuses(cases: &[(&str, &str)]) {
    for (template, words) in cases {
        assert_says(&error(with_command(template)), words);
    }
}

#[test]
fn scalars_print_as_typed_wherever_they_go() {
    assert_renders(&[
        (
            "{{zip}} {{version}} {{rate}} {{country}} {{hex}} [{{nothing}}]",
            "00420 1.10 1e-5 no 0x1F []",
        ),
        ("{{zip ~ version}} {{'v' + version}} {{version + 'b'}}", "004201.10 v1.10 1.10b"),
        (
            "{{sizes}} {{sizes|join(',')}} {{'-'.join(sizes)}}",
            "10 9 1.50 007 10,9,1.50,007 10-9-1.50-007",
        ),
        (
            "{{version|replace('.', '_')}} {{version.split('.')[1]}} {{zip[:3]}} {{country|upper}}",
            "1_10 10 004 NO",
        ),
        (
            "{{'%s %6s'|format(zip, version)}} {{'{} {v:>5}'.format(zip, v=version)}}",
            "00420   1.10 00420  1.10",
        ),
        (
            "{% set v = version %}{{v}} {{zip if n else rate}} {{no_such|default(rate)}}",
            "1.10 00420 1e-5",
        ),
        (
            "{% for year, x in years.items() %}{{year}}={{x}} {% endfor %}",
            "2020=1.0 1999=2.50 name=x ",
        ),
        (
            "{{country or version}} {{sizes|max}} {{sizes|min}} {{sizes|sort}}",
            "1.10 10 1.50 1.50 007 9 10",
        ),
        (
            "{{years}} {{zip|length}} {{zip|string|reverse}}",
            "{2020: 1.0, 1999: 2.50, 'name': 'x'} 5 02400",
        ),
        (
            "{{rows|sort(attribute='id')|map(attribute='id')}} {{rows|join(',', 'tag')}}",
            "09 10 b,a",
        ),
    ]);
}

#[test]
fn scalars_compute_as_numbers_and_booleans() {
    assert_renders(&[
        (
            "{{zip + 1}} {{version + 1}} {{rate * 1}} {{ -n }} {{hex - 1}} {{7 // n}} {{7 % n}} {{n ** 2}} {{n / 2}}",
            "421 2.1 1e-05 -3 30 2 1 9 1.5",
        ),
        (
            "{{version > 2}} {{1 < n <= 3}} {{not country}} {{n is odd}} {{n is divisibleby n}}",
            "False True True True True",
        ),
        ("{% if country %}yes{% elif nothing is none %}none{% endif %}", "none"),
        (
            "{{range(n)}} {{sizes[n]}} {{sizes[:n - 1]}} {{sizes[::-n]}} {{'ab' * n}}",
            "0 1 2 007 10 9 007 10 ababab",
        ),
        (
            "{{'%03d %.1f %d'|format(n, version, version)}} {{'{:03d} {:.3f}'.format(n, version)}}",
            "003 1.1 1 003 1.100",
        ),
        (
            "{{version|round}} {{sizes|sum}} {{zip|int}} {{rows|sum(attribute='id')}} {{zip|int(base=8)}}",
            "1.0 27.5 420 19 272",
        ),
        (
            "{{7 in sizes}} {{n not in [1, 2]}} {{2020 in years}} {{years[2020]}} {{years.get(1999)}}",
            "True True True 1.0 2.50",
        ),
        (
            "{{sizes|select('>', 8)}} {{rows|selectattr('id', 'eq', 9)|map(attribute='tag')}}",
            "10 9 a",
        ),
        (
            "{{sizes|batch(n)|first}} {{(sizes + [9])|unique}} {{ {3: 'c'}[n] }} {{ {n: 'c'}[3] }}",
            "10 9 1.50 10 9 1.50 007 c c",
        ),
        ("{{sizes|tojson}} {{years|dictsort|first}}", "[10, 9, 1.5, 7] name x"),
    ]);
}

#[test]
fn beside_a_string_a_scalar_is_its_spelling() {
    assert_renders(&[
        (
            "{{country == 'no'}} {{country == false}} {{zip == '00420'}} {{zip == 420}}",
            "True True True True",
        ),
        ("{{zip == '420'}} {{country in ['no', 'se']}} {{'42' in zip}}", "False True True"),
    ]);
}

#[test]
fn a_quoted_scalar_is_a_string() {
    assert_renders(&[(
        "{{text == 1.1}} {{word and 'set'}} {{tagged is string}} {{text|float}}",
        "False set True 1.1",
    )]);
    assert_refuses(&[
        ("{{text > 2}}", "`>` does not work on text and a number"),
        ("{{'1.10' > 2}}", "`>` does not work"),
        ("{{text + 1}}", "`+` does not work"),
        ("{{[text, 1]|sort}}", "`<` does not work"),
    ]);
}

#[test]
fn variables_are_code_and_not_templates() {
    assert_renders(&[("head {{options}} {{inner}} {{options|quote}}", "head -c 2 {{n}} '-c 2'")]);
}

#[test]
fn strings_have_the_methods_of_python() {
    assert_renders(&[
        (
            "{{'a.b.c'.rsplit('.', 1)|join('|')}} {{' a  b c '.split(none, 1)|join('|')}}",
            "a.b|c a|b c ",
        ),
        (
            "{{' a b  c'.rsplit(maxsplit=1)|join('|')}} {{'a=b=c'.rpartition('=')|join('|')}}",
            " a b|c a=b|=|c",
        ),
        (
            "{{n.zfill(3)}} {{'-5'.zfill(4)}} {{'a'.ljust(3, '.')}} {{'ab'.center(5, '.')}}",
            "003 -005 a.. ..ab.",
        ),
        (
            "{{'abc'.removeprefix('a').removesuffix('x')}} {{'abcb'.rindex('b')}} {{'xxa'.lstrip('x')}}",
            "bc 3 a",
        ),
        (
            "{{'a_b c'.title()}} {{'a_b c'|title}} {{'aB'.capitalize()}} {{creates.endswith('.csv')}}",
            "A_B C A_b C Ab True",
        ),
    ]);
}

#[test]
fn paths_stay_data_through_everything() {
    assert_renders(&[
        ("{{depends}}", r"'a b.txt' src/x.py 'it'\''s'"),
        (
            "{{depends[:2]|join(' -i ')}} {{' '.join(depends[:2])}}",
            "'a b.txt' -i src/x.py 'a b.txt' src/x.py",
        ),
        ("{{'--in ' ~ depends[0]}} {{'--in ' + depends[0]}}", "--in 'a b.txt' --in 'a b.txt'"),
        ("{{creates.replace('.csv', ' 2.png')}}", "'out dir/my table 2.png'"),
        (
            "{{creates.split('/')}} {{creates[4:-4]|upper}}",
            "'out dir' 'my table.csv' 'DIR/MY TABLE'",
        ),
        ("{{depends[:2]|join(' ')|replace('.txt', '.md')}}", "'a b.md' src/x.py"),
        (
            "{{'cat %s | %8s'|format(depends[0], depends[0])}} {{'< {}'.format(depends[0])}}",
            "cat 'a b.txt' | ' a b.txt' < 'a b.txt'",
        ),
        ("{{'cat X'.replace('X', depends[0])}}", "cat 'a b.txt'"),
        ("{% set x %} cat {{depends[0]}} {% endset %}{{x|trim}}", "cat 'a b.txt'"),
        ("{% macro m(p) %}-f {{p}}{% endmacro %}{{m(depends[0])}}", "-f 'a b.txt'"),
        ("{% filter upper %}x {{depends[0]}}{% endfilter %}", "X 'A B.TXT'"),
        ("{% for d in depends if ' ' in d %}{{loop.index}} {{d}}{% endfor %}", "1 'a b.txt'"),
        ("{{depends|map('replace', '.txt', '')|first}} {{depends|sort|last}}", "'a b' src/x.py"),
        ("{{depends[:2]|tojson}}", r#"'["a b.txt", "src/x.py"]'"#),
        (
            "{{depends[0]|raw}} {{depends[0]|raw|quote}} {{creates|join(' ')}}",
            "a b.txt 'a b.txt' 'out dir/my table.csv'",
        ),
        (
            "{% set ns = namespace(all=[]) %}{% for d in depends[:2] %}{% set ns.all = ns.all + [d] %}{% endfor %}{{ns.all}}",
            "'a b.txt' src/x.py",
        ),
    ]);
}

#[test]
fn data_is_plain_text_to_every_question() {
    assert_renders(&[
        (
            "{{depends[0] == 'a b.txt'}} {{depends[0]|length}} {{'src/x.py' in depends}}",
            "True 7 True",
        ),
        (
            "{{depends.index('src/x.py')}} {{depends[1].find('x')}} {{ {'src/x.py': 1}[depends[1]] }}",
            "1 4 1",
        ),
        ("{{depends[0].rpartition('/')[0] or '.'}} x {{depends[0][:0]}}", ". x ''"),
    ]);
}

#[test]
fn what_is_undefined_is_an_error_unless_asked_about() {
    assert_renders(&[
        (
            "{{x is defined}} {{x.y.z|default('d')}} {{sizes[9]|default(0)}} {{x|d(y)|d(1)}}",
            "False d 0 1",
        ),
        ("[{{'a' if country}}] {{years.nope is undefined}}", "[] True"),
    ]);
    assert_refuses(&[
        ("{% if verison %}{% endif %}", "did you mean `version`?"),
        ("{{[nope]|length}}", "`nope` is undefined"),
        ("{{years.nme}}", "`years.nme` is undefined\ndid you mean `name`?"),
        ("{{depends[3]}}", "`depends[3]` is undefined: the index is out of range"),
        ("{{[]|first}}", "undefined"),
        ("{{rows|map(attribute='nope')|join}}", "undefined"),
        ("{{depends|jion}}", "did you mean `join`?"),
        ("{{creates.repalce('a', 'b')}}", "did you mean `replace`?"),
    ]);
}

#[test]
fn common_mistakes_get_a_way_out() {
    assert_refuses(&[
        ("{{'%03d' % n}}", "|format"),
        ("{{'%03d' % 5}}", "|format"),
        ("echo ${#x}", "{% raw %}"),
        ("awk '{{print $1}}'", "{% raw %}"),
        ("{{depends|join(‘ ’)}}", "curly quote"),
        ("{{creates.upper}}", "undefined"),
        ("{{'%c'|format(0)}}", "NUL"),
        (r"{{'\u0000'}}", "NUL"),
    ]);
    assert_renders(&[("{% raw %}${#x} {{y}}{% endraw %} ${x} {a,b}", "${#x} {{y}} ${x} {a,b}")]);
}

#[test]
fn one_trailing_newline_is_dropped() {
    assert_renders(&[("a\n\n", "a\n"), ("{{n}}\n\n", "3\n")]);
}

#[test]
fn paths_are_taken_apart_and_stay_data() {
    let filtered = |path: &str, filter: &str| {
        let workflow =
            parse(format!("creates: {}\ncommand: '{{{{creates|{filter}}}}}'", quoted(path)));
        workflow.tasks[0].commands[0].clone()
    };
    let filters = ["dirname", "basename", "stem", "ext", "with_ext(\"png\")", "with_ext(\".x\")"];
    for (path, expected) in [
        (
            "d/a b.tar.gz",
            ["d", "'a b.tar.gz'", "'a b.tar'", "gz", "'d/a b.tar'.png", "'d/a b.tar'.x"],
        ),
        (".profile", [".", ".profile", ".profile", "''", ".profile.png", ".profile.x"]),
        ("/v1.2/run/", ["/v1.2", "run", "run", "''", "/v1.2/run.png", "/v1.2/run.x"]),
    ] {
        assert_eq!(filters.map(|filter| filtered(path, filter)), expected);
    }
}
