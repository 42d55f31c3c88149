//! With a real Slurm.

use std::io::Write;

use rustix::process::Signal;

use super::rigs::{Counted, IMAGE, Podman, Simulated, Slurm};
use crate::harness::{Project, eventually};

const ON_SLURM: &str = "run --executor slurm -j 500";

fn one_task(slurm: &Slurm, settings: &str) -> Project {
    let command = "trap 'exit 0' TERM; ran it; echo half > out; gate it; cat in > out";
    let workflow = format!("creates: out\ndepends: in\ncommand: {command}\n{settings}");
    slurm.serve(Project::new(&workflow)).with_file("in", "old").built().with_file("in", "new")
}

#[test]
#[ignore = "needs Slurm and podman"]
fn the_same_workflow_gives_the_same_results_at_home_in_a_container_and_on_slurm() {
    let (slurm, podman) = (Slurm::start(), Podman::start());
    let expected = Project::empty().with_study().built().results_of_study();
    for (is_contained, arguments) in [(true, "run"), (false, ON_SLURM), (true, ON_SLURM)] {
        let project =
            podman.serve(slurm.serve(Project::in_directory("it's 100%j, $(a:b)"))).with_study();
        if is_contained {
            project.replace("flo.yaml", "tasks:", &format!("container: {IMAGE}\ntasks:"));
        }
        project.flo(arguments).succeeded();
        assert_eq!(project.results_of_study(), expected, "{is_contained} {arguments}");
    }
    assert!(slurm.calls("sbatch").len() >= 6 && podman.containers() == 0);
}

#[test]
#[ignore = "needs Slurm"]
fn two_hundred_instances_go_in_a_handful_of_submissions_and_none_twice_after_a_kill() {
    let slurm = Slurm::start();
    let rows: String = (0..200).map(|row| format!("{row}\n")).collect();
    let workflow = "
        foreach: {rows: rows.csv}
        creates: out/{{item.n}}
        command: gate {{item.n}}; echo {{item.n}} | tee -a started > {{creates}}
        ignore: started";
    let project = slurm.serve(Project::new(workflow)).with_file("rows.csv", &format!("n\n{rows}"));
    let (gate, run) = (project.gate("7"), project.start(ON_SLURM));
    assert!(eventually(|| run.printed().matches("Slurm job").count() == 200));
    let command = gate.reached();
    run.signal(Signal::KILL);
    run.finish();
    let submissions = slurm.calls("sbatch").len();
    assert!((200usize.div_ceil(Slurm::ARRAY_LIMIT)..=8).contains(&submissions), "{submissions}");

    let run = project.start(ON_SLURM);
    command.release();
    run.finish_however_late().succeeded().says("taking up");
    writeln!(std::io::stderr(), "sbatch, squeue, scontrol, scancel: {:?}", slurm.counts()).unwrap();
    assert_eq!(
        (slurm.calls("sbatch").len(), project.read("started").lines().count()),
        (submissions, 200)
    );
    project.holds("out/199", "199\n").flo("run").had_nothing_to_do();
}

#[test]
#[ignore = "needs Slurm"]
fn the_request_arrives_and_a_refusal_has_slurms_reason() {
    let slurm = Slurm::start();
    let project =
        one_task(&slurm, "cpus: 2\nmemory: 300M\ntimeout: 90s\nslurm: {partition: short}");
    project.flo(ON_SLURM).ran(["it"]);
    slurm.sh("squeue -h -t all -o '%j %c %m %l %P'").says("out 2 300M 2:00 short");

    project.replace("flo.yaml", "cpus: 2", "cpus: 64");
    let run = project.start(&format!("{ON_SLURM} -f"));
    assert!(eventually(|| run.printed().contains("cannot start as things are: Partition")));
    run.signal(Signal::INT);
    run.finish().exited(130);

    project.replace("flo.yaml", "short", "shrot");
    project
        .flo(&format!("{ON_SLURM} -f"))
        .refused()
        .says("invalid partition specified: shrot")
        .points_at(7, "shrot");
    project.holds("out", "new");
}

