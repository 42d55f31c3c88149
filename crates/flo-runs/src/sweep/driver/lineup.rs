//! Which point starts next.
//!
//! A point waits while it would get in the way of a running one, or while that has yet to end a
//! task that both need. So no task is ever open in two runs, and later points may overtake.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::mpsc::Sender;
use std::thread::{self, Scope};

use flo_engine::{Assessment, Footprint, Hook, Project, Reason, Recipe, Result, Verdict};
use flo_state::Action;
use foldhash::HashSet;

use super::lane::{Lane, Message};
use super::{Driver, Host, News};
use crate::sweep::ledger::Entry;
use crate::sweep::queue::{Candidate, Queue};
use crate::sweep::{Fate, Report, Tried};

pub(super) struct Lineup<'s, 'a, H> {
    driver: &'a Driver<'a, H>,
    scope: &'s Scope<'s, 'a>,
    messages: Sender<Message>,
    queue: Queue<'a>,
    /// By their numbers.
    running: BTreeMap<usize, Running>,
    failed: HashSet<Recipe>,
    values: BTreeSet<String>,
    /// Whether the hook `before` has had its turn.
    is_open: bool,
    is_stopping: bool,
    report: Report,
}

struct Running {
    footprint: Footprint,
    /// The pending tasks that have not ended.
    open: HashSet<Recipe>,
}

enum Step {
    Wait(Footprint),
    Start(Box<Lane>, Footprint),
    End(Box<Tried>),
    /// An earlier go came to it by scores that no longer hold.
    Discard,
}

impl<'s, 'a, H: Host> Lineup<'s, 'a, H> {
    pub(super) fn new(
        driver: &'a Driver<'a, H>,
        scope: &'s Scope<'s, 'a>,
        messages: Sender<Message>,
    ) -> Self {
        let queue = Queue::new(driver.course, driver.conditions.options.jobs);
        let (running, failed, values, is_open, is_stopping, report) = Default::default();
        Self {
            driver,
            scope,
            messages,
            queue,
            running,
            failed,
            values,
            is_open,
            is_stopping,
            report,
        }
    }

    /// Returns whether any point is running.
    pub(super) fn start_all_that_can(&mut self) -> bool {
        let mut place = 0;
        while self.has_room()
            && let Some(candidate) = self.queue.get(place)
        {
            if candidate.footprint.as_ref().is_some_and(|it| must_wait(it, &self.running)) {
                place += 1;
                continue;
            }
            let Some(mut candidate) = self.queue.take(place) else { break };
            let step = self.decide(&candidate).unwrap_or_else(|error| {
                self.driver.fault(self.driver.project, error);
                Step::End(candidate.without_result(Fate::Failed).into())
            });
            match step {
                Step::Wait(footprint) => {
                    candidate.footprint = Some(footprint);
                    self.queue.put_back(place, candidate);
                    place += 1;
                }
                Step::Start(lane, footprint) => self.start(*lane, footprint, &candidate),
                Step::End(tried) => self.note(*tried),
                Step::Discard => self.queue.discard_last(),
            }
        }
        !self.running.is_empty()
    }

    pub(super) fn heed(&mut self, message: Message) {
        match message {
            Message::TaskEnded { recipe, has_failed } => {
                self.running.values_mut().for_each(|running| _ = running.open.remove(&recipe));
                self.failed.extend(has_failed.then_some(recipe));
            }
            Message::Ended(ended) => {
                let (tried, summary, values) = *ended;
                self.running.remove(&tried.number);
                self.report.add(summary);
                self.values.extend(values);
                if let Some(entry) = &tried.entry {
                    let Driver { course, project, .. } = self.driver;
                    self.driver.tolerate(course.ledger.add(project.root(), entry));
                }
                self.note(tried);
            }
            Message::Panicked => (self.running, self.is_stopping) = (BTreeMap::new(), true),
        }
    }

    /// Also tells whether the hook `after` is due.
    pub(super) fn end(mut self) -> (Report, bool) {
        self.report.points.sort_by_key(|tried| tried.number);
        if self.report.points.iter().all(|tried| tried.score.is_none()) {
            self.report.other_values = self.values.into_iter().collect();
        }
        (self.report, self.is_open)
    }

    fn has_room(&self) -> bool {
        let Driver { ensemble, conditions, .. } = self.driver;
        let most = if ensemble.shares_hooks() { conditions.options.jobs.get() } else { 1 };
        self.running.len() < most && !self.is_stopping && !self.driver.is_interrupted()
    }

