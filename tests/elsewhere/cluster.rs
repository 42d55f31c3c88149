//! What flo asks of Slurm, and makes of its answers. The cluster is simulated.

use std::io::Write;

use rustix::process::Signal;

use super::rigs::{Counted, Simulated};
use crate::harness::{Project, eventually};

const ON_SLURM: &str = "run --executor slurm -j 50";

fn on(cluster: &Simulated, workflow: &str) -> Project {
    cluster.serve(Project::new(workflow))
}

fn one_task(cluster: &Simulated) -> Project {
    let workflow = "{creates: out, depends: in, command: 'ran it; gate it; cat in > out'}";
    let project = on(cluster, workflow).with_file("in", "old").built();
    project.write("in", "new");
    project
}

#[test]
fn outputs_values_and_logs_are_as_at_home() {
    let (cluster, home) = (Simulated::start(), Project::empty().with_study().built());
    let project = cluster.serve(Project::in_directory("it's 100% $(odd)\n\\")).with_study();
    project.flo(ON_SLURM).succeeded().says("4 ran");
    assert_eq!(project.results_of_study(), home.results_of_study());
    assert!(cluster.calls("sbatch").len() >= 3);
    project.flo("run").had_nothing_to_do();
    assert!(!project.has(".flo/jobs"));
}

#[test]
fn resources_and_options_become_the_request() {
    let cluster = Simulated::start();
    let project = on(
        &cluster,
        r#"
        slurm: {account: lab, partition: long, exclusive: true}
        tasks:
          - name: "fit; rm -rf $HOME"
            cpus: 64
            memory: 2T
            gpus: 2
            timeout: 90s
            slurm: {partition: short, exclusive: false, mail_type: "{{ 'FA' ~ 'IL' }}"}
            command: ran "$FLO_CPUS"
          - {name: note, executor: local, command: ran note}
        "#,
    );
    project.flo(ON_SLURM).ran_in_any_order(["64", "note"]);
    let [call] = &cluster.calls("sbatch")[..] else { panic!("expected one job") };
    let request = "--cpus-per-task=64 --mem=2097152M --gres=gpu:2 --time=2 \
                   --account=lab --mail-type=FAIL --partition=short /";
    assert!(call.contains(request) && call.contains("--job-name=fit; rm -rf $HOME "), "{call}");
}

#[test]
fn instances_that_ask_for_the_same_go_as_arrays_within_the_limit() {
    let cluster = Simulated::start();
    cluster.turn_on("limit", "4");
    let project = on(
        &cluster,
        r#"
        foreach: [1, 2, 3, 4, 5, 6, 7]
        creates: out/{{item}}.txt
        cpus: "{{ 2 if item == 7 else 1 }}"
        command: echo {{item}} > {{creates}}
        "#,
    );
    project.flo(ON_SLURM).succeeded();
    (1..=7).for_each(|item| _ = project.holds(&format!("out/{item}.txt"), &format!("{item}\n")));
    let calls = cluster.calls("sbatch");
    let size = |call: &String| {
        let last =
            call.split_once("--array=0-").map(|(_, rest)| rest[..1].parse::<usize>().unwrap());
        assert_eq!(last.is_some(), call.contains("--job-name=out/*.txt"), "{call}");
        (call.contains("--cpus-per-task=2"), last.map_or(1, |last| last + 1))
    };
    let mut sizes: Vec<_> = calls.iter().map(size).collect();
    sizes.sort_unstable();
    assert_eq!(sizes.pop(), Some((true, 1)));
    assert!(matches!(sizes.last(), Some((false, 2..=4))), "{sizes:?}");
    assert_eq!(sizes.iter().map(|(_, size)| size).sum::<usize>(), 6);
}

/// `docs/slurm.md` has the counts for the size in `FLO_TEST_TASKS`, with the flo in `FLO_TEST_PROGRAM`.
#[test]
fn calls_grow_with_arrays_and_time_and_not_with_tasks() {
    let setting = |name| std::env::var(name).ok();
    let tasks: usize = setting("FLO_TEST_TASKS").map_or(120, |it| it.parse().unwrap());
    let (cluster, jobs) = (Simulated::start(), tasks.min(2000));
    cluster.turn_on("serial", "");
    let rows: String = (0..tasks).map(|row| format!("{row}\n")).collect();
    let workflow =
        "{foreach: {rows: rows.csv}, creates: 'out/{{item.n}}', command: ': > {{creates}}'}";
    let mut project = on(&cluster, workflow).with_file("rows.csv", &format!("n\n{rows}"));
    if let Some(program) = setting("FLO_TEST_PROGRAM") {
        project = project.with_flo(program.into());
    }
    let outcome = project.start(&format!("run --executor slurm -j {jobs}")).finish_however_late();
    outcome.succeeded().says(&format!("{tasks} ran"));
    let counts = cluster.counts();
    let summary = outcome.stdout.lines().last().unwrap();
    writeln!(std::io::stderr(), "{summary}; sbatch, squeue, scontrol, scancel: {counts:?}")
        .unwrap();
    assert!(counts[0] <= tasks / 20 && counts[2] == 1, "{counts:?}");
}

