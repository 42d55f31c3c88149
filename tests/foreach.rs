//! A task for each item.

use crate::harness::{FAN, Project, State};

fn fan() -> Project {
    Project::new(FAN).with_file("in/a.csv", "a").with_file("in/b.csv", "b")
}

fn split_and_fan() -> Project {
    let split = "
      - creates: in
        depends: names
        command: ran split; mkdir in; for n in $(cat names); do printf $n > in/$n.csv; done";
    Project::new(&format!("{FAN}{split}")).with_file("names", "a b")
}

#[test]
fn one_new_file_runs_one_instance() {
    let project = fan();
    project.flo("run").ran(["a", "b", "all"]).never_warns();
    project.write("in/c.csv", "c");
    project.flo("run").ran(["c", "all"]);
    project.holds("all", "abc");
    assert_eq!(project.status().ids(), ["out/a.txt", "out/b.txt", "out/c.txt", "all"]);
}

#[test]
fn items_may_come_from_a_task_of_the_same_run() {
    let project = split_and_fan();
    let status = project.status();
    assert_eq!(status.ids(), ["in", "each", "all"]);
    status.of("each").is(State::Maybe);
    project.flo("run").ran(["split", "a", "b", "all"]).never_warns().says("4 ran");
    project.write("names", "b c");
    project.flo("run").ran(["split", "c", "all"]);
    project.holds("all", "bc").flo("run").ran_nothing();
}

#[test]
fn instance_can_be_chosen_before_it_is_known() {
    let project = split_and_fan();
    project.flo("run out/b.txt").ran(["split", "b"]);
    project.flo("run each[in/a.csv]").ran(["a"]);
    project.flo("run out/z.txt").exited(2).started([]);
    project.write("names", "a");
    project.flo("run out/z.txt").exited(2).started(["split"]).says("no task creates `out/z.txt`");
}

#[test]
fn fault_of_a_template_is_found_before_the_items_are_there() {
    let project = split_and_fan();
    project.replace("flo.yaml", "cp {{item}}", "cp {{itme}}");
    project.flo("run").refused().points_at(7, "itme").hints("`item`");
}

#[test]
fn file_that_is_the_item_is_an_input() {
    let project = Project::new(
        "{foreach: 'in/*', creates: 'o/{{item|basename}}', command: 'ran x; echo {{depends}} > {{creates}}'}",
    );
    let project = project.with_file("in/a", "1").built();
    project.holds("o/a", "\n").write("in/a", "2");
    project.flo("run").ran(["x"]);
}

#[test]
fn foreach_never_takes_its_own_outputs_or_later_ones_as_items() {
    let clean = "{foreach: 'd/*.csv', creates: 'd/{{item|stem}}.clean.csv'}";
    let finish = "{foreach: 'd/*.clean.csv', creates: 'd/{{item|stem}}.final.csv'}";
    let made = ["d/a.clean.csv", "d/a.clean.final.csv"];
    let [_, in_order] = [[finish, clean], [clean, finish]].map(|tasks| {
        let command = "ran {{creates}}; cp {{item}} {{creates}}";
        let project = Project::new(&format!("command: {command}\ntasks: [{}]", tasks.join(", ")));
        project.write("d/a.csv", "a");
        project.flo("run").ran(made);
        project.flo("run").ran_nothing();
        project
    });
    in_order.remove(".flo");
    in_order.flo("run").ran(made);
}

#[test]
fn matrix_runs_over_the_product_of_lists_patterns_and_variables() {
    let project = Project::new(
        "
        rates: [0.10, 1e-3]
        tasks:
          - matrix: {file: 'in/*', rate: '{{rates}}', seed: 7}
            creates: '{{file|stem}}-{{rate}}-{{seed + 1}}'
            command: ran {{creates}}; touch {{creates}}
        ",
    );
    project
        .with_file("in/a.x", "")
        .with_file("in/b.x", "")
        .flo("run")
        .ran(["a-0.10-8", "a-1e-3-8", "b-0.10-8", "b-1e-3-8"]);
}

#[test]
fn instance_without_outputs_goes_by_name_and_item() {
    let project = Project::new("{name: lint, matrix: {a: [x, y], n: [1]}, command: 'ran {{a}}'}");
    assert_eq!(project.status().ids(), ["lint[x,1]", "lint[y,1]"]);
    project.flo("run lint[y,1]").ran(["y"]);
    project.flo("run lint").ran(["x"]);
}

#[test]
fn file_names_stay_text() {
    let project = Project::new(&FAN.replace("ran {{item|stem}}; ", ""));
    for name in ["a; touch oops", "b $(touch oops) 'x' \"y\"", "c[1]*{d,e}", "line\nbreak"] {
        project.write(&format!("in/{name}.csv"), &name[..1]);
    }
    assert!(!project.built().holds("all", "abcl").has("oops"));
}

#[test]
fn two_items_with_one_output_are_named() {
    let project = fan();
    project.replace("flo.yaml", "out/{{item|stem}}", "out/{{item|ext}}");
    let run = project.flo("run");
    run.refused()
        .says("`in/a.csv` and `in/b.csv` both create `out/csv.txt`")
        .points_at(5, "creates");
}

#[test]
fn item_cannot_steer_an_output() {
    for (creates, cell) in [
        ("out/{{item.id}}", "../../x"),
        ("out/{{item.id}}", "../flo.yaml"),
        ("out/{{item.id}}", "."),
        ("{{item.id}}.txt", "../x"),
        ("{{item.id}}", "/tmp/x"),
        ("{{item.id}}", ".flo/state.csv"),
        ("{{item.id}}", ".git/config"),
        ("{{item.id}}", "flo.yaml"),
    ] {
        let project = Project::new(&format!(
            "{{foreach: {{rows: t.csv}}, creates: '{creates}', command: ran x}}"
        ));
        project
            .with_file("t.csv", &format!("id,n\n{cell},1\n"))
            .flo("run")
            .refused()
            .says("the output `");
    }
}

#[test]
fn author_may_put_the_outputs_outside() {
    let project = Project::new(
        "{foreach: [a], to: ../outside, creates: '{{to}}/{{item}}', command: 'echo > {{creates}}'}",
    );
    assert!(project.built().has("../outside/a"));
}

#[test]
fn item_that_is_its_own_output_is_refused_and_kept() {
    let project = Project::new("{foreach: '*.csv', creates: '{{item}}', command: ran x}")
        .with_file("a.csv", "data");
    project.flo("run").refused().says("cycle");
    project.holds("a.csv", "data");
}

#[test]
fn too_many_instances_are_refused() {
    let project = Project::new(
        "{name: t, matrix: {a: '{{range(2000)}}', b: '{{range(2000)}}'}, command: ran x}",
    );
    project.flo("run").refused().says("1,000,000");
}

#[test]
fn missing_source_is_reported_before_the_items_are_made() {
    let project = Project::new(
        "
        tasks:
          - {creates: parts, command: 'ran split; mkdir parts; echo > parts/a'}
          - {foreach: 'parts/*', creates: 'out/{{item|stem}}', depends: script, command: ran part}
        ",
    );
    project.flo("run").exited(1).warns_once("`out/*` depends on `script`");
}