    fn decide(&self, candidate: &Candidate) -> Result<Step> {
        let Driver { course, ensemble, conditions, .. } = self.driver;
        let open = || course.open(self.driver.project, &candidate.point);
        let (mut project, mut choice) = open()?;
        let footprint = project.footprint(&choice.tasks);
        if must_wait(&footprint, &self.running) {
            return Ok(Step::Wait(footprint));
        }
        if self.failed.iter().any(|recipe| footprint.has(recipe)) {
            return Ok(Step::End(candidate.without_result(Fate::Blocked).into()));
        }
        if let Some(finished) = course.recalled.get(&candidate.point) {
            // With new rows in a trial file, a task that all points shared may be this one's own.
            let mut runs =
                self.driver.runs_to_note(&project, project.in_order(&choice.tasks), None);
            match course.judge(finished, project, &choice.tasks, Some(ensemble))? {
                Verdict::Holds => {
                    runs.extend(finished.entry.runs.clone());
                    let entry = Entry { runs, ..finished.entry.clone() };
                    if entry.runs != finished.entry.runs {
                        self.driver.tolerate(course.ledger.add(self.driver.project.root(), &entry));
                    }
                    let tried = Tried::with_result(candidate.number, entry, Fate::Recalled);
                    return Ok(Step::End(tried.into()));
                }
                Verdict::Stale if candidate.is_recalled => return Ok(Step::Discard),
                Verdict::Stale | Verdict::Open => (project, choice) = open()?,
            }
        }
        if project.set_real_orphans_aside(conditions.writer)? {
            (project, choice) = open()?;
        }
        let assessment = project.assess(choice, course.is_forced)?;
        if self.would_remake_what_is_in_use(&project, &assessment) {
            return Ok(Step::Wait(footprint));
        }
        let (number, position) = (candidate.number, candidate.position.clone());
        let lane = Lane { number, position, project: project.into(), assessment };
        Ok(Step::Start(lane.into(), footprint))
    }

    /// That comes about when a source is edited in mid-sweep.
    fn would_remake_what_is_in_use(&self, project: &Project, assessment: &Assessment) -> bool {
        let is_change = |reason: &Reason| {
            !matches!(reason, Reason::Forced | Reason::Always | Reason::Upstream { .. })
        };
        let mut changed =
            assessment.pending().filter(|&it| assessment.reasons(it).iter().any(is_change));
        changed.any(|task| self.running.values().any(|it| it.footprint.has(&project.recipe(task))))
    }

    fn start(&mut self, lane: Lane, footprint: Footprint, candidate: &Candidate) {
        let (driver, Lane { number, project, assessment, .. }) = (self.driver, &lane);
        if !assessment.is_in_sync() && !self.open() {
            return;
        }
        let mut own = 0;
        for &task in assessment.tasks().iter().filter(|&&it| project.workflow()[it].does_work()) {
            let recipe = project.recipe(task);
            own += usize::from(!driver.course.common.contains(&recipe));
            if assessment.reasons(task).is_empty() {
                project.last_run(task).inspect(|&run| driver.ensemble.offer(recipe, run));
            }
        }
        let open = assessment.pending().map(|task| project.recipe(task)).collect();
        let (number, is_in_sync) = (*number, assessment.is_in_sync());
        self.running.insert(number, Running { footprint, open });
        let later = driver.course.sweep.count - self.report.points.len() - self.running.len();
        let tasks = later * own + self.running.values().map(|it| it.open.len()).sum::<usize>();
        driver.host.tell(News::Started { number, point: &candidate.point, tasks, is_in_sync });

        let messages = self.messages.clone();
        let run = move || driver.run_lane(lane, &messages);
        if let Err(cause) = thread::Builder::new().spawn_scoped(self.scope, run) {
            self.running.remove(&number);
            driver.fault(driver.project, Action::Create.on("a thread")(cause).into());
            self.note(candidate.without_result(Fate::Failed));
        }
    }

    /// Runs the hook `before` if it is due. Returns whether the sweep may go on.
    fn open(&mut self) -> bool {
        if self.driver.ensemble.shares_hooks()
            && !std::mem::replace(&mut self.is_open, true)
            && let Err(failure) = self.driver.hook(Hook::Before, None)
        {
            self.report.total.failed.push((Hook::Before.name().into(), failure));
            self.is_stopping = true;
        }
        !self.is_stopping
    }

    fn note(&mut self, tried: Tried) {
        self.queue.score(tried.number, tried.cost(self.driver.objective()));
        self.driver.host.tell(News::Ended(&tried));
        self.report.points.push(tried);
    }
}

fn must_wait(footprint: &Footprint, running: &BTreeMap<usize, Running>) -> bool {
    running.values().any(|running| running.open.iter().any(|recipe| footprint.has(recipe)))
        || running.values().any(|running| running.footprint.clashes_with(footprint))
}
