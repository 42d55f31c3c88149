//! Carries a sweep out.
//!
//! Each point is a run of the engine on a thread of its own, and all are one [`Ensemble`]. `lineup`
//! tells which may start, `lane` runs one, and `keep` leaves the best one's outputs in place.

mod keep;
mod lane;
mod lineup;

use std::sync::mpsc;
use std::thread;
use std::time::Instant;

use flo_engine::{Ensemble, Failure, Hook, Keepers, Project, RunOptions, Services, Writer};
use flo_exec::{Executor, Signals};
use flo_state::Meter;

use self::lineup::Lineup;
use super::{Course, Objective, Point, Report, Tried};
use crate::{History, Pin};

/// Whoever shows a sweep and records its runs.
pub trait Host: Sync {
    /// What `work` does through the keepers is shown, and recorded as part of the sweep.
    fn record<T>(&self, project: &Project, work: impl FnOnce(Keepers<'_>) -> T) -> T;

    fn tell(&self, news: News<'_>);
}

#[derive(Debug)]
pub enum News<'a> {
    /// About `tasks` are left in the sweep, with those of this point.
    Started {
        number: usize,
        point: &'a Point,
        tasks: usize,
        is_in_sync: bool,
    },
    Ended(&'a Tried),
    /// It has ended a point, or kept it from starting.
    Fault(&'a Project, flo_engine::Error),
    /// It stops nothing.
    Trouble(crate::Error),
}

/// What a sweep works through.
#[derive(Clone, Copy)]
pub struct Conditions<'a> {
    pub writer: &'a Writer,
    pub executor: &'a (dyn Executor + Sync),
    pub signals: &'a Signals,
    pub meter: &'a Meter,
    /// `keep_going` holds within a point. The sweep goes on in any case.
    pub options: RunOptions,
}

/// What all threads share.
struct Driver<'a, H> {
    course: &'a Course<'a>,
    project: &'a Project,
    conditions: Conditions<'a>,
    host: &'a H,
    ensemble: Ensemble,
}

impl Course<'_> {
    pub fn run(&self, project: &Project, conditions: Conditions<'_>, host: &impl Host) -> Report {
        let (start, signals) = (Instant::now(), conditions.signals.clone());
        conditions.meter.give_up_when(move || signals.received().is_some());
        let ensemble = Ensemble::new(project, conditions.options, self.has_common_hooks);
        let driver = Driver { course: self, project, conditions, host, ensemble };
        driver.begin();

        let (sender, receiver) = mpsc::channel();
        let (mut report, is_open) = thread::scope(|scope| {
            let mut lineup = Lineup::new(&driver, scope, sender);
            while lineup.start_all_that_can()
                && let Ok(message) = receiver.recv()
            {
                [message].into_iter().chain(receiver.try_iter()).for_each(|it| lineup.heed(it));
            }
            lineup.end()
        });
        report.total.signal = conditions.signals.received();
        if report.total.signal.is_none() {
            report.kept = driver.keep(&report);
        }
        if is_open {
            let failure = driver.hook(Hook::After, Some(report.has_succeeded())).err();
            report.total.failed.extend(failure.map(|it| (Hook::After.name().into(), it)));
        }
        report.total.signal = conditions.signals.received();
        if report.has_succeeded() {
            driver.tolerate(self.ledger.end(project.root()));
        }
        report.total.elapsed = start.elapsed();
        report
    }
}

impl<'a, H: Host> Driver<'a, H> {
    fn begin(&self) {
        let (Course { ledger, recalled, .. }, root) = (self.course, self.project.root());
        self.tolerate(ledger.begin(root, recalled.all.iter().map(|finished| &finished.entry)));
        // Another sweep may have been the latest meanwhile.
        if !recalled.all.is_empty() {
            let (pin, history) = (Pin::sweep(self.course.id()), self.history());
            self.tolerate(history.and_then(|history| history.pin(&pin, &recalled.content())));
        }
    }

    /// Around all points. `has_succeeded` is for the hook `after`.
    fn hook(&self, hook: Hook, has_succeeded: Option<bool>) -> Result<(), Failure> {
        self.host.record(self.project, |keepers| {
            let services = self.services(keepers);
            services.hook(self.project, hook, has_succeeded.map(|it| services.signals.status(it)))
        })
    }

    fn services<'k>(&self, Keepers { writer, past, listener }: Keepers<'k>) -> Services<'k>
    where
        'a: 'k,
    {
        let Conditions { executor, signals, .. } = self.conditions;
        Services { writer, executor, signals, listener, past }
    }

    fn history(&self) -> crate::Result<History> {
        History::open(self.project.root(), self.conditions.meter.clone())
    }

    fn objective(&self) -> Option<&'a Objective> {
        self.course.sweep.objective()
    }

    fn is_interrupted(&self) -> bool {
        self.conditions.signals.received().is_some()
    }

    fn tolerate<T>(&self, result: Result<T, impl Into<crate::Error>>) -> Option<T> {
        result.map_err(|error| self.host.tell(News::Trouble(error.into()))).ok()
    }
}

impl std::fmt::Debug for Conditions<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Conditions").field("options", &self.options).finish_non_exhaustive()
    }
}
