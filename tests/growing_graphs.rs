//! Tasks that come and go in mid-run, as an earlier task writes their items.

use crate::harness::{Project, State};

const SPLIT_THEN_LOAD: &str = "
    tasks:
      - creates: parts
        depends: list
        command: ran parts; mkdir parts; for key in $(cat list); do echo $key > parts/$key; done
      - creates: db
        command: ran db; echo new > db
      - name: load
        foreach: parts/*
        updates: db
        command: ran {{item}}; cat {{item}} >> db
      - creates: report
        depends: db
        command: ran report; cp db report
";

#[test]
fn item_that_goes_in_mid_run_takes_its_update_along() {
    for jobs in [1, 3] {
        let project = Project::new(SPLIT_THEN_LOAD).with_file("list", "a b").built();
        project.write("list", "a");
        project.flo(&format!("run -j{jobs}")).ran(["parts", "db", "parts/a", "report"]);
        project.holds("report", "new\na\n").trashed([]).flo("run").ran_nothing();
    }
}

#[test]
fn new_last_item_costs_one_update_and_an_earlier_one_the_chain() {
    let project = Project::new(SPLIT_THEN_LOAD).with_file("list", "b").built();
    project.write("list", "b c");
    project.flo("run").ran(["parts", "parts/c", "report"]);
    project.write("list", "a b c");
    project.flo("run").ran(["parts", "db", "parts/a", "parts/b", "parts/c", "report"]);
    project.holds("report", "new\na\nb\nc\n").trashed([]);
}

#[test]
fn half_written_table_does_not_stop_the_look_for_other_items() {
    let project = Project::new(
        r"
        tasks:
          - creates: keys.csv
            command: printf 'key\na\na' > keys.csv; gate table; echo b >> keys.csv
          - foreach: { rows: keys.csv }
            creates: rows/{{item.key}}
            command: ran {{creates}}; touch {{creates}}
          - creates: parts
            command: gate parts; mkdir parts; echo x > parts/x
          - foreach: parts/*
            creates: copies/{{item|stem}}
            command: gate copy; ran {{creates}}; cp {{item}} {{creates}}
        ",
    );
    let [table, parts, copy] = ["table", "parts", "copy"].map(|name| project.gate(name));
    let run = project.start("run -j2");
    let table = table.reached();
    parts.reached().release();
    copy.reached().release();
    table.release();
    run.finish().ran_in_any_order(["copies/x", "rows/a", "rows/ab"]);
}

#[test]
fn items_that_come_back_in_the_same_run_cost_no_update() {
    for jobs in [1, 3] {
        let project = Project::new(SPLIT_THEN_LOAD).with_file("list", "a b").built();
        project.remove("parts");
        project.flo(&format!("run -j{jobs}")).ran(["parts"]);
    }
}

#[test]
fn item_that_stays_away_takes_its_update_along() {
    let project =
        Project::new(SPLIT_THEN_LOAD).with_file("list", "a b").built().with_file("list", "a");
    project.remove("parts/b");
    project.flo("run").ran(["parts", "db", "parts/a", "report"]);
    project.holds("report", "new\na\n");
}

#[test]
fn instance_whose_row_is_about_to_be_written_anew_only_may_run() {
    let project = Project::new(
        "
        tasks:
          - { creates: rows.csv, depends: in, command: ran rows; cp in rows.csv }
          - { foreach: { rows: rows.csv }, creates: '{{item.key}}', command: 'echo {{item.n}} > {{creates}}' }
        ",
    );
    let project = project.with_file("in", "key,n\na,1\n").built();
    project.write("rows.csv", "key,n\na,2\n");
    project.status().of("a").is(State::Maybe);
    project.flo("run").ran(["rows"]).says("1 in sync");
}
