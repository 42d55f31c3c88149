//! Values in the commands of later tasks.

use crate::harness::{Project, State};

const COUNT_THEN_REPORT: &str = r#"
    tasks:
      - name: count
        depends: in
        capture: {first: '^(.)'}
        command: 'ran count; cat in'
      - creates: out
        depends: count
        command: ran report; echo {{values.count.n * 2}} > out"#;

fn counted() -> Project {
    Project::new(COUNT_THEN_REPORT).with_file("in", "n: 2\nother: 1\n").built()
}

#[test]
fn task_reruns_only_when_a_value_that_it_uses_changes() {
    let project = counted();
    project.holds("out", "4\n").write("in", "n: 2\nother: 5\n");
    project.status().of("out").is(State::Maybe);
    project.flo("run").ran(["count"]);
    project.write("in", "n: 3\n");
    project.flo("run count").ran(["count"]);
    project.status().of("out").blames("input-changed", ["value:count.n"]);
    project.flo("run").ran(["report"]).never_says("definition");
    project.holds("out", "6\n");
}

#[test]
fn values_are_there_when_their_task_does_not_run() {
    let project = counted();
    project.remove("out");
    project.remove(".flo/cache");
    assert_eq!(project.status().of("out").commands, ["ran report; echo 4 > out"]);
    project.flo("run").ran(["report"]);
    project.sh("echo x >> in; flo accept; flo archive; flo clean -f");
    project.sh("flo archive --restore .flo/archives/*; rm out; flo run").ran(["report"]);
}

#[test]
fn edit_of_the_template_counts_by_what_it_renders() {
    let project = counted();
    project.replace("flo.yaml", "n * 2", "n + 2");
    project.flo("run").ran_nothing();
    project.replace("flo.yaml", "n + 2", "n + 3");
    project.status().of("out").because("definition-changed");
}

#[test]
fn value_that_is_yet_to_come_is_shown_by_its_name() {
    let project = Project::new(&COUNT_THEN_REPORT.replace(" * 2", "")).with_file("in", "");
    assert_eq!(project.status().of("out").commands, ["ran report; echo {{values.count.n}} > out"]);
    project.flo("run --only out").refused().says("has not succeeded yet");
}

#[test]
fn value_that_never_appeared_fails_with_the_pattern_and_keeps_the_old_output() {
    let project = counted();
    project.write("in", "");
    project.flo("run").exited(1).started(["count"]).says("no line `n: NUMBER`");
    project.replace("flo.yaml", "count.n * 2", "count.first");
    project.flo("run").refused().says("matched `^(.)`").hints("flo log count --values");
    project.status().of("out").blames("input-missing", ["value:count.first"]);
    project.holds("out", "4\n").replace("flo.yaml", "count.first", "count.first|default(0)");
    project.flo("run").ran(["report"]);
    project.write("in", "x");
    project.flo("run").ran(["count", "report"]);
}

#[test]
fn fault_that_no_value_could_mend_is_found_before_any_command() {
    for (template, words) in [
        ("{{values.cuont.n}}", "did you mean `count`"),
        ("{{values.count.n}} {{nope}}", "`nope` is undefined"),
        ("{{values.count.n|nope}}", "nope"),
    ] {
        let workflow = COUNT_THEN_REPORT.replace("{{values.count.n * 2}}", template);
        Project::new(&workflow)
            .with_file("in", "")
            .flo("run")
            .refused()
            .says(words)
            .says("flo.yaml:8");
    }
    let project = Project::new("{creates: '{{values.a.b}}', command: ran it}");
    project.flo("run").refused().hints("only in a task's commands and `env`");
}

#[test]
fn captured_text_stays_text() {
    let project = Project::new(
        r#"
        tasks:
          - {creates: copy, depends: in, capture: {line: '.+'}, command: tee copy < in}
          - creates: out
            depends: copy
            env: {LINE: "{{values.copy.line}}"}
            command: printf '[%s]' {{values.copy.line}} "{{values.copy.line}}" "$LINE" > out"#,
    );
    for line in ["00420", "7e21", "$(ran code) '\"; {{x}} `ran code`"] {
        project.write("in", line);
        project.flo("run").ran_nothing();
        project.holds("out", &format!("[{line}]").repeat(3));
    }
}

