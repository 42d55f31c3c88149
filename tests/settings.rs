//! `shell`, `env`, `before`, `check`, `after`, `retries` and `timeout`.

use rustix::process::Signal;

use crate::harness::Project;

const STEPS: &str = "
    creates: out
    before: ran before
    command: ran command; gate command; cp in out
    check: ran check; grep -q good out
    after: ran after-$FLO_STATUS
";

#[test]
fn steps_run_in_order_and_a_failed_check_brings_the_old_output_back() {
    let project = Project::new(STEPS).with_file("in", "good");
    project.flo("run").ran(["before", "command", "check", "after-success"]);
    project.write("in", "bad");
    let run = project.flo("run");
    run.exited(1).started(["before", "command", "check", "after-failure"]).points_at(4, "check");
    project.holds("out", "good");
}

#[test]
fn changed_check_runs_only_the_check() {
    let project = Project::new(STEPS).with_file("in", "good").built();
    project.replace("flo.yaml", "-q good", "-q better");
    project.status().of("out").because("check-changed");
    project.flo("run").exited(1).started(["check"]);
    project.replace("flo.yaml", "-q better", "-q go");
    project.holds("out", "good").flo("run").ran(["check"]);
    project.flo("run").ran_nothing();
}

#[test]
fn after_runs_on_an_interrupt_and_its_failure_costs_no_result() {
    let project = Project::new(STEPS).with_file("in", "good");
    let (gate, run) = (project.gate("command"), project.start("run"));
    let _waiting = gate.reached();
    run.signal(Signal::TERM);
    run.finish().exited(143).started(["before", "command", "after-interrupted"]);

    project.replace("flo.yaml", "ran after-$FLO_STATUS", "exit 3");
    project.flo("run").succeeded().warns_once("`after`");
    project.flo("run").ran_nothing();
}

#[test]
fn only_settings_that_can_change_the_result_define_a_task() {
    let base =
        "creates: out\ncommand: ran t; echo {{cpus * 2}} {{memory}} > out\ncpus: 2\nmemory: 1G\n";
    let project = Project::new(base).built();
    project.holds("out", "4 1G\n");
    let harmless =
        "retries: 3\ntimeout: 1h\nlock: db\nafter: x\nname: t\ndescription: d\ngpus: 1\nkeep: true";
    project
        .write("flo.yaml", base.replace("cpus: 2", "cpus: 8").replace("1G", "500 MB") + harmless);
    project.flo("run").ran_nothing();
    for setting in ["env: {A: 1}", "env: {A: 2}", "shell: sh -u", "before: 'true'"] {
        project.write("flo.yaml", format!("{base}{setting}"));
        project.flo("run").ran(["t"]);
    }
}

#[test]
fn branch_on_a_resource_still_counts() {
    let project = Project::new(
        "creates: out\ncpus: 2\ncommand: ran t; echo {% if cpus > 1 %}old{% endif %} > out",
    )
    .built();
    project.replace("flo.yaml", "old", "new");
    project.flo("run").ran(["t"]);
}

#[test]
fn commands_get_the_variables_of_flo_the_top_level_and_the_task() {
    let project = Project::new(
        r#"
        env: {A: top, B: top}
        tasks:
          - creates: a b
            cpus: 3
            env: {B: '{{creates}}; $x'}
            command: test -n "$FLO_RUN_ID" && echo "$A/$B/$FLO_TASK/$FLO_CPUS" > "$FLO_ROOT/a b"
        "#,
    );
    project.built().holds("a b", "top/a b; $x/a b/3\n");
}

#[test]
fn other_interpreter_gets_a_script_and_only_plain_data() {
    let project = Project::new(
        "creates: out\ndepends: in\nshell: awk -f\ncommand: BEGIN { print \"{{depends}}\" > \"out\" }",
    );
    let project = project.with_file("in", "").built();
    project.holds("out", "in\n").replace("flo.yaml", "depends: in", "depends: a\"b");
    project.with_file("a\"b", "").flo("run").refused().says("no POSIX shell").hints("env");
}

#[test]
#[ignore = "needs make"]
fn make_can_be_the_shell() {
    let project =
        Project::new("creates: out\nshell: make -f\ncommand: |\n  out:\n  \techo $@ > $@");
    project.built().holds("out", "out\n");
}

