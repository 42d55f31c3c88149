//! RUN, and the options that narrow the list.

use flo_runs::Run;

use super::{id_of, made_up, project_with, trained, xs};
use crate::harness::Project;

fn with_ids(starts: &[&str]) -> Project {
    let run = |start| Run { id: format!("{start:f<16}").parse().unwrap(), ..made_up("{}") };
    project_with(starts.iter().map(run))
}

#[test]
fn a_run_is_an_id_a_prefix_or_a_place_in_the_filtered_list() {
    let project = trained(&[1, 2, 3]);
    let id = id_of(&project, 2);
    for words in
        [&id, &id[..8], &id[..8].to_uppercase(), "2", "2:2", "--filter x<3", "1 --filter x=2"]
    {
        assert_eq!(
            project.flo(&format!("runs cat {words} out/model")).stdout,
            "model 2\n",
            "{words}"
        );
    }
    project.flo("runs info 5").exited(2).says("no run at place 5");
    project.flo("runs info 1:2").exited(2).says("several runs");
    project.flo(&format!("runs info {id} --filter x=1")).exited(2).says("does not match");
    for malformed in ["0", "3:1", "1:x", "train", "0:2"] {
        project.flo(&format!("runs info {malformed}")).exited(2).says("no id, place or range");
    }
}

#[test]
fn a_range_has_both_its_ends_and_may_reach_past_the_list() {
    let project = with_ids(&["a", "b", "c", "d"]);
    for (range, ids) in [("2:3", "cb"), (":2", "dc"), ("3:", "ba"), ("4:9", "a"), ("2 1:2", "cd")] {
        let table = project.flo(&format!("runs compare --csv {range}")).stdout;
        assert_eq!(table.lines().skip(1).map(|row| &row[..1]).collect::<String>(), ids, "{range}");
    }
}

#[test]
fn a_short_number_is_a_place_and_a_long_one_may_start_an_id() {
    let project = with_ids(&["12345678", "007", "777", "abc1", "abc2"]);
    project.flo("runs info 1").says("abc2f");
    project.flo("runs info 1234").says("12345678f");
    project.flo("runs info 007f").says("007ff");
    project.flo("runs rm -y 777").exited(2).says("no run at place 777");
    project.flo("runs info abc").exited(2).says("several runs").hints("abc1f");
    project.flo("runs info 4321").exited(2).says("no run has an id");
}

#[test]
fn a_number_that_is_both_a_place_and_a_prefix_is_refused() {
    let run = |n| Run { id: format!("{n:04}ffffffffffff").parse().unwrap(), ..made_up("{}") };
    let project = project_with((1..=1000).map(run));
    project.flo("runs info 1000").exited(2).hints("`1000:1000`");
    project.flo("runs info 1000:1000").says("0001ffff");
}

#[test]
fn options_narrow_the_list_together() {
    let project = trained(&[1]);
    project.sh("flo run x=2 --label 'Second 100%' --tag a; flo run x=3 --tag ab; flo runs mark 3");
    project.write("train.sh", "exit 3");
    project.flo("run x=4").exited(3);
    let cases: [(_, &[_]); 11] = [
        ("--task train", &[4, 3, 2, 1]),
        ("--task ./out/model --status completed", &[3, 2, 1]),
        ("--task prepare", &[]),
        ("--label second", &[2]),
        ("--label s%d", &[]),
        ("--label \"' OR 1=1 --\"", &[]),
        ("--tag a", &[2]),
        ("--tag a --tag ab", &[3, 2]),
        ("--marked", &[1]),
        ("--status error,terminated", &[4]),
        ("--filter 'x > 1' --filter 'x < 3'", &[2]),
    ];
    for (options, expected) in cases {
        assert_eq!(xs(&project, options), expected, "{options}");
    }
}

#[test]
fn an_instance_is_chosen_and_shown_apart_from_its_siblings() {
    let workflow =
        "{name: cut, foreach: [a, b], creates: '{{item}}.txt', command: 'echo > {{creates}}'}";
    let project = Project::new(workflow).built();
    project.flo("runs --task cut").says("cut (a.txt)").says("cut (b.txt)");
    project.flo("runs ls --task cut[a]").says("a.txt");
}

#[test]
fn filters_count_before_and_after_the_subcommand() {
    let project = trained(&[1, 2, 3]);
    project.flo("runs --filter x<3 cat out/model").says("model 2");
    project.flo("runs --filter x>1 rm -y -a --filter x<3").succeeded();
    assert_eq!(xs(&project, ""), [3, 1]);
    project.flo("runs --json info").exited(2).says("`--json` stands before");
}
