//! Templates, from the file to the shell. `flo-spec` tests the details.

use crate::harness::Project;

#[test]
fn templates_slice_compute_format_and_call_methods() {
    let project = Project::new(
        r#"
        column: 1
        creates: "column-{{'%02d'|format(column)}}.csv"
        depends: [a, b, c]
        command:
          - cut -d, -f{{column+1}} {{depends[:2]|join(' ')}} > {{creates}}
          - cp {{creates}} {{creates.replace('.csv', '.txt')}}
        "#,
    );
    project.sh("echo x,1 > a; echo y,2 > b; echo z,3 > c");
    project.flo("run column-01.csv").succeeded();
    assert_eq!(project.read("column-01.txt"), "1\n2\n");
}

#[test]
fn scalars_print_as_typed_and_compute_as_values() {
    let project = Project::new(
        "
        creates: out
        rate: 1e-5
        release: 2.50
        verbose: no
        command: echo {{rate}} {{release}} {{verbose}} {% if verbose or release > 10 %}!{% endif %} > out
        ",
    );
    assert_eq!(project.built().read("out"), "1e-5 2.50 no\n");
}

#[test]
fn each_path_is_one_word_in_any_quotes() {
    let project = Project::new(
        r#"
        creates: out
        depends: ["Bob's $1 *.txt", "a; b"]
        command:
          - cat {{depends}} > out
          - cat {{depends|join(' ')}} >> out
          - cat '{{depends[0]}}' "{{depends[0]}}" {{depends[1].upper().lower()}} >> out
        "#,
    );
    let project = project.with_file("Bob's $1 *.txt", "1").with_file("a; b", "2").built();
    assert_eq!(project.read("out"), "1212112");
}

#[test]
fn raw_makes_code_of_data_and_quote_the_reverse() {
    let project = Project::new(
        r"
        creates: x y
        words: a b
        command: printf '[%s]' {{words}} {{words|quote}} {{creates}} {{creates|raw}} > {{creates}}
        ",
    );
    assert_eq!(project.built().read("x y"), "[a][b][a b][x y][x][y]");
}

#[test]
fn plain_paths_get_no_quotes() {
    let project =
        Project::new("{creates: d/b.csv, depends: a-1.csv, command: 'cp {{depends}} {{creates}}'}");
    assert_eq!(project.status().of("d/b.csv").commands, ["cp a-1.csv d/b.csv"]);
}

#[test]
fn special_characters_are_refused_in_a_here_document() {
    let project = Project::new(
        "
        creates: $price.txt
        command: |
          ran price
          cat > {{creates}} <<END
          This is {{creates}}.
          END
        ",
    );
    project.flo("run").refused().says("help:");
}