#[test]
fn named_shell_stops_at_a_failed_line() {
    Project::new("name: t\nshell: sh\ncommand: |\n  false\n  ran on")
        .flo("run")
        .exited(1)
        .started([]);
    Project::new("name: t\nshell: no-such-shell\ncommand: x")
        .flo("run")
        .exited(1)
        .points_at(2, "no-such-shell");
}

#[test]
fn each_retry_starts_clean() {
    let flaky = "creates: out\nretries: 2\ncommand: ran t; echo x >> out; test $(wc -l < $OUTSIDE/ran) = 3 || exit 7";
    let project = Project::new(flaky);
    project.flo("run").ran(["t"; 3]).says("trying again (2 of 2)");
    project.holds("out", "x\n").trashed([]).replace("flo.yaml", "= 3", "= 4");
    project.flo("run").exited(7).started(["t"; 3]);
    project.holds("out", "x\n");
}

#[test]
fn timeout_ends_the_command_and_fails_the_task() {
    let project = Project::new("creates: out\ntimeout: 100ms\ncommand: touch out; sleep 100");
    project.flo("run").exited(124).says("timed out").points_at(2, "timeout");
    assert!(!project.has("out"));
}

#[test]
fn bad_values_are_errors_at_their_place() {
    for setting in [
        "timeout: soon",
        "retries: -1",
        "cpus: 0",
        "memory: 4",
        "env: prod",
        "shell: \"'\"",
        "check: {a: b}",
        "cache: maybe",
    ] {
        let project = Project::new(&format!("creates: out\ncommand: ran t\n{setting}"));
        project.flo("run").refused().points_at(3, setting).says("help:");
    }
}

#[test]
fn setting_that_a_template_mentions_is_only_a_variable() {
    let variables = "timeout: soon\nshell: conch\nenv: prod\nbefore: '{{'\nforeach: x\nupdates: daily\nmemory: 4\n\
                     download: no\nextends: z\ncheck: 'false'\nname: [a]\n";
    let uses = "{{timeout}} {{shell}} {{env}} {{before}} {{foreach}} {{updates}} {{memory}} {{download}} {{extends}} {{check}} {{name}}";
    let task = format!("creates: out\ncommand: echo {uses} > out\n");
    let top_level = format!(
        "{variables}hooks: h\ninclude: i\ntasks:\n- {{creates: other, command: echo > other}}\n- {}",
        task.replace("\ncommand:", "\n  command: X={{hooks}}{{include}}")
    );
    for workflow in [format!("{variables}{task}"), top_level] {
        let project = Project::new(&workflow);
        project.flo("run").succeeded().never_warns();
        project.holds("out", "soon conch prod {{ x daily 4 no z false a\n");
    }
}

#[test]
fn keys_of_the_store_are_checked_unless_they_are_variables() {
    let tasks = "tasks: [{creates: out, command: ran t; touch out}]";
    for setting in ["store_size: 20", "remote: [a]"] {
        Project::new(&format!("{setting}\n{tasks}")).flo("run").refused().points_at(1, setting);
    }
    let project = Project::new(
        "cache: tmp\nremote: [a]\nstore_size: 20\nhooks: {after: 'echo {{remote}} {{store_size}} > log'}\n\
         tasks: [{creates: out, command: 'echo {{cache}} > out'}]",
    );
    project.flo("run").succeeded().never_warns();
    project.holds("out", "tmp\n").holds("log", "a 20\n");
}

#[test]
fn keys_of_the_store_cause_no_rerun() {
    let project = Project::new("tasks: [{creates: out, command: ran t; touch out}]");
    project.flo("run").ran(["t"]);
    project.replace("flo.yaml", "tasks:", "cache: true\nstore_size: 0\ntasks:");
    project.flo("run").ran_nothing();
}

#[test]
fn key_that_nothing_uses_gets_a_warning_with_the_nearest_setting() {
    let project = Project::new("creates: out\ndepend: in\nused: 1\ncommand: echo {{used}} > out");
    for _ in 0..3 {
        project
            .flo("run")
            .succeeded()
            .warns_once("`depend`")
            .points_at(2, "depend")
            .hints("`depends`");
    }
}
