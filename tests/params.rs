//! Declared params: their checks, their forms in `{{args}}`, and what they rerun.

use crate::harness::{Project, State};

const FIT: &str = r#"
    name: fit
    creates: out
    params:
      rate: {default: 0.10, type: float, min: 0, max: 1, description: The size of a step}
      method: {default: sgd, choices: [sgd, adam]}
      threads: {default: 1, type: int, affects-output: false}
    command: ran fit; printf '[%s]' {{args}} {{threads}} "$FLO_PARAM_RATE" > out"#;

/// What `{{args}}` comes to, a word in each pair of brackets.
#[track_caller]
fn args(keys: &str, assignments: &str) -> String {
    let workflow =
        format!("{{creates: out, command: \"printf '[%s]' {{{{args}}}} > out\", {keys}}}");
    let project = Project::new(&workflow);
    project.sh(&format!("flo run {assignments}")).never_warns();
    project.read("out")
}

#[test]
fn param_reaches_the_command_as_typed_and_a_change_is_named() {
    let project = Project::new(FIT).built();
    project.holds("out", "[--rate][0.10][--method][sgd][--threads][1][1][0.10]");
    project.flo("status rate=1e-3").says("param `rate` changed from `0.10` to `1e-3`");
    let json = r#"{"kind":"definition-changed","param":"rate","old":"0.10","new":"1e-3"}"#;
    project.flo("status --json rate=1e-3").says(json);
    project.flo("run rate=1e-3").ran(["fit"]);
    project.holds("out", "[--rate][1e-3][--method][sgd][--threads][1][1][1e-3]");
    project.flo("run rate=1e-3").ran_nothing();
    project.flo("run").ran(["fit"]).says("from `1e-3` to `0.10`");
}

#[test]
fn param_that_does_not_affect_the_output_causes_no_rerun() {
    let project = Project::new(FIT).built();
    project.flo("run threads=8").ran_nothing();
    project.replace("flo.yaml", "default: 1,", "default: 2,");
    project.flo("run").ran_nothing();
    project.flo("run -f threads=8").ran(["fit"]);
    project.holds("out", "[--rate][0.10][--method][sgd][--threads][8][8][0.10]");
    project.flo("run").ran_nothing();
}

#[test]
fn own_param_counts_although_only_the_environment_has_it() {
    let project =
        Project::new("{creates: out, params: {n: 1}, command: ran it; echo $FLO_PARAM_N > out}");
    project.flo("run").ran(["it"]);
    project.flo("run n=2").ran(["it"]);
    project.holds("out", "2\n");
}

#[test]
fn value_that_does_not_fit_stops_the_run_before_any_command() {
    let project = Project::new(FIT);
    let refused = |assignment: &str| {
        let outcome = project.flo(&format!("run {assignment}"));
        outcome.exited(2).started([]);
        outcome
    };
    refused("rate=quick").says("must be a float from 0 to 1, but is `quick`").points_at(4, "rate");
    refused("rate=1.5").says("from 0 to 1");
    refused("rate=nan").says("from 0 to 1");
    refused("threads=2.5").says("an int");
    refused("method=adm").says("one of `sgd`, `adam`").hints("`adam`");
    refused("methd=sgd").hints("`method`");
    refused("fit.rat=1").hints("`fit.rate`");
    refused("fat.rate=1").hints("`fit.rate`");
}

#[test]
fn allow_other_makes_the_choices_suggestions() {
    let project = Project::new(
        "
        creates: out
        command: echo {{method}} > out
        params: {method: {default: sgd, choices: [sgd, adam], allow-other: true}}
        ",
    );
    project.flo("run method=lion").exited(0);
    project.holds("out", "lion\n");
}

#[test]
fn faulty_declaration_is_an_error_with_its_place() {
    for (params, words) in [
        ("[a]", "a mapping from names to defaults"),
        ("{a: {defualt: 1}}", "did you mean `default`"),
        ("{a: {default: x, type: int}}", "must be an int"),
        ("{a: {type: integer}}", "`type` must be"),
        ("{a: {min: low}}", "`min` must be a number"),
        ("{a: {default: [1], type: int}}", "since the default is one"),
        ("{a: '{{b}}'}", "not a template"),
        ("{a: {arg-template: '-{nome}'}}", "`{name}` and `{value}`"),
        ("{a b: 1}", "cannot be the name"),
        ("{a-b: 1, a_b: 2}", "FLO_PARAM_A_B"),
    ] {
        let project = Project::new(&format!("creates: out\ncommand: ran it\nparams: {params}"));
        project.flo("run").refused().says(words).says("flo.yaml:3");
    }
}

#[test]
fn required_param_is_needed_only_by_the_chosen_tasks() {
    let project = Project::new(
        r#"
        params: {site: {required: true}}
        tasks:
          - {creates: free, command: ran free; touch free}
          - name: bound
            creates: "{{site.split('/')[1]}}.txt"
            command: ran bound; echo {{site}} > {{creates}}"#,
    );
    project.flo("run").exited(2).started([]).hints("site=VALUE").points_at(1, "site");
    project.flo("list bound").succeeded().says("required");
    project.flo("run free").ran(["free"]);
    project.flo("run site=a/b").ran(["bound"]);
    project.holds("b.txt", "a/b\n");
}

