//! Runs the tasks of one point, and tells what has come of them.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::mpsc::Sender;

use flo_engine::{
    Assessment, Error, Event, Keepers, Listener, Outcome, Project, Recipe, Run, Summary,
};
use flo_spec::TaskId;
use parking_lot::Mutex;

use super::{Driver, Host, News};
use crate::RunId;
use crate::sweep::ledger::Entry;
use crate::sweep::space::Position;
use crate::sweep::{Fate, Tried};

/// A point that is ready to run.
pub(super) struct Lane {
    pub(super) number: usize,
    pub(super) position: Position,
    pub(super) project: Arc<Project>,
    pub(super) assessment: Assessment,
}

pub(super) enum Message {
    TaskEnded {
        recipe: Recipe,
        has_failed: bool,
    },
    /// With the names of its values.
    Ended(Box<(Tried, Summary, Vec<String>)>),
    /// A bug, which the end of the threads' scope reports.
    Panicked,
}

struct Lookout<'a> {
    messages: &'a Sender<Message>,
    /// The latest.
    failed_run: Mutex<Option<RunId>>,
}

impl<H: Host> Driver<'_, H> {
    pub(super) fn run_lane(&self, lane: Lane, messages: &Sender<Message>) {
        let lookout = Lookout { messages, failed_run: Mutex::default() };
        let (mut summary, project) = self.execute(&lane, &lookout).unwrap_or_else(|error| {
            (Summary { error: Some(error), ..Summary::default() }, Arc::clone(&lane.project))
        });
        if let Some(Error::Obstacles(obstacles)) = &summary.error {
            obstacles.iter().for_each(|&(task, _)| lookout.task_ended(&project, task, true));
        }
        let Lane { number, position, .. } = lane;
        let point = self.course.sweep.space.point(&position);
        let is_whole = summary.failed.is_empty() && summary.not_reached == 0;
        let tasks = summary.error.take().map_or_else(|| self.chosen(&project), Err);

        let (tried, values) = match tasks.map_err(|error| self.fault(&project, error)) {
            Ok(tasks) if is_whole => {
                let values = tasks.iter().filter_map(|&task| project.values(task));
                let entry = self.entry(&project, &tasks, position);
                let names = values.flat_map(|values| values.into_keys()).collect();
                (Tried::with_result(number, entry, Fate::Completed), names)
            }
            _ => {
                let fate = if self.is_interrupted() { Fate::Interrupted } else { Fate::Failed };
                let shown = *lookout.failed_run.lock();
                (Tried { shown, ..Tried::without_result(number, point, fate) }, Vec::new())
            }
        };
        lookout.send(Message::Ended((tried, summary, values).into()));
    }

    /// One that a signal has brought about is no news.
    pub(super) fn fault(&self, project: &Project, error: Error) {
        if !self.is_interrupted() {
            self.host.tell(News::Fault(project, error));
        }
    }

    fn execute(
        &self,
        lane: &Lane,
        lookout: &Lookout<'_>,
    ) -> Result<(Summary, Arc<Project>), Error> {
        let Lane { project, assessment, .. } = lane;
        if assessment.is_in_sync() {
            return Ok((Summary::default(), Arc::clone(project)));
        }
        let options = self.conditions.options;
        self.host.record(project, |keepers| {
            let listener = &(keepers.listener, lookout);
            let services = self.services(Keepers { listener, ..keepers });
            Ok(Run::new(project, assessment, options, services)?.among(&self.ensemble).execute())
        })
    }

    /// Those that do work, in the fixed order. There may be more than when the point began.
    fn chosen(&self, project: &Project) -> Result<Vec<TaskId>, Error> {
        let choice = project.select(self.course.request.clone())?;
        let tasks = project.in_order(&choice.tasks);
        Ok(tasks.filter(|&task| project.workflow()[task].does_work()).collect())
    }

    /// The run that is shown is the last with the objective, else with any values. Those of the
    /// point's own tasks go before those that all points share.
    fn entry(&self, project: &Project, tasks: &[TaskId], position: Position) -> Entry {
        let assessed = tasks.iter().map(|&task| {
            let values = project.values(task).unwrap_or_default();
            let score = self.objective().and_then(|it| it.score(project, task, &values));
            (task, (score.is_some(), self.is_own(project, task), !values.is_empty()), score)
        });
        let (shown, score) = match assessed.max_by_key(|&(_, rank, _)| rank) {
            Some((task, _, score)) => (Some(task), score),
            None => (None, None),
        };
        Entry {
            point: self.course.sweep.space.point(&position),
            position,
            runs: self.runs_to_note(project, tasks.iter().copied(), shown),
            shown: shown.and_then(|task| project.last_run(task)),
            score,
        }
    }

    /// The last runs of the tasks that not all points share, and of the one that is `shown`.
    pub(super) fn runs_to_note(
        &self,
        project: &Project,
        tasks: impl Iterator<Item = TaskId>,
        shown: Option<TaskId>,
    ) -> BTreeMap<String, RunId> {
        let is_noted = |&task: &TaskId| {
            self.is_own(project, task) || Some(task) == shown || project.shares_an_output(task)
        };
        let run = |task| Some((project.key(task).task.to_owned(), project.last_run(task)?));
        tasks.filter(is_noted).filter_map(run).collect()
    }

    fn is_own(&self, project: &Project, task: TaskId) -> bool {
        !self.course.common.contains(&project.recipe(task))
    }
}

impl Lookout<'_> {
    fn task_ended(&self, project: &Project, task: TaskId, has_failed: bool) {
        self.send(Message::TaskEnded { recipe: project.recipe(task), has_failed });
    }

    fn send(&self, message: Message) {
        let _the_receiver_outlives_all_lanes = self.messages.send(message);
    }
}

impl Listener for Lookout<'_> {
    fn on(&self, project: &Project, event: &Event<'_>) {
        match *event {
            Event::AttemptEnded { account, conclusion, .. } if conclusion.failure.is_some() => {
                *self.failed_run.lock() = Some(account.id);
            }
            Event::TaskEnded { outcome: Outcome::PutOff, .. } => {}
            Event::TaskEnded { task, outcome } => {
                self.task_ended(project, task, matches!(outcome, Outcome::Failed(_)));
            }
            _ => {}
        }
    }
}

impl Drop for Lookout<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.send(Message::Panicked);
        }
    }
}
