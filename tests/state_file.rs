//! `.flo/state.csv`: its form, and what damage to it costs.

use crate::harness::Project;

const STATE: &str = ".flo/state.csv";

fn orchard() -> Project {
    let workflow = "
        command: ran {{creates}}; cp soil {{creates}}
        depends: soil
        tasks: [{creates: apple}, {creates: pear}, {creates: quince}]
    ";
    Project::new(workflow).with_file("soil", "loam").built()
}

/// Rewrites the last row that mentions `task`.
fn damage_record(project: &Project, task: &str, damage: impl FnOnce(&str) -> String) {
    let state = project.read(STATE);
    let row = state.lines().rfind(|row| row.contains(task)).unwrap();
    let (before, after) = state.rsplit_once(row).unwrap();
    project.write(STATE, [before, &damage(row), after].concat());
}

#[test]
fn state_is_plain_csv_with_a_version_and_a_record_to_a_line() {
    let project =
        Project::new("creates: a,\"b\ncommand: |\n  ran odd\n  echo > {{creates}}").built();
    let state = project.read(STATE);
    assert_eq!(state.lines().next(), Some("flo-state,1"));
    let mut reader =
        csv::ReaderBuilder::new().has_headers(false).flexible(true).from_reader(state.as_bytes());
    let rows = reader.records().collect::<Result<Vec<_>, _>>().unwrap();
    assert_eq!(rows.len(), state.lines().count());
    project.flo("run").ran_nothing().never_warns();
}

#[test]
fn damaged_row_costs_that_record_and_one_warning() {
    let damages: [fn(&str) -> String; 4] = [
        |row| row[..row.len() / 2].to_owned(),
        |row| format!("\"{row}"),
        |row| row.replace("soil", "soup"),
        |row| "\0".repeat(row.len()),
    ];
    for damage in damages {
        let project = orchard();
        damage_record(&project, "pear", damage);
        project.flo("run").ran(["pear"]).warns_once("state.csv");
        project.flo("run").ran_nothing().never_warns();
    }
}

#[test]
fn torn_last_row_does_not_spoil_the_next_one() {
    let project = orchard();
    let state = project.read(STATE);
    project.write(STATE, &state[..state.len() - 10]);
    project.flo("run").ran(["quince"]).warns_once("state.csv");
    project.flo("run").ran_nothing().never_warns();
}

#[test]
fn deleted_or_emptied_state_reruns_everything() {
    for loss in ["rm .flo/state.csv", ": > .flo/state.csv"] {
        let project = orchard();
        project.sh(loss);
        project.flo("run").ran(["apple", "pear", "quince"]);
        project.flo("run").ran_nothing();
    }
}

#[test]
fn newer_version_is_refused_untouched() {
    let project = orchard();
    project.replace(STATE, "flo-state,1", "flo-state,2");
    let state = project.read(STATE);
    project.flo("run -f").refused().says("state.csv");
    project.flo("status").refused().says("state.csv");
    assert_eq!(project.read(STATE), state);
}

#[test]
fn state_does_not_grow_with_the_number_of_runs() {
    let project = orchard();
    let after_one_run = project.read(STATE).len();
    for _ in 0..60 {
        project.flo("run -f").ran(["apple", "pear", "quince"]);
    }
    assert!(project.read(STATE).len() < 30 * after_one_run);
    project.flo("run").ran_nothing();
}

#[test]
fn run_with_nothing_to_do_adds_nothing() {
    let project = orchard().built();
    let state = project.read(STATE);
    assert_eq!(project.built().read(STATE), state);
}

#[test]
fn file_cut_at_any_length_costs_only_the_records_after_the_cut() {
    let workflow = "
        tasks:
          - {creates: a, command: ran a; echo >> a}
          - {creates: b, depends: a, command: ran b; cat a >> b}
    ";
    let project = Project::new(workflow).built();
    let state = project.read(STATE);
    let end_of_record = |task| {
        let start = state.find(&format!("done,flo.yaml,{task},")).unwrap();
        start + state[start..].find('\n').unwrap()
    };
    for length in 0..state.len() {
        project.write(STATE, &state[..length]);
        let lost: Vec<_> =
            ["a", "b"].into_iter().filter(|task| length < end_of_record(*task)).collect();
        assert_eq!(project.flo("run").succeeded().commands, lost, "at {length}");
        project.holds("b", "\n");
    }
}
