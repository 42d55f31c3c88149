//! `name=value` on the command line: what it sets, and what it is not.

use crate::harness::Project;

const TWO: &str = "
    command: ran {{creates}}; echo {{n}} > {{creates}}
    tasks:
      - {name: first, creates: a.txt, params: {n: 1}}
      - {creates: b.txt, depends: first, params: {n: {default: 1, max: 5}}}
      - {creates: c.txt, n: 1, m: 2, after: 'echo {{m}}'}";

#[test]
fn assignment_sets_a_name_in_every_chosen_task() {
    let project = Project::new(TWO).built();
    project.flo("run b.txt n=2").ran(["a.txt", "b.txt"]);
    project.flo("run n=2").ran(["c.txt"]);
    project.flo("run --only first n=9").ran(["a.txt"]);
    project.flo("run first m=3").exited(2).says("`m` sets nothing in the chosen tasks");
    project.flo("run --only first b.txt").exited(2).says("`--only`");
}

#[test]
fn assignment_for_one_task_beats_one_for_all_and_a_later_beats_an_earlier() {
    let project = Project::new(TWO);
    project.flo("run first.n=3 ./c.txt.n=4 n=9 n=2").succeeded();
    project.holds("a.txt", "3\n").holds("b.txt", "2\n").holds("c.txt", "4\n");
}

#[test]
fn assignment_reaches_one_instance_also_if_that_is_yet_to_come() {
    let project = Project::new(
        "
        tasks:
          - {creates: parts, command: mkdir parts; echo > parts/a; echo > parts/b}
          - name: fit
            foreach: parts/*
            creates: out/{{item|basename}}
            params: {n: 1}
            command: echo {{n}} > {{creates}}",
    );
    project.flo("run fit[parts/a].n=2 out/b.n=3").succeeded();
    project.holds("out/a", "2\n").holds("out/b", "3\n");
    project.flo("run fit.n=4").succeeded();
    project.holds("out/a", "4\n").holds("out/b", "4\n");
}

#[test]
fn text_from_the_command_line_stays_text() {
    let project = Project::new(
        r#"
        word: plain
        tasks:
          - creates: out
            params: {zip: 0}
            command: printf '[%s]' {{word}} "{{word}}" '{{word|lower}}' {{zip}} {{zip + 1}} > out"#,
    );
    project.sh(r#"flo run 'word=$(ran X); "`ran Y`" {{zip}}' zip=00420"#).ran_nothing();
    let word = r#"[$(ran X); "`ran Y`" {{zip}}]"#;
    project.holds("out", &format!("{word}{word}{}[00420][421]", word.to_lowercase()));
}

#[test]
fn variable_that_is_a_list_takes_words_and_can_change_the_tasks() {
    let project = Project::new(
        "{sites: [a], foreach: '{{sites}}', creates: 'out/{{item}}', command: 'echo {{item}} > {{creates}}'}",
    );
    project.sh(r#"flo run "sites=b 'c d'""#);
    project.lists("out", ["b", "c d"]);
}

#[test]
fn resource_that_is_a_variable_too_is_set_for_the_scheduler() {
    let project = Project::new("{creates: out, cpus: 1, command: 'echo {{cpus}} $FLO_CPUS > out'}");
    project.flo("run cpus=3").succeeded();
    project.holds("out", "3 3\n").flo("run").says("No tasks are out of sync");
}

#[test]
fn id_of_a_task_is_never_an_assignment() {
    let project = Project::new(
        "
        year: 2024
        command: ran {{creates}}; touch {{creates}}
        tasks:
          - creates: year={{year}}/out
          - creates: data/month={{year - 2000}}/out",
    );
    project.flo("run year=2024/out").ran(["year=2024/out"]);
    project.flo("run data/month=25/out year=2025").ran(["data/month=25/out"]);
    project.flo("run data/month=9/out").exited(2).hints("data/month=24/out");
}

#[test]
fn accept_and_clean_take_assignments() {
    let project = Project::new(
        "{creates: 'out-{{n}}', params: {n: 1}, command: 'ran it; touch {{creates}}'}",
    );
    project.write("out-2", "by hand");
    project.flo("accept n=2").succeeded();
    project.flo("run n=2").ran_nothing();
    project.flo("run").ran(["it"]);
    project.flo("clean -f n=2").succeeded();
    assert!(project.has("out-1") && !project.has("out-2"));
}

#[test]
fn profile_sets_params_and_the_command_line_beats_it() {
    let project = Project::new(
        "
        flags: -n
        profiles:
          quick: {description: A short trial, params: {fit.epochs: 1, flags: -n x}}
          stale: {params: {epoch: 1}}
        tasks:
          - name: fit
            creates: out
            params: {epochs: 10}
            command: echo {{flags}} {{epochs}} {{profile}} $FLO_PROFILE. > out",
    );
    project.flo("run --profile quick").succeeded();
    project.holds("out", "x 1 quick quick.");
    project.flo("run --profile quick epochs=2").succeeded();
    project.holds("out", "x 2 quick quick.");
    project.flo("run --profile quik").refused().hints("`quick`");
    project.flo("run --profile stale").refused().hints("`epochs`").points_at(4, "epoch");
    project.flo("list").says("quick  A short trial (fit.epochs=1, flags=-n x)");
}
