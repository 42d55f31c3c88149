//! Jobs go on when flo is killed, and the next one takes them up. The cluster is simulated.

use rustix::process::Signal;

use super::rigs::{Counted, Simulated};
use crate::harness::{Outcome, Project, Waiting, eventually};

const ON_SLURM: &str = "run --executor slurm -j 9";

const TRAINING: &str = r#"
    params: {rate: 1}
    profiles: {small: {paths: {in: sample}}}
    tasks:
      - name: train
        creates: model/
        depends: in
        command:
          - 'ran train; mkdir -p model; echo "loss: {{rate}}"; echo half > model/weights'
          - gate train; cat in > model/weights && echo note=kept > "$FLO_VALUES"
      - {name: report, creates: report, depends: model/, command: ran report; cat model/weights > report}
      - {name: other, creates: other, command: ran other; touch other}
"#;

struct Story {
    cluster: Simulated,
    project: Project,
    /// The job's command.
    command: Option<Waiting>,
}

impl Story {
    /// flo has got `signal` in the middle of `train`, whose last output was `old`.
    fn of(arguments: &str, signal: Signal) -> Self {
        let cluster = Simulated::start();
        let project = cluster.serve(Project::new(TRAINING)).with_file("sample", "tiny");
        let project = project.with_file("in", "old").built().with_file("in", "new");
        let mut story = Self { cluster, project, command: None };
        story.leave("train", arguments, signal);
        story
    }

    fn leave(&mut self, gate: &str, arguments: &str, signal: Signal) {
        let gate = self.project.gate(gate);
        let run = self.project.start(&format!("{ON_SLURM} {arguments}"));
        self.command = Some(gate.reached());
        run.signal(signal);
        let outcome = run.finish();
        if signal != Signal::KILL {
            outcome.exited(128 + signal.as_raw()).says("1 left on the cluster");
        }
    }

    fn let_the_job_end(&mut self) -> &Project {
        self.command = None;
        self.cluster.await_idle();
        &self.project
    }

    /// Lets it end once the run has taken it up.
    fn run_beside_the_job(&mut self, arguments: &str) -> Outcome {
        let run = self.project.start(arguments);
        assert!(eventually(|| run.printed().contains("Slurm job")), "{}", run.printed());
        self.command = None;
        run.finish()
    }
}

#[test]
fn the_next_run_follows_a_live_job_and_goes_on_after_it() {
    for signal in [Signal::KILL, Signal::HUP, Signal::TERM] {
        let mut story = Story::of("", signal);
        story.project.flo("status").says("1 job on the cluster");
        story.run_beside_the_job("run").ran(["report"]).says("loss: 1").says("2 ran");
        let project = story.project.holds("report", "new");
        project.flo("list train").says("note: kept").says("loss: 1");
        project.flo("run").had_nothing_to_do();
        project.flo("runs --status terminated").never_says("train");
        assert_eq!(story.cluster.calls("sbatch").len(), 1);
        assert!(!project.has(".flo/jobs") && !project.has(".flo/pending.csv"));
    }
}

#[test]
fn a_job_that_has_ended_unseen_counts_even_for_a_forced_run() {
    let mut story = Story::of("-f train", Signal::KILL);
    story.let_the_job_end().flo(&format!("{ON_SLURM} -f train")).ran_nothing().says("1 ran");
    story.project.holds("model/weights", "new");
}

#[test]
fn other_tasks_do_not_wait_for_the_job() {
    let mut story = Story::of("", Signal::KILL);
    story.project.remove("other");
    let run = story.project.start("run -j 2 other");
    story.project.await_file("other");
    story.command = None;
    run.finish().ran(["other"]);
    story.project.flo("run").ran(["report"]);
}

