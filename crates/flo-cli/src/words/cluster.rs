//! Words for jobs on a Slurm cluster.

use std::time::Duration;

use flo_exec::{ClusterFault, News, Verdict};
use flo_spec::{Key, TaskId};

use super::quantity::{count, duration, first_few};
use super::style::{ASIDE, printable, printable_lines};
use super::{Diagnostic, Troubles};

impl Troubles<'_> {
    pub(super) fn void_job(&self, task: TaskId, has_failed: bool) -> Diagnostic {
        let fate = match has_failed {
            true => "has failed, but the task has changed since",
            false => "was cancelled, or never reached Slurm",
        };
        Diagnostic::note(format!("the earlier job of {} {fate}", self.id(task)))
    }

    pub(super) fn awaiting_outputs(&self, task: TaskId, wait: Duration) -> Diagnostic {
        let (id, wait) = (self.id(task), duration(wait));
        Diagnostic::note(format!(
            "the job of {id} has ended; waiting up to {wait} for its outputs to appear"
        ))
    }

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

/// A line among the task's own, or else a warning.
pub(crate) fn news(news: &News) -> Result<String, Diagnostic> {
    let (headline, help) = match news {
        News::Queued(job) => return Ok(format!("{ASIDE}Slurm job {}{ASIDE:#}", printable(job))),
        News::Unreachable(said) => (
            format!("Slurm does not answer: {}", printable_lines(said)),
            "flo keeps asking, and no task fails for this",
        ),
        News::Absent(said) => (
            format!("cannot follow the jobs: {}", printable_lines(said)),
            "run flo on a login node; if the jobs are gone for certain, remove `.flo/jobs`",
        ),
        News::Stuck { job, reason } => (
            format!(
                "Slurm job {} cannot start as things are: {}",
                printable(job),
                printable(reason)
            ),
            "flo goes on waiting; `scontrol show job` tells more, and Ctrl-C cancels",
        ),
    };
    Err(Diagnostic::warning(headline).help(help.to_owned()))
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
    (jobs > 0).then(|| {
        note.help(
            "if no flo is following them, `flo run --executor slurm` takes them up".to_owned(),
        )
    })
}

pub(super) fn live_jobs(jobs: &Result<Vec<String>, String>) -> Diagnostic {
    match jobs {
        Ok(jobs) => {
            let ids = first_few(jobs.iter().map(|job| printable(job).into_owned()));
            let jobs = count(jobs.len(), "Slurm job");
            Diagnostic::error(format!("nothing was changed, since {jobs} of an earlier flo may still write here: {ids}"))
                .help("`flo run --executor slurm` takes them up, and `scancel` ends them".to_owned())
        }
        Err(said) => Diagnostic::error(format!(
            "nothing was changed, since jobs of an earlier flo may still write here, and Slurm does not answer: {}",
            printable_lines(said)
        ))
        .help("try again later; if the jobs are gone for certain, remove `.flo/jobs`".to_owned()),
    }
}
