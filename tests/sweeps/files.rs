//! Trials from the rows of a file.

use super::{column, echoing, training};

#[test]
fn rows_of_csv_json_and_yaml_are_trials() {
    let project = echoing("default");
    project.write("t.csv", "v\n0.10\n007\n");
    project.write("t.json", r#"[{"v": 1.50}, {"v": null}, {"v": ["a", "b c"]}]"#);
    project.write("t.yaml", "- v: 1e-3\n- {out: {v: no}}\n");
    project.flo("run @t.csv").ran(["0.10", "007"]);
    project.flo("run @t.json @t.yaml").ran(["1.50", "default", "a 'b c'", "1e-3", "no"]);
}

#[test]
fn file_is_read_as_a_spreadsheet_saves_it() {
    let project = echoing("0.5");
    project
        .write("t.csv", "\u{feff}# My trials;\r\nV;\r\n0,25;\r\n1,00E-05;\r\n1\u{a0}200;\r\n;\r\n");
    project.flo("run @t.csv").ran(["0.25", "1.00E-05", "1200"]);
    project.write("t.csv", "sep=;\nv\n1\n1,000\n");
    project.flo("run @t.csv").exited(2).says("decimals or thousands").says("t.csv:4");
}

#[test]
fn rows_combine_with_lists_and_an_empty_cell_sets_nothing() {
    let project = training().with_file("t.csv", "x,y\n1,\n2,5\n").with_file("x.csv", "x\n4\n5\n");
    assert_eq!(column(&project.flo("run y=7 @t.csv").stdout, "y"), ["7", "5"]);
    assert_eq!(column(&project.flo("run @t.csv y=7").stdout, "y"), ["7", "7"]);
    project.flo("run @x.csv y=[0,1]").ran(["4", "4", "5", "5"]);
}

#[test]
fn bad_file_or_row_is_pointed_at() {
    let project = training();
    project.flo("run @none.csv").exited(2).says("none.csv");
    for (name, text, says, place) in [
        ("t.csv", "x,y\n", "no trials", "@t.csv"),
        ("t.csv", "x,y\n1,0\n2,0,0\n", "3 cells", "t.csv:3"),
        ("t.csv", "x,y\n1,0\ntwo,0\n", "but is `two`", "t.csv:3"),
        ("t.csv", "x,y\n1,#REF!\n", "formula", "t.csv:2"),
        ("t.csv", "x,step size\n1,0\n", "`step size`", "t.csv:2"),
        ("t.json", "[{\"x\": 1},\n {\"x\": 100}]", "but is `100`", "t.json:2"),
        ("t.yaml", "- x: 1\n- x: 2\n- z: 1\n", "`z`", "t.yaml:3"),
    ] {
        project.write(name, text);
        project.flo(&format!("run @{name}")).exited(2).started([]).says(says).says(place);
    }
}

#[test]
fn cell_that_could_mean_two_things_is_refused() {
    let project = echoing("0.5");
    for (text, says) in [
        ("sep=;\nv\n1.000\n0,5\n", "`1.000` could be for decimals or thousands"),
        ("v\n0,5\n0,25\n", "decimal comma"),
        ("v\n5%\n", "share of 1 or of 100"),
        ("v,V\n1,2\n", "twice"),
        ("sep=;\nv;out.v\n1;#WERT!\n", "formula"),
    ] {
        project.write("t.csv", text);
        project.flo("run @t.csv").exited(2).started([]).says(says);
    }
    project.flo("run v=[1:5]").exited(2).hints("`uniform`");
}

#[test]
fn whole_float_will_do_for_an_int() {
    let project = training().with_file("t.csv", "train.X,y\n2.0,1.0\n,2.0\n");
    project.replace("flo.yaml", " + {{y}}", "");
    project.flo("run @t.csv").ran(["data", "2", "1"]);
}
