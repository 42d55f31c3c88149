//! What a sweep has still to do, and how long that should take.

use std::num::NonZeroUsize;
use std::time::Duration;

use flo_engine::{Estimate, Footprint, Project, Recipe, Result, State, Verdict};
use flo_spec::{Origin, TaskId};
use foldhash::{HashMap, HashSet};

use super::space::Position;
use super::{Course, Method, Point};

#[derive(Debug, Default)]
pub struct Forecast {
    pub points: Vec<Prospect>,
    /// Of the tasks of all points.
    pub estimate: Estimate,
    /// If the points follow from it, and it is settled by now.
    pub seed: Option<u64>,
}

#[derive(Debug, Default)]
pub struct Prospect {
    /// `None` if it is yet to be chosen.
    pub point: Option<Point>,
    /// How many tasks it would run. Those that it shares count for the first point that has them.
    pub tasks: usize,
    /// Of those, the ones without a recorded time.
    pub unknown: usize,
    pub time: Duration,
}

/// Plays the points through, one after another.
struct Rehearsal<'a> {
    course: &'a Course<'a>,
    project: &'a Project,
    jobs: NonZeroUsize,
    /// A task whose output is named for its params has a time only for those that it has run with.
    usual: HashMap<(Origin, Option<Box<str>>), Duration>,
    seen: HashSet<Recipe>,
    /// The keys of the tasks that the points so far would run.
    replaced: HashSet<String>,
    /// The points that would run side by side, each with its time and that of all its tasks.
    abreast: Vec<(Footprint, Duration, Duration)>,
    elapsed: Duration,
}

impl Course<'_> {
    pub fn forecast(&self, project: &Project, jobs: NonZeroUsize) -> Result<Forecast> {
        let (positions, known) = self.outlook();
        let points: Vec<_> = positions.iter().map(|it| self.sweep.space.point(it)).collect();
        let (usual, seen, replaced, abreast, elapsed) = Default::default();
        let mut rehearsal =
            Rehearsal { course: self, project, jobs, usual, seen, replaced, abreast, elapsed };
        points.iter().chain([&Point::new()]).for_each(|point| rehearsal.learn_times(point));

        let is_settled = self.is_resumed || !self.sweep.is_unseeded();
        let seed = (is_settled && self.sweep.method != Method::Grid).then(|| self.seed());
        let mut forecast = Forecast { seed, ..Forecast::default() };
        for (index, point) in points.into_iter().enumerate() {
            let is_known = is_settled && index < known;
            let prospect = rehearsal.play(&point, is_known)?;
            forecast.estimate.will_run += prospect.tasks;
            forecast.estimate.unknown += prospect.unknown;
            forecast.points.push(Prospect { point: is_known.then_some(point), ..prospect });
        }
        rehearsal.await_all();
        (forecast.estimate.least, forecast.estimate.most) = (rehearsal.elapsed, rehearsal.elapsed);
        Ok(forecast)
    }

    /// The positions to come, of which only so many do not depend on scores. The others stand in.
    fn outlook(&self) -> (Vec<Position>, usize) {
        let (mut search, mut positions) = (self.search(), Vec::new());
        if self.sweep.method != Method::Tpe {
            return (search.rest(), usize::MAX);
        }
        for finished in &self.recalled.all {
            if search.has_room_for(&finished.entry) {
                search.accept(finished.entry.position.clone());
                positions.push(finished.entry.position.clone());
            }
        }
        let known = positions.len().max(search.warm_up());
        positions.extend(search.rest());
        (positions, known)
    }
}

impl Rehearsal<'_> {
    fn learn_times(&mut self, point: &Point) {
        // The defaults alone may well be at fault.
        let Ok((variant, choice)) = self.course.open(self.project, point) else { return };
        for task in variant.in_order(&choice.tasks) {
            self.usual.extend(variant.duration(task).map(|time| (kind(&variant, task), time)));
        }
    }

    fn play(&mut self, point: &Point, is_known: bool) -> Result<Prospect> {
        let Self { course, project, jobs, .. } = *self;
        if let Some(finished) = course.recalled.get(point).filter(|_| is_known) {
            let (variant, choice) = course.open(project, point)?;
            if course.judge(finished, variant, &choice.tasks, None)? == Verdict::Holds {
                return Ok(Prospect::default());
            }
        }
        let (variant, choice) = course.open(project, point)?;
        let footprint = variant.footprint(&choice.tasks);
        let assessment = variant.assess(choice, course.is_forced)?;
        let mut times = HashMap::default();
        for &task in assessment.tasks().iter().filter(|&&it| variant.workflow()[it].does_work()) {
            let key = variant.key(task).task;
            let is_due = assessment.state(task) != State::InSync || self.replaced.contains(key);
            if self.seen.insert(variant.recipe(task)) && is_due {
                self.replaced.insert(key.to_owned());
                let usual = || self.usual.get(&kind(&variant, task)).copied();
                times.insert(task, variant.duration(task).or_else(usual));
            }
        }
        let time = variant.time_for(jobs, |task| *times.get(&task)?);
        let has_room = self.abreast.len() < jobs.get() && course.has_common_hooks;
        if !has_room || self.abreast.iter().any(|(other, ..)| other.clashes_with(&footprint)) {
            self.await_all();
        }
        self.abreast.push((footprint, time, times.values().flatten().sum()));
        let unknown = times.values().filter(|time| time.is_none()).count();
        Ok(Prospect { point: None, tasks: times.len(), unknown, time })
    }

    fn await_all(&mut self) {
        let longest = self.abreast.iter().map(|&(_, time, _)| time).max().unwrap_or_default();
        let work: Duration = self.abreast.drain(..).map(|(.., work)| work).sum();
        self.elapsed += longest.max(work.div_f64(self.jobs.get() as f64));
    }
}

/// What a task of one point has in common with its like in another.
fn kind(project: &Project, task: TaskId) -> (Origin, Option<Box<str>>) {
    let task = &project.workflow()[task];
    (task.origin, task.item.clone())
}
