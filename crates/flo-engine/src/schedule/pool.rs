//! What the running tasks share: gpus, memory, cpus, places on the cluster, and named locks.

use flo_exec::Machine;
use flo_spec::{Resources, Venue, Workflow};

/// Gpus, memory, cpus and slots. A task that waits holds back what it needs of each, up to the first that
/// it lacks. So it gets its turn, and yet a wait for a gpu idles no cpu.
type Amounts = [u64; 4];
const GPUS: usize = 0;
const CPUS: usize = 2;
/// With a cluster, `-j` counts tasks, and each takes one of these.
const SLOTS: usize = 3;

#[derive(Clone, Debug)]
pub(crate) struct Pool {
    total: Amounts,
    free: Amounts,
    held_locks: Vec<String>,
    free_gpus: Vec<String>,
    /// As the command line has it.
    executor: Option<Venue>,
}

/// What one task has, until it is given back.
#[derive(Debug, Default)]
pub(crate) struct Grant {
    amounts: Amounts,
    locks: Vec<String>,
    pub(crate) gpus: Vec<String>,
}

/// What is free, less what tasks that have waited longer hold back.
pub(crate) struct Spare<'a> {
    pool: &'a Pool,
    amounts: Amounts,
    wanted_locks: Vec<&'a String>,
}

impl Pool {
    /// Looks at the machine only if some task asks for more than cpus.
    pub(crate) fn for_workflow(workflow: &Workflow, jobs: usize, executor: Option<Venue>) -> Self {
        let mut all = workflow.settings.iter().map(|settings| &settings.resources);
        let may_ask = all.any(|it| it.memory > 0 || it.gpus > 0)
            || workflow.tasks.iter().any(|it| !it.does_work());
        let machine =
            if may_ask { Machine::detect() } else { Machine { memory: 0, gpus: Vec::new() } };
        Self::new(jobs, machine).with_cluster_of(workflow, executor)
    }

    pub(crate) fn new(jobs: usize, Machine { memory, gpus }: Machine) -> Self {
        let total = [gpus.len() as u64, memory, jobs as u64, 0];
        Self { total, free: total, held_locks: Vec::new(), free_gpus: gpus, executor: None }
    }

    /// If tasks go to a cluster, those that stay must not swamp this machine.
    pub(crate) fn with_cluster_of(mut self, workflow: &Workflow, executor: Option<Venue>) -> Self {
        let written = workflow.settings.iter().map(|settings| settings.resources.executor);
        if written.chain([None]).any(|written| Venue::is_cluster(written, executor)) {
            let (jobs, cpus) = (self.total[CPUS], flo_spec::Jobs::Auto.count().get() as u64);
            (self.total[CPUS], self.total[SLOTS]) = (jobs.min(cpus), jobs);
        }
        Self { free: self.total, executor, ..self }
    }

    pub(crate) fn spare(&self) -> Spare<'_> {
        Spare { pool: self, amounts: self.free, wanted_locks: Vec::new() }
    }

    /// They should be free. A job that is taken up from an earlier flo gets what is left.
    pub(crate) fn take(&mut self, resources: &Resources) -> Grant {
        let wanted = self.amounts(resources);
        let amounts: Amounts = std::array::from_fn(|kind| wanted[kind].min(self.free[kind]));
        self.free.iter_mut().zip(amounts).for_each(|(free, amount)| *free -= amount);
        self.held_locks.extend_from_slice(&resources.locks);
        let gpus = self.free_gpus.drain(..resources.gpus.min(amounts[GPUS]) as usize).collect();
        Grant { amounts, locks: resources.locks.clone(), gpus }
    }

    pub(crate) fn give_back(&mut self, grant: Grant) {
        self.free.iter_mut().zip(grant.amounts).for_each(|(free, amount)| *free += amount);
        self.held_locks.retain(|lock| !grant.locks.contains(lock));
        self.free_gpus.splice(..0, grant.gpus);
    }

    /// A task that needs more than there is takes all, and so runs alone.
    fn amounts(&self, &Resources { gpus, memory, cpus, executor, .. }: &Resources) -> Amounts {
        let slots = cpus.min(self.total[SLOTS]).min(1);
        let (wanted, [all_gpus, all_memory, all_cpus, _]) =
            ([gpus, memory, cpus, slots], self.total);
        if Venue::is_cluster(executor, self.executor) && slots > 0 {
            [0, 0, 0, slots]
        } else if wanted.iter().zip(self.total).all(|(&wanted, total)| wanted <= total) {
            wanted
        } else {
            [all_gpus, all_memory, all_cpus, slots]
        }
    }
}

impl<'a> Spare<'a> {
    pub(super) fn has_room(&self) -> bool {
        self.amounts[if self.pool.total[SLOTS] > 0 { SLOTS } else { CPUS }] > 0
    }

    /// Whether they are to be had. If not, they are held back from whoever asks later.
    pub(crate) fn offers(&mut self, resources: &'a Resources) -> bool {
        let is_taken =
            |lock| self.pool.held_locks.contains(lock) || self.wanted_locks.contains(&lock);
        let wanted = self.pool.amounts(resources);
        let held_back =
            match wanted.iter().zip(self.amounts).position(|(&wanted, spare)| wanted > spare) {
                _ if resources.locks.iter().any(is_taken) => 0,
                Some(lacking) => lacking + 1,
                None => return true,
            };
        self.wanted_locks.extend(&resources.locks);
        for (spare, wanted) in self.amounts.iter_mut().zip(wanted).take(held_back) {
            *spare = spare.saturating_sub(wanted);
        }
        false
    }
}