#[test]
fn while_a_job_lives_nothing_touches_its_outputs() {
    let mut story = Story::of("", Signal::KILL);
    for command in ["clean -f", "archive --restore", "archive", "accept", "gc", "package"] {
        story.project.flo(command).refused().says("Slurm job").hints("flo run");
    }
    story.cluster.turn_on("down", "");
    story.project.flo("clean -f").refused().says("does not answer");
    story.cluster.turn_off("down");
    story.project.holds("model/weights", "half\n");

    story.let_the_job_end().flo("clean -f other").succeeded();
    story.project.flo("run").ran_in_any_order(["report", "other"]);
}

#[test]
fn a_job_that_has_failed_unseen_fails_the_next_run_and_the_old_output_is_back() {
    let mut story = Story::of("", Signal::KILL);
    story.project.remove("in");
    story.let_the_job_end().write("in", "new");
    story.project.flo("run").exited(1).started([]).says("exited with code 1");
    story.project.holds("model/weights", "old").flo("run").ran(["train", "report"]);
}

#[test]
fn an_edit_meanwhile_has_the_task_run_again_after_its_job() {
    for (file, old, new) in [("in", "new", "newer"), ("flo.yaml", "echo half", "echo part")] {
        let mut story = Story::of("", Signal::KILL);
        story.let_the_job_end().replace(file, old, new);
        story.project.flo("run").ran(["train", "report"]);
        story.project.holds("report", &story.project.read("in")).flo("run").had_nothing_to_do();
    }
}

#[test]
fn a_job_keeps_the_params_that_it_was_submitted_with() {
    let mut story = Story::of("rate=5", Signal::KILL);
    story.run_beside_the_job("run").ran(["train", "report"]);
    story.project.flo("runs --status completed").says("rate=5");
}

#[test]
fn a_profile_stays_in_place_for_its_job_and_is_undone_after_it() {
    for signal in [Signal::KILL, Signal::HUP] {
        let mut story = Story::of("--profile small", signal);
        story.project.holds("in", "tiny").flo("clean -f").refused();
        story.run_beside_the_job("run --profile small").ran(["report"]);
        story.project.holds("report", "tiny").holds("in", "new");
        story.project.flo("run").ran(["train", "report"]);
        story.project.holds("report", "new");
    }
}

#[test]
fn a_job_whose_task_has_gone_is_waited_for_and_its_work_is_kept_in_the_trash() {
    let mut story = Story::of("", Signal::KILL);
    story.project.replace("flo.yaml", "model", "net");
    story.run_beside_the_job("run").ran(["train", "report"]).says("no task of the workflow fits");
    story.project.holds("model/weights", "old").trashed(["new"]);
}

#[test]
fn a_fault_in_the_workflow_costs_no_job() {
    let mut story = Story::of("", Signal::KILL);
    let project = story.let_the_job_end();
    project.replace("flo.yaml", "tasks:", "tasks: [");
    project.flo("run").refused();
    project.flo("gc").refused();
    project.replace("flo.yaml", "tasks: [", "tasks:");
    project.flo("run").ran(["report"]);
}

#[test]
fn ctrl_c_reaches_a_job_that_was_taken_up() {
    let mut story = Story::of("", Signal::KILL);
    let run = story.project.start("run other");
    assert!(eventually(|| run.printed().contains("Slurm job")));
    run.signal(Signal::INT);
    run.finish().exited(130);
    assert!(story.command.as_mut().unwrap().has_ended());
    story.project.holds("model/weights", "old");
}

#[test]
fn a_copy_of_the_project_leaves_the_job_to_the_original() {
    let mut story = Story::of("", Signal::KILL);
    story
        .project
        .sh("cp -R . \"$OUTSIDE/copy\"; cd \"$OUTSIDE/copy\"; flo run")
        .ran(["train", "report"]);
    story.run_beside_the_job("run").ran(["report"]);
}

#[test]
fn a_project_that_has_moved_behind_a_link_keeps_its_job() {
    let mut story = Story::of("", Signal::KILL);
    story.project.sh("cd ..; mv project moved; ln -s moved project");
    story.run_beside_the_job("run").ran(["report"]);
}