#[test]
#[ignore = "needs Slurm"]
fn a_job_that_is_cancelled_or_loses_its_node_fails_although_its_command_exits_with_0() {
    let slurm = Slurm::start();
    let project = one_task(&slurm, "slurm: {partition: short}");
    let endings = [
        ("scancel --me", "CANCELLED"),
        ("scontrol update nodename=n2 state=down reason=test", "NODE_FAIL"),
    ];
    for (ending, state) in endings {
        let (gate, run) = (project.gate("it"), project.start(ON_SLURM));
        let _command = gate.reached();
        slurm.sh(ending);
        run.finish().exited(1).says(state);
        project.holds("out", "old");
    }
}

#[test]
#[ignore = "needs Slurm"]
fn a_job_that_reaches_slurms_time_limit_fails_with_that_reason() {
    let slurm = Slurm::start();
    let project = one_task(&slurm, "timeout: 1h");
    let (gate, run) = (project.gate("it"), project.start(ON_SLURM));
    let _command = gate.reached();
    slurm.sh(&format!("scontrol update jobid={} endtime=now+1", slurm.jobs("R")[0]));
    run.finish().exited(1).says("TIMEOUT").hints("timeout");
    project.holds("out", "old");
}

#[test]
#[ignore = "needs Slurm"]
fn a_restart_of_the_controller_fails_nothing() {
    let mut slurm = Slurm::start();
    let project = one_task(&slurm, "");
    let (gate, run) = (project.gate("it"), project.start(ON_SLURM));
    let command = gate.reached();
    slurm.stop_controller();
    assert!(eventually(|| run.printed().contains("does not answer")));
    slurm.start_controller();
    command.release();
    run.finish().ran(["it"]);
    project.holds("out", "new");
    assert_eq!(slurm.calls("sbatch").len(), 1);
}

#[test]
#[ignore = "needs Slurm"]
fn ctrl_c_cancels_running_and_waiting_jobs_and_a_run_after_scancel_starts_anew() {
    let slurm = Slurm::start();
    let workflow = "{foreach: [a, b, c], cpus: 4, creates: '{{item}}', command: 'sleep $PAUSE; touch {{item}}'}";
    let project = slurm.serve(Project::new(workflow));
    for signal in [Signal::INT, Signal::KILL] {
        let run = project.start_sh(&format!("PAUSE=600 exec flo {ON_SLURM}"));
        assert!(eventually(|| run.printed().matches("|-> sleep").count() == 2));
        run.signal(signal);
        assert_eq!(run.finish().code_in_a_shell(), 128 + signal.as_raw());
        assert_eq!(slurm.jobs("PD,R,CG").len(), if signal == Signal::INT { 0 } else { 3 });
    }
    project.flo("clean -f").refused().says("3 Slurm jobs");
    slurm.sh("scancel --me");
    slurm.await_idle();
    project.sh(&format!("PAUSE=0 flo {ON_SLURM}")).says("3 ran");
}

#[test]
#[ignore = "needs Slurm"]
fn a_pipeline_that_slurm_cuts_short_is_no_success_even_without_a_word_from_slurm() {
    let slurm = Slurm::start();
    let workflow = "
        foreach: [1, 2, 3, 4, 5, 6, 7, 8]
        creates: 'out/{{item}}'
        slurm: {output: /dev/null}
        command: (echo begun; sleep 600) | tee {{creates}}";
    let project = slurm.serve(Project::new(workflow));
    let run = project.start(ON_SLURM);
    assert!(eventually(|| run.printed().matches("] begun").count() == 8));
    run.signal(Signal::KILL);
    run.finish();
    slurm.sh("scancel --me");
    slurm.await_idle();
    // This one knows none of the jobs, as Slurm itself does not after five minutes.
    let forgetful = Simulated::start();
    forgetful.serve(project).flo("run -k").exited(1).says("0 ran").says("8 failed");
}
