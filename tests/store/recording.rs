//! Each attempt becomes a run.

use rustix::process::Signal;
use serde_json::json;

use super::{runs, stored, trained};
use crate::harness::Project;

#[test]
fn run_has_the_id_that_its_commands_saw_with_its_params_values_and_notes() {
    let project = Project::new(
        "{creates: out, params: {rate: 0.10, code: '007'}, command: 'echo $FLO_RUN_ID > out; echo n: 3'}",
    );
    project.sh("flo run --label 'first try' --tag a --tag b");
    let [run] = &runs(&project, "")[..] else { panic!("one task has run") };
    assert_eq!(run["id"], project.read("out").trim());
    assert_eq!(run["params"], json!({"rate": 0.1, "code": "007"}));
    assert_eq!(run["values"], json!({"n": 3}));
    assert_eq!([&run["label"], &run["tags"]], [&json!("first try"), &json!(["a", "b"])]);
}

#[test]
fn each_try_is_a_run_with_a_log_of_its_own() {
    let project = Project::new(
        "{creates: out, retries: 1, command: 'echo >> tries; wc -l < tries | tee out; grep -q 2 out'}",
    );
    project.flo("run").succeeded();
    let statuses: Vec<_> = runs(&project, "").iter().map(|run| run["status"].clone()).collect();
    assert_eq!(statuses, ["completed", "error"]);
    assert_eq!(project.flo("runs log 1").stdout.trim(), "2");
    assert_eq!(project.flo("runs log 2").stdout.trim(), "1");
}

#[test]
fn run_shows_as_running_until_its_flo_dies() {
    let project = Project::new("{creates: out, command: echo begun; gate work; touch out}");
    let (gate, running) = (project.gate("work"), project.start("run"));
    let waiting = gate.reached();
    assert_eq!(runs(&project, "")[0]["status"], "running");
    running.signal(Signal::KILL);
    running.finish();
    assert_eq!(runs(&project, "")[0]["status"], "terminated");
    waiting.release();
}

#[test]
fn finished_runs_outlive_a_kill_in_the_next_task() {
    let project = Project::new(
        "tasks: [{creates: a, command: echo > a}, {creates: b, depends: a, command: kill -9 $PPID}]",
    );
    project.flo("run");
    let statuses: Vec<_> = runs(&project, "").iter().map(|run| run["status"].clone()).collect();
    assert_eq!(statuses, ["terminated", "completed"]);
}

#[test]
fn replaced_output_is_moved_and_not_copied() {
    let project = trained();
    let inode = project.sh("ls -i model").stdout;
    project.flo("run x=2").ran(["train", "report"]);
    assert_eq!(stored(&project), ["data 1\n", "of data 1\n"]);
    let inode = inode.split_whitespace().next().unwrap();
    assert_eq!(project.sh(&format!("cat $(find .flo -inum {inode})")).stdout, "data 1\n");
}

#[test]
fn output_with_a_second_name_is_copied_so_that_no_task_can_change_the_old_run() {
    let project = trained();
    project.sh("ln model twin; flo run x=2; echo changed > twin");
    assert_eq!(project.flo("runs cat --task train 2 model").stdout, "data 1\n");
}

#[test]
fn small_sources_are_kept_as_they_were_at_the_start_and_forgotten_inputs_never() {
    let project = Project::new(
        "{creates: out, depends: [code, medium, big], command: cat secret; echo edited > code; echo > out}",
    );
    let project = project.with_file("code", "as written").with_file("secret", "hunter2");
    project.write("medium", "m".repeat(100 << 10));
    project.write("big", "b".repeat(1 << 20));
    project.sh("flo run; rm medium big .flo/runs/logs/*");
    assert_eq!(project.flo("runs cat 1 code").stdout, "as written");
    assert_eq!(project.flo("runs cat 1 medium").stdout.len(), 100 << 10);
    project.flo("runs cat 1 big").exited(1);
    project.try_sh("grep -r hunter2 .flo/runs").exited(1);
}

#[test]
fn commit_and_uncommitted_changes_are_kept_less_those_to_forgotten_inputs() {
    let project = Project::new("{creates: out, command: test -s key && echo > out}");
    let project = project.with_file("key", "old\n").with_file("notes", "old\n");
    project.sh("git init -q; git add .; git -c user.name=a -c user.email=a@b.test commit -qm a");
    project.sh("echo hunter2 > key; echo remark > notes; flo run");
    assert_eq!(runs(&project, "")[0]["commit"], project.sh("git rev-parse HEAD").stdout.trim());
    project.sh("grep -q +remark .flo/runs/history.db");
    project.try_sh("grep -r hunter2 .flo/runs").exited(1);
}

#[test]
fn run_with_nothing_to_do_and_a_lost_history_start_nothing() {
    let project = trained();
    project.remove(".flo/runs");
    project.flo("run").ran_nothing().never_warns();
    assert!(!project.has(".flo/runs"));
}

#[test]
fn store_variable_moves_the_history_and_keeps_projects_apart() {
    let far = tempfile::TempDir::new_in("/dev/shm").or_else(|_| tempfile::TempDir::new()).unwrap();
    let in_far =
        |project: Project| project.with_variable("FLO_STORE", far.path().to_str().unwrap());
    let project = in_far(Project::new(super::TRAIN)).with_file("in", "data").built();
    let other = in_far(Project::new("{creates: a, command: echo > a}")).built();
    project.flo("run x=2").ran(["train", "report"]).never_warns();

    assert!(!project.has(".flo/runs") && far.path().join("history.db").exists());
    assert_eq!([runs(&project, "").len(), runs(&other, "").len()], [4, 1]);
    project.flo("runs log --task train 2").says("loss: 0.1");
    project.flo("runs checkout --task train 2").succeeded();
    project.holds("model", "data 1\n");

    project.sh("mkdir ../moved; mv flo.yaml .flo ../moved");
    let newcomer = in_far(Project::new(super::TRAIN));
    assert_eq!(runs(&newcomer, "").len(), 0);
    assert_eq!(project.flo_in("../moved", "runs --ids").stdout.lines().count(), 4);
}

#[test]
fn long_inbox_is_taken_in_piece_by_piece_and_whole() {
    let project = Project::new(
        "{foreach: 'in/*', creates: 'out/{{item|basename}}', command: 'cp {{item}} {{creates}}'}",
    );
    (10..90).for_each(|it| project.write(&format!("in/{it}"), it.to_string().repeat(15_000)));
    project.flo("run -j2").succeeded().never_warns();
    assert_eq!(runs(&project, "--status completed").len(), 80);
    project.lists(".flo/runs/inbox", []).flo("runs verify").says("80 runs and 80 stored files");
}