#[test]
fn a_refusal_has_slurms_words_and_leaves_the_last_good_output() {
    let cluster = Simulated::start();
    let project = one_task(&cluster);
    cluster.turn_on("refusal", "sbatch: error: QOSMaxSubmitJobPerUserLimit\n");
    project.flo(ON_SLURM).refused().says("QOSMaxSubmitJobPerUserLimit").hints("-j");
    project.holds("out", "old");
    assert!(!project.has(".flo/jobs"));
}

#[test]
fn a_machine_without_slurm_says_so() {
    let project = Project::new("{creates: out, command: touch out}");
    project
        .try_sh("flo=$(command -v flo); PATH=/nowhere $flo run --executor slurm")
        .refused()
        .says("no `sbatch`");
}

#[test]
fn failures_timeouts_and_retries_are_as_at_home() {
    let cluster = Simulated::start();
    let project = on(
        &cluster,
        r#"
        tasks:
        - {name: flaky, retries: 1, command: 'ran flaky; test -e seen || { touch seen; exit 1; }'}
        - {name: slow, timeout: 1s, command: sleep 600, after: 'echo "slow: $FLO_STATUS"'}
        - {name: broken, command: 'echo oops; exit 7'}
        "#,
    );
    project.flo(&format!("{ON_SLURM} flaky")).ran(["flaky", "flaky"]).says("trying again");
    project
        .flo(&format!("{ON_SLURM} slow"))
        .exited(124)
        .says("timed out after 1")
        .says("slow: failure");
    project.flo(&format!("{ON_SLURM} broken")).exited(7).says("oops").points_at(4, "exit 7");
}

#[test]
fn an_output_gets_a_bounded_time_to_appear() {
    let cluster = Simulated::start();
    let project = on(&cluster, "{creates: out, command: ran it}");
    let run = project.start(ON_SLURM);
    assert!(eventually(|| run.printed().contains("|-> ran it")));
    cluster.await_idle();
    project.write("out", "late");
    run.finish().ran(["it"]);

    let run = project.start(&format!("{ON_SLURM} -f"));
    assert!(eventually(|| run.printed().contains("waiting up to 30")));
    run.signal(Signal::INT);
    run.finish().exited(130);

    let project = project.with_variable("FLO_FILE_WAIT", "1");
    project.flo(&format!("{ON_SLURM} -f")).exited(1).says("does not exist after the command");
    project.holds("out", "late");
}

#[test]
fn a_submission_waits_for_a_controller_that_is_away() {
    let cluster = Simulated::start();
    let project = one_task(&cluster);
    cluster.turn_on("down", "");
    let run = project.start(ON_SLURM);
    assert!(eventually(|| cluster.calls("squeue").len() >= 2));
    cluster.turn_off("down");
    run.finish().ran(["it"]).warns_once("Slurm does not answer");
}

#[test]
fn a_job_whose_answer_was_lost_is_found_and_not_submitted_again() {
    let cluster = Simulated::start();
    let project = one_task(&cluster);
    cluster.turn_on("mute", "");
    project.flo(ON_SLURM).ran(["it"]);
    assert_eq!(cluster.calls("sbatch").len(), 1);
    project.holds("out", "new");
}

#[test]
fn ctrl_c_cancels_the_jobs_and_brings_the_old_outputs_back() {
    let cluster = Simulated::start();
    let project = one_task(&cluster);
    let (gate, run) = (project.gate("it"), project.start(ON_SLURM));
    let mut command = gate.reached();
    run.signal(Signal::INT);
    run.finish().exited(130).says("1 interrupted");
    assert!(command.has_ended());
    project.holds("out", "old");
    assert!(!project.has(".flo/jobs"));
}

#[test]
fn a_job_that_cannot_be_cancelled_is_kept_from_starting() {
    let cluster = Simulated::start();
    let project = one_task(&cluster);
    cluster.turn_on("held", "");
    let project = project.with_variable("FLO_FILE_WAIT", "0");
    let run = project.start(ON_SLURM);
    assert!(eventually(|| run.printed().contains("Slurm job")));
    cluster.turn_on("down", "");
    run.signal(Signal::INT);
    run.finish().exited(130);
    cluster.turn_off("held");
    cluster.await_idle();
    project.holds("out", "old");
}

#[test]
fn the_trials_of_a_sweep_go_to_the_cluster() {
    let cluster = Simulated::start();
    let workflow = "{name: fit, params: {x: 1}, creates: 'out/{{x}}', command: 'echo loss: {{x}} | tee {{creates}}'}";
    let project = on(&cluster, workflow);
    project.flo(&format!("{ON_SLURM} x=[1,2,3]")).succeeded();
    project.holds("out/3", "loss: 3\n");
    assert!(!cluster.calls("sbatch").is_empty());
}
