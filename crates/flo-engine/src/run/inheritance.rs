//! The jobs that an earlier flo has left on the cluster.
//!
//! A run takes up those whose [`Origin`] is its own. A job that fits no task any more is a stray: flo
//! waits for its end, and what it has written goes to the trash.

use std::io;
use std::ops::ControlFlow;
use std::thread;

use flo_exec::{ClusterFault, Executor, Fault, Job, News, Observer, Slurm};
use flo_spec::TaskId;
use flo_state::{AttemptId, Record};
use foldhash::{HashMap, HashSet};
use parking_lot::Mutex;

use super::handover::{Handover, Look, Memo, Origin};
use crate::{Project, Result, Writer};

#[derive(Debug)]
pub(crate) struct Inheritance {
    jobs: Mutex<Vec<Heirloom>>,
    /// By their keys, the tasks whose jobs have succeeded. `--force` does not repeat them.
    made: Mutex<HashMap<String, Vec<Origin>>>,
}

#[derive(Debug)]
pub(super) struct Heirloom {
    pub(super) job: Job,
    pub(super) handover: Handover,
}

/// A job that a task of some project can take up.
#[derive(Debug)]
pub(super) struct Inherited {
    pub(super) heirloom: Heirloom,
    pub(super) record: Record,
}

struct Bystander<'a>(&'a (dyn Fn(&News) + Sync));

impl Inheritance {
    pub(crate) fn of(jobs: Vec<Job>) -> io::Result<Self> {
        let jobs =
            jobs.into_iter().map(|job| Ok(Heirloom { handover: Memo::of(&job)?.handover, job }));
        Ok(Self { jobs: jobs.collect::<io::Result<Vec<_>>>()?.into(), made: Mutex::default() })
    }

    pub(crate) fn attempts(&self) -> HashSet<AttemptId> {
        self.jobs.lock().iter().map(|it| it.handover.attempt).collect()
    }

    pub(super) fn take(&self, project: &Project) -> Vec<(TaskId, Inherited)> {
        let mut jobs = self.jobs.lock();
        let mut fits = fits(&jobs, project).into_iter();
        let mut taken = Vec::new();
        for heirloom in std::mem::take(&mut *jobs) {
            match fits.next().flatten() {
                Some((task, record)) => taken.push((task, Inherited { heirloom, record })),
                None => jobs.push(heirloom),
            }
        }
        taken
    }

    pub(super) fn note_success(&self, project: &Project, task: TaskId) {
        let key = project.key(task).task.to_owned();
        self.made.lock().entry(key).or_default().push(Origin::of(project));
    }

    pub(super) fn has_made(&self, project: &Project, task: TaskId) -> bool {
        self.made
            .lock()
            .get(project.key(task).task)
            .is_some_and(|it| it.contains(&Origin::of(project)))
    }
}

impl Writer {
    /// How many jobs of an earlier flo nobody has taken up yet.
    pub fn inherited_jobs(&self) -> usize {
        self.inheritance.jobs.lock().len()
    }

    /// Of those jobs, each once.
    pub fn origins(&self) -> Vec<Origin> {
        let mut origins = Vec::new();
        for Handover { origin, .. } in self.inheritance.jobs.lock().iter().map(|it| &it.handover) {
            origins.extend((!origins.contains(origin)).then(|| origin.clone()));
        }
        origins
    }

    /// Whether a run of `project` would take up all of them.
    pub fn leaves_all_to(&self, project: &Project) -> bool {
        fits(&self.inheritance.jobs.lock(), project).iter().all(Option::is_some)
    }

    /// Slurm's ids of those that have not ended. Fails with what Slurm said.
    pub fn live_jobs(&self) -> Result<Vec<String>, String> {
        let jobs = self.inheritance.jobs.lock();
        let requests: Vec<_> = jobs.iter().flat_map(|it| &it.job.request).collect();
        Slurm::live_jobs(&self.spool(), &requests)
    }

    /// Waits for the end of all that are still there, unless a signal has flo leave them.
    pub fn await_strays(
        &self,
        executor: &dyn Executor,
        hear: &(dyn Fn(&News) + Sync),
    ) -> Result<()> {
        let strays = std::mem::take(&mut *self.inheritance.jobs.lock());
        let await_one = |Heirloom { job, .. }: &Heirloom| {
            let fault = executor.execute(job, &mut Bystander(hear)).failure.map(|it| it.fault);
            if fault == Some(Fault::from(ClusterFault::Left)) { Ok(()) } else { self.release(job) }
        };
        thread::scope(|scope| {
            let waiters: Vec<_> = strays.iter().map(|it| scope.spawn(|| await_one(it))).collect();
            Ok(waiters.into_iter().flat_map(|it| it.join()).collect::<flo_state::Result<()>>()?)
        })
    }
}

/// For each job, the task that can take it up, and the record so far.
fn fits(jobs: &[Heirloom], project: &Project) -> Vec<Option<(TaskId, Record)>> {
    if jobs.is_empty() {
        return Vec::new();
    }
    let tasks = project.workflow.task_ids().filter(|&task| project.workflow[task].does_work());
    let tasks: HashMap<_, _> = tasks.map(|task| (project.key(task).task, task)).collect();
    let origin = Origin::of(project);
    let fit = |heirloom: &Heirloom| {
        let handover = Some(&heirloom.handover).filter(|it| it.origin == origin)?;
        let (task, record) = (*tasks.get(&*handover.key)?, Record::from_text(&handover.record)?);
        let are_at = |looks: &[Look], paths: Vec<_>| {
            looks.iter().map(|look| &*look.path).eq(paths.into_iter().map(|it| project.path(it)))
        };
        let updated = project.graph.chains_of(task).filter(|it| it.1 > 0).map(|it| it.0.output);
        let entry = project.entry(task)?;
        if handover.only_checks {
            return (entry.last_success?.attempt == record.attempt).then_some((task, record));
        }
        let is_as_then = entry.unfinished
            && are_at(&handover.outputs, project.workflow[task].outputs.clone())
            && are_at(&handover.updates, updated.collect());
        is_as_then.then_some((task, record))
    };
    jobs.iter().map(fit).collect()
}

impl Observer for Bystander<'_> {
    fn begin(&mut self, _: usize) {}

    fn output(&mut self, _: &[u8]) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }

    fn hear(&mut self, news: News) {
        self.0(&news);
    }
}