#[test]
fn values_of_instances_go_by_their_items_and_meet_rows_params_and_words() {
    let project = Project::new(
        r#"
        tasks:
          - {creates: sites.csv, depends: in, command: cp in sites.csv}
          - name: fit
            foreach: {rows: sites.csv}
            command: "echo loss: {{item.Size}}"
          - name: tell
            foreach: [a]
            depends: fit
            creates: out/{{item}}
            params: {scale: 10}
            command: >-
              > {{creates}} echo {{item}}
              {% for site, it in values.fit.items() %}{{it.loss * scale}} {% endfor %}
              {{values.fit.values()|map(attribute='loss')|min}}"#,
    );
    project.write("in", "site,size\nx,3\ny,2\n");
    project.flo("run tell -- end").succeeded().never_warns();
    project.holds("out/a", "a 30 20 2 end\n");
    project.write("in", "site,size\nx,3\nz,1\n");
    project.flo("run scale=2").succeeded();
    project.holds("out/a", "a 6 2 1\n").flo("status --check scale=2").succeeded();
}

#[test]
fn task_that_uses_no_value_follows_each_run_of_a_task_without_files() {
    let project = Project::new(&COUNT_THEN_REPORT.replace("{{values.count.n * 2}}", "x"));
    let project = project.with_file("in", "n: 1").built();
    project.flo("run -f --only count").ran(["count"]);
    project.flo("run").ran(["report"]);
}

#[test]
fn check_may_use_a_value_and_then_runs_alone_when_that_changes() {
    let project = Project::new(
        "
        tasks:
          - {creates: limit, depends: in, command: cat in; echo same > limit}
          - {creates: out, depends: limit, command: ran out; echo > out, check: 'ran {{values.limit.n}}'}",
    );
    project.write("in", "n: 1");
    project.flo("run").ran(["out", "1"]);
    project.write("in", "n: 2");
    project.flo("run").ran(["2"]);
}

#[test]
fn nested_values_keep_their_spelling_also_in_json() {
    let project = Project::new(
        r#"
        tasks:
          - {name: fit, depends: in, command: cp in $FLO_VALUES}
          - creates: out
            depends: fit
            command: >-
              echo {{values.fit.m.get('a')}} {% for k, v in values.fit.m.items() %}{{k}}={{v}} {% endfor %}
              {{values.fit.m|tojson}} > out"#,
    );
    project.write("in", r#"{"m": {"a": 7e21, "b": "007", "c": "no", "d": true}}"#);
    project.flo("run").succeeded();
    let json = r#"{"a": 7e21, "b": "007", "c": "no", "d": true}"#;
    project.holds("out", &format!("7e21 a=7e21 b=007 c=no d=true {json}\n"));
}

#[test]
fn instance_follows_only_the_instance_whose_value_it_uses() {
    let project = Project::new(
        "
        foreach: [a, b]
        tasks:
          - {name: fit, params: {n: 1}, command: 'echo n: {{n}}'}
          - {name: tell, depends: fit, command: 'ran {{item}}{{values.fit[item].n}}'}",
    );
    project.flo("run").ran(["a1", "b1"]);
    project.flo("run fit[a].n=2").ran(["a2"]);
}

#[test]
fn accept_tries_a_mended_pattern_on_the_saved_output() {
    let workflow = COUNT_THEN_REPORT.replace("count.n * 2", "count.first");
    let project = Project::new(&workflow).with_file("in", "xy").built();
    project.replace("flo.yaml", "^(.)", "(.)$");
    project.sh("flo accept --only count; flo run").ran(["report"]);
    project.holds("out", "y\n").replace("flo.yaml", "(.)$", "z");
    project.try_sh("flo accept --only count; flo run").refused().says("matched `z`");
}