#[test]
fn params_take_each_form_in_args() {
    assert_eq!(
        args("params: {b: 00420, a: x y, unset: , empty: ''}", ""),
        "[--b][00420][--a][x y][--empty][]"
    );
    assert_eq!(
        args("params: {a: {arg-name: alpha}, b: {arg-name: -b}}", "a=1 b=2"),
        "[--alpha][1][-b][2]"
    );
    assert_eq!(args("params: {a: {arg-skip: true}, b: 1}", "a=1"), "[--b][1]");
    assert_eq!(
        args("params: {a: {arg-template: '{value}'}}", "'a={name} {value}'"),
        "[{name} {value}]"
    );
    let switches =
        "params: {a: {arg-switch: true}, b: {arg-switch: true, default: true}, c: false}";
    assert_eq!(args(switches, ""), "[--b][--c][false]");
    assert_eq!(args(switches, "a=yes b=0"), "[--a][--c][false]");
    let lists = "params: {a: [1, x y], b: {type: list, arg-template: '-I{value}'}}";
    assert_eq!(args(lists, "\"b=#c 'd e'\""), "[--a][1][x y][-I#c][-Id e]");
    assert_eq!(args(lists, "a= b=c"), "[-Ic]");
    let usual = "param-defaults: {arg-template: '{name}={value}', arg-switch: true}, \
                 params: {a: 1, b: true, c: no, d: {default: 2, arg-template: '-{name} {value}'}}";
    assert_eq!(args(usual, ""), "[a=1][b][-d][2]");
}

#[test]
fn path_is_relative_to_the_users_directory_and_may_have_to_exist() {
    let project = Project::new(
        "
        tasks:
          - {creates: made, command: echo made > made}
          - creates: out
            depends: '{{from}}'
            params: {from: {type: existing-path, default: made}}
            command: cp {{from}} out",
    );
    project.flo("run").succeeded();
    project.write("sub/in", "in");
    project.flo("run from=in").exited(2).says("a path that exists");
    project.flo_in("sub", "run from=in").succeeded();
    project.holds("out", "in").flo("run from=sub/in").says("No tasks are out of sync");
}

#[test]
fn top_level_param_counts_only_for_the_tasks_that_use_it() {
    let project = Project::new(
        "
        params: {n: 1}
        hooks: {before: 'echo {{n}} > hooked'}
        tasks:
          - {creates: user, command: 'ran user; echo {{n + 1}} {{args}} $FLO_PARAM_N > user'}
          - {creates: other, command: ran other; touch other}",
    );
    project.flo("run").ran(["user", "other"]);
    project.status_with("n=5").of("other").is(State::InSync);
    project.flo("run n=5").ran(["user"]).says("param `n` changed");
    project.holds("user", "6\n").holds("hooked", "5\n");
}

#[test]
fn params_that_templates_mention_keep_their_meaning_as_a_variable() {
    let project = Project::new(
        "
        tasks:
          - creates: a
            params: {flags: -n a, range: {min: 1, max: 3}, size: {default: 7}}
            command: echo {{params.flags}} {{params.range.max}} {{params.size}} > a
          - {creates: b, params: -n b, command: 'echo {{params}} > b'}
          - {creates: c, args: -n c, values: [d], profile: e, command: 'echo {{args}} {{values}} {{profile}} > c'}",
    );
    project.flo("run").succeeded().never_warns();
    project.holds("a", "a 3 7").holds("b", "b").holds("c", "c d e");
    project.flo("run size=8").succeeded();
    project.holds("a", "a 3 8");
}

#[test]
fn axis_of_a_matrix_gives_a_param_its_value() {
    let project = Project::new(
        "{matrix: {n: [1, 2]}, params: {n: {required: true}}, creates: 'out/{{n}}', command: 'echo {{args}} > {{creates}}'}",
    );
    project.built().holds("out/2", "--n 2\n");
}

#[test]
fn list_shows_what_each_param_takes() {
    let outcome = Project::new(FIT).flo("list fit");
    outcome.says("rate=0.10  The size of a step  (a float from 0 to 1)");
    outcome.says("threads=1  (an int; causes no rerun)");
}

#[test]
fn branch_on_a_param_that_does_not_affect_the_output_hides_no_other_change() {
    let project = Project::new(
        "
        params: {threads: {default: 4, affects-output: false}, seed: 1}
        tasks:
          - creates: out
            command: ran it; echo {% if threads > 1 %}-j {{threads}} {{seed}}{% else %}one{% endif %} > out",
    );
    project.flo("run").ran(["it"]);
    project.flo("run threads=1").ran_nothing();
    project.flo("run seed=2").ran(["it"]);
    project.replace("flo.yaml", "one", "two");
    project.flo("run seed=2").ran(["it"]);
}

#[test]
fn name_with_a_dash_has_an_underscore_in_templates_and_no_value_is_not_defined() {
    let project = Project::new(
        r#"
        creates: out
        params: {my-title: a; b, seed: }
        command: printf '[%s]' {{my_title}} {{seed}} {{seed|default(5)}} {{seed is defined}} "$FLO_PARAM_SEED" > out"#,
    );
    project.sh("FLO_PARAM_SEED=9 flo run");
    project.holds("out", "[a; b][][5][False][]");
}

#[test]
fn task_uses_only_those_top_level_params_that_it_reads_through_the_mapping() {
    let project = Project::new(
        "
        params: {a: {default: 1, description: x}, token: {required: true}}
        tasks:
          - {creates: one, command: 'echo {{params.a.description}} > one'}
          - {creates: all, command: 'echo {{params.values()}} > all'}",
    );
    project.flo("run one").succeeded();
    project.holds("one", "x\n").flo("run all").exited(2).says("`token` is required");
    project.flo("run all token=t").succeeded();
    project.holds("all", "1 t\n");
}

#[test]
fn a_param_that_is_written_as_a_flag_gets_a_tip() {
    let project = Project::new("{creates: a, params: {lr: 1}, command: 'echo {{lr}} > a'}");
    project.flo("run --lr 3").exited(2).says("write 'lr=VALUE'");
    project.flo("run --forc").exited(2).says("--force").never_says("VALUE'");
    project.flo("gc --lr 3").exited(2).never_says("VALUE'");
}
