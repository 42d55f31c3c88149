//! Runs jobs as processes of this machine.

mod launcher;
mod terminal;

use std::ffi::OsStr;
use std::path::PathBuf;
use std::time::Instant;

use self::launcher::{Ended, Launch, Launcher};
use crate::{
    Action, Command, Executor, Exit, Fault, Job, Observer, Phase, Program, Report, Setback, Signals,
};

#[derive(Debug)]
pub struct Local(Launcher);

/// One job on its way through its steps.
struct Course<'a> {
    launcher: &'a Launcher,
    job: &'a Job,
    observer: &'a mut dyn Observer,
    start: Instant,
    /// For `FLO_STATUS`, once the cleanup has begun.
    status: Option<&'static str>,
    peak_memory: Option<u64>,
}

impl Local {
    /// The running jobs are listed in the file `registry`, for [`end_survivors`].
    ///
    /// [`end_survivors`]: crate::end_survivors
    pub fn new(signals: Signals, registry: PathBuf) -> Self {
        Self(Launcher::new(signals, registry))
    }
}

impl Executor for Local {
    fn execute(&self, job: &Job, observer: &mut dyn Observer) -> Report {
        let (launcher, start) = (&self.0, Instant::now());
        let mut course = Course { launcher, job, observer, start, status: None, peak_memory: None };
        let failure = course.take_steps(|phase| phase != Phase::Cleanup);
        course.status = Some(launcher.signals.status(failure.is_none()));
        let cleanup_failure = course.take_steps(|phase| phase == Phase::Cleanup);
        let (duration, peak_memory) = (start.elapsed(), course.peak_memory);
        Report { failure, cleanup_failure, duration, peak_memory }
    }
}

impl Course<'_> {
    /// Up to the first that fails.
    fn take_steps(&mut self, is_due: impl Fn(Phase) -> bool) -> Option<Setback> {
        let job = self.job;
        let mut steps = job.steps.iter().enumerate().filter(|(_, step)| is_due(step.phase));
        steps.find_map(|(place, step)| {
            self.observer.begin(place);
            let fault = match &step.action {
                Action::Run(command) => self.run(command).err(),
                Action::Expect(path) => {
                    (!job.directory.join(path).exists()).then_some(Fault::Unmet)
                }
                Action::Delegate => (!self.observer.perform()).then_some(Fault::Unmet),
            };
            Some(Setback { step: place, fault: fault? })
        })
    }

    fn run(&mut self, command: &Command) -> Result<(), Fault> {
        let Self { job, status, .. } = *self;
        let [common, own] = [&job.environment, &command.environment]
            .map(|all| all.iter().map(|(name, value)| (name.as_str(), value.as_os_str())));
        let told = status.map(|status| ("FLO_STATUS", OsStr::new(status)));
        let environment: Vec<_> = common.chain(told).chain(own).collect();
        let start = if status.is_some() { Instant::now() } else { self.start };
        let launch = Launch {
            program: Program::Script { command: &command.code, interpreter: &command.interpreter },
            directory: &job.directory,
            is_alone: job.is_alone,
            environment: &environment,
            deadline: job.timeout.map(|timeout| start + timeout),
            is_cleanup: status.is_some(),
        };
        let ended = self.launcher.launch(&launch, &mut |bytes| self.observer.output(bytes));
        let Ended { exit, peak_memory } = ended.map_err(|it| Fault::NotStarted(it.to_string()))?;
        self.peak_memory = self.peak_memory.max(peak_memory);
        if exit == Exit::SUCCESS { Ok(()) } else { Err(Fault::Exit(exit)) }
    }
}
