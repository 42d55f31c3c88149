//! How far a run has come, and what a free worker is to do next. It does none of that itself.
//!
//! The tasks can change in mid-run, when patterns and tables come out otherwise. The board then
//! takes a new plan, carries over what has happened by the tasks' keys, and schedules the rest anew.

use std::sync::Arc;
use std::time::Instant;

use flo_graph::TaskSet;
use flo_spec::{PathId, Resources, Role, TaskId};
use foldhash::HashMap;

use super::RunOptions;
use super::inheritance::Inherited;
use crate::schedule::{Due, Grant, Pool, Schedule};
use crate::sync::Tick;
use crate::{Assessment, Choice, Project, Reason};

/// In a parallel run, looking for new tasks waits while other work is ready, so that it takes at
/// most one part in this many of a worker's time.
const REFRESH_SHARE: u32 = 10;

pub(super) struct Board {
    pub(super) project: Arc<Project>,
    /// By the tasks' ids in `project`.
    progress: Vec<Progress>,
    /// Once there has been another plan, whose tasks may still be running.
    by_key: HashMap<String, TaskId>,
    schedule: Schedule,
    pool: Pool,
    jobs: usize,
    /// The plan shows the files as they were at this tick.
    seen: Tick,
    /// Whether a task has been passed over, since it needs a fresher plan.
    has_stale_task: bool,
    /// `None` during a refresh.
    next_refresh: Option<Instant>,
    /// Their tasks count as running from the start.
    inherited: Vec<(Turn, Inherited)>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Progress {
    pub(super) stage: Stage,
    /// The last tick at which it, or a task upstream, has run.
    pub(super) changed: Tick,
    /// Whether it has succeeded in this run, and so is done with `--force`.
    pub(super) has_run: bool,
    /// Whether its last run was only the return of an earlier result.
    pub(super) is_reused: bool,
    pub(super) failed_tries: u32,
    /// Why it must run, although its own record may show nothing.
    pub(super) restart: Option<Reason>,
    /// Whether it has had the members before it run again, since its last try.
    pub(super) has_rewound: bool,
    /// Whether it has had a turn to its end. The items of an expansion are final then.
    pub(super) has_ended: bool,
    /// Whether it has passed for in sync only until the items of its updaters are final.
    pub(super) is_on_hold: bool,
    /// Whether the job of an earlier flo has succeeded at it.
    pub(super) was_taken_up: bool,
}

impl Progress {
    /// Gives a task that is done another turn.
    fn reopen_if(&mut self, condition: bool) {
        if condition && self.stage == Stage::Done {
            self.stage = Stage::Open;
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Stage {
    #[default]
    Unchosen,
    Open,
    Running,
    Done,
    Failed,
}

pub(super) enum Work {
    Turn(Turn),
    TakeUp(Turn, Box<Inherited>),
    /// See whether the workflow still comes to this plan.
    Refresh(Arc<Project>),
}

pub(super) struct Turn {
    pub(super) project: Arc<Project>,
    pub(super) task: TaskId,
    pub(super) grant: Grant,
    pub(super) progress: Progress,
    /// Whether the selection leaves out the member before it in some chain.
    pub(super) follows_gap: bool,
    /// Whether the plan may lack updaters of its outputs, whose items are still to come.
    pub(super) awaits_updaters: bool,
    /// The job of a task is taken up even if it is not.
    pub(super) is_chosen: bool,
    /// The id of the task's image, as its findings have it.
    pub(super) image: Option<String>,
}

impl Board {
    pub(super) fn new(
        project: Arc<Project>,
        assessment: &Assessment,
        options: RunOptions,
        inherited: Vec<(TaskId, Inherited)>,
    ) -> Self {
        let mut progress = vec![Progress::default(); project.workflow.tasks.len()];
        for &task in assessment.tasks() {
            progress[task.index()] = Progress {
                stage: if assessment.is_pending(task) { Stage::Open } else { Stage::Done },
                restart: assessment
                    .reasons(task)
                    .iter()
                    .find(|it| matches!(it, Reason::ForUpdate { .. }))
                    .cloned(),
                ..Progress::default()
            };
        }
        let jobs = options.jobs.get();
        let mut pool = Pool::for_workflow(&project.workflow, jobs, options.executor);
        let inherited = inherited.into_iter().map(|(task, job)| {
            let needs =
                Resources { memory: 0, gpus: 0, cpus: 1, ..project.resources(task).clone() };
            progress[task.index()].stage = Stage::Running;
            // The file looks spoilt only because the update is under way.
            for (chain, _) in project.graph.chains_of(task) {
                progress[chain.members[0].index()].restart = None;
            }
            let turn = Turn {
                project: Arc::clone(&project),
                task,
                grant: pool.take(&needs),
                progress: progress[task.index()].clone(),
                follows_gap: false,
                awaits_updaters: false,
                is_chosen: assessment.chosen().contains(task),
                image: None,
            };
            (turn, job)
        });
        let inherited = inherited.collect();
        let (by_key, schedule, next_refresh) =
            (HashMap::default(), Schedule::default(), Some(Instant::now()));
        let mut board = Self {
            project,
            progress,
            by_key,
            schedule,
            pool,
            jobs,
            seen: 0,
            has_stale_task: false,
            next_refresh,
            inherited,
        };
        board.reschedule();
        board
    }

    /// Whatever is open has to take it that the world has changed at `tick`.
    pub(super) fn outdate(&mut self, tick: Tick) {
        self.progress
            .iter_mut()
            .filter(|it| it.stage == Stage::Open)
            .for_each(|it| it.changed = tick);
    }

    pub(super) fn inherited_jobs(&self) -> usize {
        self.inherited.len()
    }

    /// Such work is due even when a run stops, or a Ctrl-C would not reach its job.
    pub(super) fn claim_inherited(&mut self) -> Option<Work> {
        self.inherited.pop().map(|(turn, job)| Work::TakeUp(turn, job.into()))
    }

    pub(super) fn claim(&mut self) -> Option<Work> {
        let project = Arc::clone(&self.project);
        while !(self.has_stale_task
            && self.next_refresh.is_some_and(|due| self.jobs == 1 || due <= Instant::now()))
            && let Some((task, grant)) =
                self.schedule.next(&mut self.pool, |task| project.resources(task))
        {
            let changed = |upstream: TaskId| match &self.progress[upstream.index()] {
                Progress { stage: Stage::Unchosen, .. } => project.facts.now(),
                progress => progress.changed,
            };
            let changed = project.graph.upstream(task).map(changed).max().unwrap_or_default();
            let progress = &mut self.progress[task.index()];
            progress.changed = progress.changed.max(changed);
            if project.workflow[task].links.looks_at_files && progress.changed > self.seen {
                self.has_stale_task = true;
                self.pool.give_back(grant);
                continue;
            }
            progress.stage = Stage::Running;
            let progress = progress.clone();
            let follows_gap = project.follows_gap(task, |it| self.stage(it) != Stage::Unchosen);
            let awaits_updaters = self.awaits_updaters(task);
            let turn = Turn {
                project,
                task,
                grant,
                progress,
                follows_gap,
                awaits_updaters,
                is_chosen: true,
                image: None,
            };
            return Some(Work::Turn(turn));
        }
        (self.has_stale_task && self.next_refresh.take().is_some())
            .then_some(Work::Refresh(project))
    }

    /// The turn's progress has its new stage.
    pub(super) fn end_turn(&mut self, Turn { project, task, grant, mut progress, .. }: Turn) {
        self.pool.give_back(grant);
        let Some(new) = self.in_this_plan(&project, task) else { return };
        if !Arc::ptr_eq(&project, &self.project) {
            progress.reopen_if(!updaters(&project, task).eq(updaters(&self.project, new)));
        }
        let (task, stage) = (new, progress.stage);
        let was_overtaken = self.schedule.has_unmet_needs(task);
        self.progress[task.index()] = progress;
        let has_reopened = self.end_holds(task);
        match stage {
            // It has come to need a task that is still open.
            _ if was_overtaken || has_reopened || stage == Stage::Open => self.reschedule(),
            Stage::Done | Stage::Unchosen => self.schedule.succeeded(task),
            _ => {}
        }
    }

    /// Whether the chains of these outputs can run again, from their creators up to the task.
    pub(super) fn may_rewind(&self, turn: &Turn, outputs: &[PathId]) -> bool {
        let mut chains =
            turn.project.graph.chains_of(turn.task).filter(|it| outputs.contains(&it.0.output));
        let is_chosen = |&member: &TaskId| {
            self.in_this_plan(&turn.project, member)
                .is_some_and(|it| self.progress[it.index()].stage != Stage::Unchosen)
        };
        !turn.progress.has_rewound
            && chains.all(|(chain, place)| chain.members[..place].iter().all(is_chosen))
    }

    pub(super) fn rewind(&mut self, mut turn: Turn, outputs: &[PathId]) {
        let project = Arc::clone(&turn.project);
        for (chain, _) in
            project.graph.chains_of(turn.task).filter(|it| outputs.contains(&it.0.output))
        {
            if let Some(creator) = self.in_this_plan(&project, chain.members[0]) {
                let progress = &mut self.progress[creator.index()];
                progress.restart = Some(Reason::for_update(&project, turn.task, chain));
                progress.reopen_if(true);
            }
        }
        (turn.progress.stage, turn.progress.has_rewound) = (Stage::Open, true);
        self.end_turn(turn);
    }

    /// `plan` is `None` if the present one still held at the tick `seen`.
    pub(super) fn end_refresh(
        &mut self,
        plan: Option<(Arc<Project>, &Choice)>,
        seen: Tick,
        start: Instant,
    ) {
        if let Some((project, choice)) = plan {
            self.carry_over(project, &choice.tasks);
        }
        self.reschedule();
        (self.seen, self.next_refresh) = (seen, Some(start + start.elapsed() * REFRESH_SHARE));
    }

    /// Of the tasks that do work.
    pub(super) fn count(&self, is_meant: impl Fn(&Progress) -> bool) -> usize {
        let tasks = self.project.workflow.tasks.iter().zip(&self.progress);
        tasks.filter(|(task, progress)| task.does_work() && is_meant(progress)).count()
    }

    pub(super) fn stage(&self, task: TaskId) -> Stage {
        self.progress[task.index()].stage
    }

    fn awaits_updaters(&self, task: TaskId) -> bool {
        let Project { graph, workflow, .. } = &*self.project;
        let is_awaited = |other: TaskId| {
            let (links, progress) = (&workflow[other].links, &self.progress[other.index()]);
            matches!(links.role, Role::Expansion { .. })
                && !links.updates.is_empty()
                && !links.suppliers.is_empty()
                && progress.stage == Stage::Open
                && !progress.has_ended
        };
        graph.chains_of(task).any(|(_, place)| place == 0) && graph.downstream(task).any(is_awaited)
    }

    /// Reopens the creators whose last awaited expansion is `task`, and tells if there were any.
    fn end_holds(&mut self, task: TaskId) -> bool {
        if !matches!(self.project.workflow[task].links.role, Role::Expansion { .. }) {
            return false;
        }
        let is_due =
            |&it: &TaskId| self.progress[it.index()].is_on_hold && !self.awaits_updaters(it);
        let creators: Vec<_> = self.project.graph.upstream(task).filter(is_due).collect();
        for creator in &creators {
            let progress = &mut self.progress[creator.index()];
            progress.is_on_hold = false;
            progress.reopen_if(true);
        }
        !creators.is_empty()
    }

    fn carry_over(&mut self, project: Arc<Project>, chosen: &TaskSet) {
        let tasks = project.workflow.task_ids();
        self.by_key = tasks.map(|task| (project.key(task).task.to_owned(), task)).collect();
        let mut progress = vec![Progress::default(); project.workflow.tasks.len()];
        for (old, known) in self.project.workflow.task_ids().zip(std::mem::take(&mut self.progress))
        {
            let Some(&new) = self.by_key.get(self.project.key(old).task) else { continue };
            progress[new.index()] = known;
            progress[new.index()]
                .reopen_if(!updaters(&self.project, old).eq(updaters(&project, new)));
        }
        for (task, progress) in project.workflow.task_ids().zip(&mut progress) {
            progress.stage = match (progress.stage, chosen.contains(task)) {
                (Stage::Unchosen, true) => Stage::Open,
                (Stage::Open, false) => Stage::Unchosen,
                (stage, _) => stage,
            };
        }
        (self.project, self.progress) = (project, progress);
    }

    /// A task that is done gets another turn if it needs one that is open.
    fn reschedule(&mut self) {
        let Self { project, progress, .. } = self;
        self.schedule = Schedule::of(project, self.jobs, |task, needs_open_task| {
            let progress = &mut progress[task.index()];
            progress.reopen_if(needs_open_task);
            match progress.stage {
                Stage::Unchosen | Stage::Done => Due::No,
                Stage::Open => Due::Yes,
                Stage::Running | Stage::Failed => Due::Taken,
            }
        });
        self.has_stale_task = false;

        // No output is moved away under a task that reads it.
        for reader in
            project.workflow.task_ids().filter(|it| progress[it.index()].stage == Stage::Running)
        {
            let is_open = |it: &TaskId| progress[it.index()].stage == Stage::Open;
            project
                .graph
                .upstream(reader)
                .filter(is_open)
                .for_each(|it| self.schedule.put_after(it, reader));
        }
    }

    fn in_this_plan(&self, project: &Arc<Project>, task: TaskId) -> Option<TaskId> {
        if Arc::ptr_eq(project, &self.project) {
            Some(task)
        } else {
            self.by_key.get(project.key(task).task).copied()
        }
    }
}

/// The keys of those that update what the task creates. Whether it is in sync depends on them: the
/// work of one that has gone is still in the file.
fn updaters(project: &Project, task: TaskId) -> impl Iterator<Item = &str> {
    let own = project.graph.chains_of(task).filter(|&(_, place)| place == 0);
    own.flat_map(|(chain, _)| &chain.members[1..]).map(|&member| project.key(member).task)
}
