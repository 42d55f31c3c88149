//! What several runs of one workflow share, when each has other params.
//!
//! Each run has its board, and all take from one pool. What one of them has made counts as made
//! for all, so `--force` and `always` do not repeat it. If another has replaced it meanwhile, it
//! comes back from the store.

use std::collections::VecDeque;

use flo_spec::{Resources, TaskId};
use flo_state::AttemptId;
use foldhash::{HashMap, HashSet};
use parking_lot::{Condvar, Mutex};

use crate::schedule::{Grant, Pool};
use crate::{Outcome, Project, Recipe, RunOptions};

#[derive(Debug)]
pub struct Ensemble {
    queue: Mutex<Queue>,
    moved: Condvar,
    made: Mutex<HashSet<Recipe>>,
    results: Mutex<HashMap<Recipe, AttemptId>>,
    shares_hooks: bool,
}

#[derive(Debug)]
struct Queue {
    pool: Pool,
    /// With their tickets, the oldest first.
    waiting: VecDeque<(usize, Resources)>,
    tickets: usize,
}

/// A task's share of the pool, until it is dropped.
pub(super) struct Seat<'a> {
    ensemble: &'a Ensemble,
    taken: Grant,
}

impl Ensemble {
    /// If it `shares_hooks`, the runs leave those to the caller.
    pub fn new(project: &Project, options: RunOptions, shares_hooks: bool) -> Self {
        let pool = Pool::new(options.jobs.get(), flo_exec::Machine::detect());
        let pool = pool.with_cluster_of(&project.workflow, options.executor);
        let queue = Queue { pool, waiting: VecDeque::new(), tickets: 0 }.into();
        let (moved, made, results) = Default::default();
        Self { queue, moved, made, results, shares_hooks }
    }

    pub fn shares_hooks(&self) -> bool {
        self.shares_hooks
    }

    /// A task with this recipe may get the result of that run back, if its inputs are the same.
    pub fn offer(&self, recipe: Recipe, run: AttemptId) {
        self.results.lock().entry(recipe).or_insert(run);
    }

    pub(crate) fn has_made(&self, project: &Project, task: TaskId) -> bool {
        self.made.lock().contains(&project.recipe(task))
    }

    pub(super) fn result_of(&self, project: &Project, task: TaskId) -> Option<AttemptId> {
        self.results.lock().get(&project.recipe(task)).copied()
    }

    pub(super) fn note(&self, project: &Project, task: TaskId, outcome: &Outcome) {
        if let Outcome::Ran(_) | Outcome::Reused(_) = outcome {
            let recipe = project.recipe(task);
            self.made.lock().insert(recipe);
            self.results.lock().extend(project.last_run(task).map(|run| (recipe, run)));
        }
    }

    /// Waits until the pool has room for the task, and no other run is at it. The `grant` of its
    /// own board gets the gpus that are really free.
    pub(super) fn seat(&self, project: &Project, task: TaskId, grant: &mut Grant) -> Seat<'_> {
        let mut needs = project.resources(task).clone();
        // No lock of a workflow has a NUL in its name.
        needs.locks.push(format!("\0{}", project.key(task).task));
        let mut queue = self.queue.lock();
        let ticket = queue.tickets;
        queue.tickets += 1;
        queue.waiting.push_back((ticket, needs.clone()));
        while queue.next() != Some(ticket) {
            self.moved.wait(&mut queue);
        }
        queue.waiting.retain(|(other, _)| *other != ticket);
        let taken = queue.pool.take(&needs);
        grant.gpus.clone_from(&taken.gpus);
        self.moved.notify_all();
        Seat { ensemble: self, taken }
    }
}

impl Queue {
    fn next(&self) -> Option<usize> {
        let mut spare = self.pool.spare();
        self.waiting.iter().find(|(_, needs)| spare.offers(needs)).map(|(ticket, _)| *ticket)
    }
}

impl Drop for Seat<'_> {
    fn drop(&mut self) {
        self.ensemble.queue.lock().pool.give_back(std::mem::take(&mut self.taken));
        self.ensemble.moved.notify_all();
    }
}
