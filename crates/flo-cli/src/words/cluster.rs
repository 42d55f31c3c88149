//! Words for jobs on a Slurm cluster.

use flo_exec::{ClusterFault, Verdict};
use flo_spec::{Key, TaskId};

use super::quantity::{count, first_few};
use super::style::{ASIDE, printable, printable_lines};
use super::{Diagnostic, Troubles};

impl Troubles<'_> {
    pub(super) fn cluster_fault(&self, task: TaskId, fault: &ClusterFault) -> Diagnostic {
        let id = self.id(task);
        match fault {
            ClusterFault::Refused(said) => {
                let has_options = !self.workflow.settings(task).slurm.is_empty();
                let help = if said.contains("PATH") {
                    "run flo on a login node of the cluster, or with `--executor local`"
                } else if said.contains("MaxSubmit") {
                    "a lower `-j` keeps fewer jobs in the queue"
                } else {
                    "check the task's `cpus`, `memory`, `gpus`, `timeout` and `slurm` against `sinfo`"
                };
                Diagnostic::error(format!("cannot submit {id} to Slurm: {}", printable_lines(said)))
                    .at(has_options.then(|| self.excerpt(task, Key::Slurm.at(0))).flatten())
                    .help(help.to_owned())
            }
            ClusterFault::Lost(verdict) => {
                let (how, help) = fate(verdict);
                let remarks = printable_lines(&verdict.remarks);
                let remarks = if remarks.is_empty() { remarks } else { format!("\n{remarks}") };
                let job = printable(&verdict.job);
                Diagnostic::error(format!("{id} failed: its Slurm job {job} {how}{remarks}"))
                    .help(help.map(str::to_owned))
            }
            ClusterFault::Withdrawn => {
                Diagnostic::error(format!("the job of {id} was cancelled, or never reached Slurm"))
            }
            ClusterFault::Left => Diagnostic::error(format!("the job of {id} goes on without flo")),
        }
    }
}

fn fate(Verdict { state, reason, has_started, .. }: &Verdict) -> (String, Option<&'static str>) {
    const NO_WORD: &str = "the nodes must see the project at the same path, and be able to run this flo; \
                           FLO_FILE_WAIT gives a slow file system more seconds";
    let (how, help) = match state.as_deref() {
        None if !has_started => ("was cancelled, and has left the queue without starting", None),
        None => ("has not run to its end, and Slurm no longer lists it", None),
        Some("CANCELLED") => ("was cancelled", None),
        Some("TIMEOUT") => {
            ("reached its time limit", Some("raise `timeout`, or choose another partition"))
        }
        Some("OUT_OF_MEMORY") => ("ran out of memory", Some("raise `memory`")),
        Some("NODE_FAIL" | "BOOT_FAIL") => {
            ("lost its node", Some("with `retries`, flo submits it again"))
        }
        Some("PREEMPTED") => ("was preempted", Some("with `retries`, flo submits it again")),
        Some("FAILED" | "COMPLETED") if !has_started => {
            ("could not start flo on its node", Some(NO_WORD))
        }
        Some("FAILED" | "COMPLETED") => ("was cut short", None),
        Some(_) => ("was ended by Slurm", None),
    };
    let words: Vec<_> = state.iter().chain(reason).map(|it| printable(it)).collect();
    (if words.is_empty() { how.to_owned() } else { format!("{how} ({})", words.join(": ")) }, help)
}

pub(crate) fn queued(job: &str) -> String {
    format!("{ASIDE}Slurm job {}{ASIDE:#}", printable(job))
}

pub(crate) fn unreachable(said: &str) -> Diagnostic {
    Diagnostic::warning(format!("Slurm does not answer: {}", printable_lines(said)))
        .help("flo keeps asking, and no task fails for this".to_owned())
}

pub(crate) fn taking_up(jobs: usize) -> Diagnostic {
    Diagnostic::note(format!(
        "taking up {} that an earlier flo left on the cluster",
        count(jobs, "job")
    ))
}

pub(crate) fn strays(jobs: usize) -> Diagnostic {
    Diagnostic::warning(format!(
        "waiting for the end of {} that no task of the workflow fits any more",
        count(jobs, "job")
    ))
    .help("what such a job writes goes to the trash; `scancel` ends it".to_owned())
}

pub(crate) fn on_the_cluster(jobs: usize) -> Option<Diagnostic> {
    let note = Diagnostic::note(format!("flo has {} on the cluster", count(jobs, "job")));
    (jobs > 0).then(|| note.help("if no flo is following them, `flo run` takes them up".to_owned()))
}

pub(super) fn live_jobs(jobs: &Result<Vec<String>, String>) -> Diagnostic {
    match jobs {
        Ok(jobs) => {
            let ids = first_few(jobs.iter().map(|job| printable(job).into_owned()));
            let jobs = count(jobs.len(), "Slurm job");
            Diagnostic::error(format!("nothing was changed, since {jobs} of an earlier flo may still write here: {ids}"))
                .help("`flo run` takes them up, and `scancel` ends them".to_owned())
        }
        Err(said) => Diagnostic::error(format!(
            "nothing was changed, since jobs of an earlier flo may still write here, and Slurm does not answer: {}",
            printable_lines(said)
        ))
        .help("try again later; if the jobs are gone for certain, remove `.flo/jobs`".to_owned()),
    }
}