#[test]
fn a_failure_says_nothing_once_the_request_has_changed() {
    let mut story = Story::of("", Signal::KILL);
    story.project.remove("in");
    story.let_the_job_end().write("in", "new");
    story.project.replace("flo.yaml", "depends: in", "depends: in\n    memory: 2G");
    story.project.flo("run").ran(["train", "report"]).says("has changed since");
}

#[test]
fn a_job_that_slurm_has_ended_and_forgotten_is_no_success() {
    let mut story = Story::of("", Signal::KILL);
    let words =
        "slurmstepd: error: *** JOB 1 ON n1 CANCELLED AT 2026-01-01T00:00:00 DUE TO TIME LIMIT ***";
    story
        .let_the_job_end()
        .sh(&format!("for it in .flo/jobs/*.sh; do echo '{words}' > ${{it%.sh}}-0.out; done"));
    story.project.flo("run").refused().says("TIMEOUT");
    story.project.holds("model/weights", "old");
}

#[test]
fn a_machine_without_slurm_leaves_the_job_alone() {
    let mut story = Story::of("", Signal::KILL);
    let outcome = story.project.try_sh("flo=$(command -v flo); PATH=/nowhere $flo run");
    outcome.exited(1).says("no `squeue`").hints(".flo/jobs");
    story.run_beside_the_job("run").ran(["report"]);
}

#[test]
fn the_jobs_of_an_update_and_of_a_changed_check_are_not_repeated() {
    let workflow = "
        tasks:
          - {creates: list, command: ran create; echo 1 > list}
          - {name: add, updates: list, command: ran add; echo 2 >> list; gate it}
          - {creates: copy, depends: list, command: ran copy; cp list copy}";
    let cluster = Simulated::start();
    let project = cluster.serve(Project::new(workflow));
    let mut story = Story { cluster, project, command: None };
    story.leave("it", "", Signal::KILL);
    story.run_beside_the_job("run").ran(["copy"]);

    story.project.replace("flo.yaml", "cp list copy", "cp list copy, check: ran check; gate it");
    story.leave("it", "", Signal::KILL);
    story.run_beside_the_job("run").ran_nothing().never_warns();
    story.project.holds("copy", "1\n2\n").flo("run").had_nothing_to_do();
}

#[test]
fn the_job_of_a_changed_check_keeps_its_copies_of_runs() {
    let workflow = "
        tasks:
          - {name: fit, creates: model, command: echo 1 > model}
          - creates: report
            depends: {run: fit}
            command: cp {{runs.fit}}/model report
            check: test -s report";
    let cluster = Simulated::start();
    let project = cluster.serve(Project::new(workflow)).built();
    project.replace(
        "flo.yaml",
        "test -s report",
        "gate it; ran check; cmp {{runs.fit}}/model report",
    );
    let mut story = Story { cluster, project, command: None };
    story.leave("it", "", Signal::HUP);
    story.run_beside_the_job("run").ran(["check"]);
    story.project.lists(".flo/inputs", []).flo("run").had_nothing_to_do();
}

#[test]
fn the_hook_after_waits_for_the_run_that_ends_the_jobs() {
    for arguments in ["rate=1", "rate=[1,2]"] {
        let workflow = "
            hooks: {after: touch taken-down}
            tasks: [{name: fit, params: {rate: 1}, command: gate it}]";
        let cluster = Simulated::start();
        let project = cluster.serve(Project::new(workflow));
        let (gate, run) = (project.gate("it"), project.start(&format!("{ON_SLURM} {arguments}")));
        let command = gate.reached();
        run.signal(Signal::HUP);
        run.finish().exited(129);
        assert!(!project.has("taken-down"));

        drop(command);
        project.flo("run -f").succeeded();
        assert!(project.has("taken-down"));
    }
}
