//! `foreach` over the rows of a table.

use crate::harness::Project;

fn sheet(table: &str) -> Project {
    Project::new(&format!(
        "
        foreach: {{rows: {table}}}
        creates: out/{{{{item.id}}}}
        command: ran {{{{item.id}}}}; echo {{{{item.town}}}} {{{{item.dose}}}} {{{{item.dose * 2}}}} > {{{{creates}}}}
        "
    ))
}

const CLEAN: &str = "id,town,dose\n007,Zürich,1.50\n008,New York; $(x),2\n";

fn utf16(text: &str) -> Vec<u8> {
    format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect()
}

#[test]
fn cells_print_as_typed_compute_as_numbers_and_stay_text() {
    let project = sheet("t.csv").with_file("t.csv", CLEAN).built();
    project.holds("out/007", "Zürich 1.50 3.0\n").holds("out/008", "New York; $(x) 2 4\n");
}

#[test]
fn table_as_a_spreadsheet_saves_it_gives_the_same_tasks() {
    let project = sheet("t.csv").with_file("t.csv", CLEAN).built();
    let semicolons = "id;town;dose\r\n007;Zürich;1.50\r\n;;\r\n008;\"New York; $(x)\";2\r\n";
    for saved in [
        format!("\u{feff}{semicolons}").into_bytes(),
        format!("sep=;\r\n{semicolons}").into_bytes(),
        format!("Doses of 2026,,\n\n{CLEAN},,\n\n").into_bytes(),
        CLEAN.replace("id,town,dose", "ID, Town ,DOSE").into_bytes(),
        CLEAN.replace('\n', "\r").into_bytes(),
        utf16(&CLEAN.replace(',', "\t").replace('\n', "\r\n")),
        CLEAN.chars().map(|character| character as u8).collect(),
    ] {
        project.write("t.csv", &saved);
        project.flo("run").ran_nothing().says("No tasks are out of sync");
    }
}

#[test]
fn json_and_yaml_give_the_same_tasks() {
    let project = sheet("t.csv").with_file("t.csv", CLEAN).built();
    let json = r#"[{"id":"007","town":"Z\u00fcrich","dose":1.50}, {"dose":2,"id":"008","town":"New York; $(x)"}]"#;
    let yaml =
        "- {id: 007, town: Zürich, dose: 1.50}\n- id: '008'\n  town: New York; $(x)\n  dose: 2\n";
    for (name, text) in [("t.json", json), ("t.yaml", yaml)] {
        project.write("flo.yaml", sheet(name).read("flo.yaml"));
        project.write(name, text);
        project.flo("run").ran_nothing().never_says("orphan");
        assert_eq!(project.status().ids(), ["out/007", "out/008"]);
    }
}

#[test]
fn edited_row_reruns_only_its_instance() {
    let project = sheet("t.csv").with_file("t.csv", CLEAN).built();
    project.replace("t.csv", ",2\n", ",3\n");
    project.flo("run --start-at t.csv").ran(["008"]);
}

#[test]
fn missing_column_is_found_before_any_command() {
    let project = sheet("t.csv").with_file("t.csv", &CLEAN.replace("town", "twon"));
    project
        .flo("run")
        .refused()
        .says("`t.csv` has no column `town`")
        .points_at(3, "item.town")
        .hints("`twon`");
    project.flo("status").refused();
    project.flo("clean -f").succeeded();
}

#[test]
fn broken_table_is_an_error_at_its_line() {
    for (name, text) in [
        ("t.csv", "id,town,dose\n1,a,1\n2,b,2,5\n3,c,1\n"),
        ("t.json", "[\n{\"id\": 1},\n{\"id\" 2}]"),
        ("t.yaml", "- {id: 1}\n- {id: 2}\n- three\n"),
    ] {
        sheet(name)
            .with_file(name, text)
            .flo("run")
            .refused()
            .says(&format!("{name}:3:"))
            .says("help:");
    }
    sheet("t.csv")
        .with_file("t.csv", "PK\x03\x04")
        .flo("run")
        .refused()
        .points_at(1, "t.csv")
        .hints("CSV");
    sheet("t.csv")
        .with_file("t.tsv", CLEAN)
        .flo("run")
        .refused()
        .points_at(1, "t.csv")
        .hints("`t.tsv`");
}

#[test]
fn table_may_come_from_a_task_that_has_yet_to_mend_it() {
    let project = Project::new(
        "
        tasks:
          - {foreach: {rows: t.csv}, creates: 'o/{{item.id}}', command: 'ran {{item.id}}; touch {{creates}}'}
          - {creates: t.csv, depends: draft, command: ran table; cp draft t.csv}
        ",
    )
    .with_file("draft", "name,n\na,1\n");
    project.flo("run").exited(1).started(["table"]).says("has no column `id`");
    project.replace("draft", "name", "id");
    project.flo("run").ran(["table", "a"]);
}

#[test]
fn row_is_a_mapping_of_data() {
    let project = Project::new(
        "
        foreach: {rows: t.csv}
        creates: out
        labels: {1: one}
        command: printf '[%s]' {% for k, v in item.items() %}{{k}}={{v}} {% endfor %}{{labels[item.n]}} {{item.get('x', 'no')}} > out
        ",
    );
    project.with_file("t.csv", "n,a $b\n1,c;d\n").built().holds("out", "[n=1][a $b=c;d][one][no]");
}
