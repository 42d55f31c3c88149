//! The right to change a project, which one process has at a time.

use std::path::PathBuf;
use std::sync::OnceLock;

use flo_exec::{Local, Signals, Slurm, Spool};
use flo_state::{
    Action, Ended, Files, INTERNAL, Lock, Meter, Recovered, Root, Swaps, Trial, Undone,
};

use parking_lot::Mutex;

use crate::run::Inheritance;
use crate::{Project, Result};

const REGISTRY: &str = ".flo/running";
const SPOOL: &str = ".flo/jobs";

/// Whoever has one finds the project as if no flo had ever been killed in it, apart from the jobs
/// that one has left on a cluster. So it must be there before the [`Project`] is opened.
#[derive(Debug)]
pub struct Writer {
    root: Root,
    pub(crate) lock: Lock,
    swaps: Swaps,
    recovered: Mutex<Vec<Recovered>>,
    pub(crate) inheritance: Inheritance,
    /// The trial that it found in place.
    ended: OnceLock<Ended>,
}

/// What had to be done about a flo that was killed.
#[derive(Clone, Copy, Debug)]
pub enum Takeover<'a> {
    /// These processes of its commands are about to be ended.
    Survivors(&'a [u32]),
    Recovered(&'a Recovered),
}

impl Writer {
    pub fn take_over(root: Root, lock: Lock, tell: impl Fn(Takeover<'_>)) -> Result<Self> {
        // First, or a survivor could write into an output that has just come back.
        Local::end_survivors(root.path(), &root.join(INTERNAL), &mut |found| {
            tell(Takeover::Survivors(found));
        })
        .map_err(Action::Read.on(REGISTRY))?;
        let jobs = spool(&root).survivors(root.path()).and_then(Inheritance::of);
        let inheritance = jobs.map_err(Action::Read.on(SPOOL))?;
        let spared = inheritance.attempts();
        let (swaps, recovered) = flo_state::recover(&root, &spared)?;
        if spared.is_empty() {
            let _there_are_mostly_none = flo_state::remove(&root.join(flo_spec::RUN_COPIES));
        }
        recovered.iter().map(Takeover::Recovered).for_each(tell);
        let (recovered, ended) = (recovered.into(), OnceLock::new());
        Ok(Self { root, lock, swaps, recovered, inheritance, ended })
    }

    /// How many jobs are on a cluster, or have ended there unseen. It takes no lock to ask.
    pub fn jobs_in(root: &Root) -> usize {
        spool(root).count()
    }

    /// While it has, their outputs and their profile must stay as they are.
    pub fn has_jobs(&self) -> bool {
        Self::jobs_in(&self.root) > 0
    }

    /// It runs a job at home unless that is for the cluster.
    pub fn executor(&self, signals: &Signals) -> Slurm {
        let home = Local::new(signals.clone(), &self.root.join(INTERNAL));
        Slurm::new(home, self.spool(), signals.clone())
    }

    /// Takes back what was spared for the jobs of an earlier flo, once none of those is left.
    pub fn end_inheritance(&self, tell: impl Fn(Takeover<'_>)) -> Result<()> {
        let recovered = self.swaps.give_up(&self.root)?;
        recovered.iter().map(Takeover::Recovered).for_each(tell);
        self.recovered.lock().extend(recovered);
        let _or_the_next_writer_does_it = flo_state::remove(&self.root.join(flo_spec::RUN_COPIES));
        Ok(())
    }

    /// For a job that has ended. If that fails, the next flo would take it up again.
    pub(crate) fn release(&self, job: &flo_exec::Job) -> flo_state::Result<()> {
        let removed = job.request.iter().try_for_each(|it| self.spool().remove(&it.id));
        removed.map_err(Action::Remove.on(SPOOL))
    }

    pub(crate) fn spool(&self) -> Spool {
        spool(&self.root)
    }

    /// Puts the real results back in the place of a trial's, if there is one. The real records hold
    /// only from then on.
    pub fn end_trial(&self, meter: Meter) -> Result<Option<Ended>> {
        let Some(trial) = Trial::load(&self.root)? else { return Ok(None) };
        let files = Files::new(meter);
        let ended = trial.end(&self.root, &self.swaps, &files)?;
        files.save_cache(&self.root);
        self.ended.get_or_init(|| ended.clone());
        Ok(Some(ended))
    }

    /// Whether it has moved files, so that they are not as the user last saw them.
    pub fn has_moved_files(&self) -> bool {
        self.recovered.lock().iter().any(|recovered| recovered.undone != Undone::default())
            || self.ended.get().is_some_and(Ended::has_moved_files)
    }

    /// If it has ended a trial: the real outputs that it has put back, also after a kill.
    pub(crate) fn restored(&self) -> Vec<PathBuf> {
        let (Some(ended), recovered) = (self.ended.get(), self.recovered.lock()) else {
            return Vec::new();
        };
        ended
            .restored
            .iter()
            .chain(recovered.iter().flat_map(|it| &it.undone.restored))
            .cloned()
            .collect()
    }

    pub fn root(&self) -> &Root {
        &self.root
    }

    /// Tells this time with the lock from all others.
    pub fn tenure(&self) -> flo_state::AttemptId {
        self.lock.id()
    }

    pub fn swaps(&self) -> &Swaps {
        &self.swaps
    }

    /// Puts the records and the caches in order, at the end of a command. No result depends on it.
    pub fn tidy(&self, project: &Project) -> flo_state::Result<()> {
        project.files.save_cache(&self.root);
        project.update_instances()?;
        project.trial.iter().try_for_each(|trial| trial.real.journal.compact(&self.root))?;
        project.journal.compact(&self.root)
    }
}

impl Drop for Writer {
    fn drop(&mut self) {
        self.swaps.close(&self.root);
        self.spool().close();
    }
}

fn spool(root: &Root) -> Spool {
    Spool::at(root.join(SPOOL))
}
