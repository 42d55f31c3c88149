//! Runs jobs as processes of this machine.

mod launcher;
mod terminal;

use std::ffi::OsStr;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::time::Instant;

use self::launcher::{Ended, Launch, Launcher, Output};
use crate::container::{Berth, end_containers};
use crate::registry::end_survivors;
use crate::tool;
use crate::{
    Action, Command, Engine, EngineError, Executor, Exit, Fault, Job, Observer, Phase, Program,
    Report, Setback, Signals,
};

const REGISTRY: &str = "running";
const CONTAINERS: &str = "containers";

#[derive(Debug)]
pub struct Local {
    launcher: Launcher,
    /// The directory with a note for each container.
    containers: PathBuf,
    engine: OnceLock<Result<Engine, EngineError>>,
}

/// One job on its way through its steps.
struct Course<'a> {
    launcher: &'a Launcher,
    job: &'a Job,
    berth: Option<Berth<'a>>,
    observer: &'a mut dyn Observer,
    start: Instant,
    /// For `FLO_STATUS`, once the cleanup has begun.
    status: Option<&'static str>,
    peak_memory: Option<u64>,
}

impl Local {
    /// What is running is noted in `directory`, for [`Self::end_survivors`].
    pub fn new(signals: Signals, directory: &Path) -> Self {
        let launcher = Launcher::new(signals, directory.join(REGISTRY));
        Self { launcher, containers: directory.join(CONTAINERS), engine: OnceLock::new() }
    }

    /// Returns when no command of a killed flo can still write. No flo may be running in the
    /// project at `root`. If there are any processes, `on_found` first gets their pids.
    pub fn end_survivors(
        root: &Path,
        directory: &Path,
        on_found: &mut dyn FnMut(&[u32]),
    ) -> io::Result<()> {
        end_survivors(&directory.join(REGISTRY), on_found)?;
        end_containers(&directory.join(CONTAINERS), root)
    }

    fn berth<'a>(&'a self, job: &'a Job) -> Result<Option<Berth<'a>>, String> {
        let Some(container) = &job.container else { return Ok(None) };
        let engine = self.engine.get_or_init(|| Engine::find(self.launcher.signals.clone()));
        let engine = engine.as_ref().map_err(EngineError::to_string)?;
        Berth::new(engine, job, container, &self.containers).map(Some).map_err(|it| it.to_string())
    }
}

impl Drop for Local {
    fn drop(&mut self) {
        if self.engine.get().is_some() {
            let _only_if_empty = std::fs::remove_dir(&self.containers);
        }
    }
}

impl Executor for Local {
    fn execute(&self, job: &Job, observer: &mut dyn Observer) -> Report {
        let berth = match self.berth(job) {
            Ok(berth) => berth,
            Err(cause) => return Report::of(Fault::NotStarted(cause)),
        };
        let (launcher, start) = (&self.launcher, Instant::now());
        let mut course =
            Course { launcher, job, berth, observer, start, status: None, peak_memory: None };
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
            complaints: None,
        };
        let output = &mut |bytes: &[u8]| self.observer.output(bytes);
        let ended = match &self.berth {
            Some(berth) => launch_in(berth, self.launcher, (command, launch), output),
            None => self.launcher.launch(&launch, output),
        };
        let Ended { exit, peak_memory } = ended.map_err(|it| Fault::NotStarted(it.to_string()))?;
        self.peak_memory = self.peak_memory.max(peak_memory);
        if exit == Exit::SUCCESS { Ok(()) } else { Err(Fault::Exit(exit)) }
    }
}

fn launch_in(
    berth: &Berth<'_>,
    launcher: &Launcher,
    (command, launch): (&Command, Launch<'_>),
    output: Output<'_>,
) -> io::Result<Ended> {
    let mut stay = berth.admit(command, launch.environment)?;
    let (program, complaints) = (Program::Call(&stay.call), tool::scratch()?);
    let launch = Launch { program, environment: &[], complaints: Some(&complaints), ..launch };
    let mut is_cut_short = false;
    let Ended { exit, .. } = launcher.launch(&launch, &mut |bytes| {
        let flow = output(bytes);
        is_cut_short |= flow.is_break();
        flow
    })?;
    // What the engine says of a container that has succeeded, or that flo has ended, is noise.
    if matches!(exit, Exit::Code(1..)) {
        let _it_has_ended = output(tool::text(complaints)?.as_bytes());
    }
    stay.is_over = exit == Exit::SUCCESS && !is_cut_short;
    // The memory that flo could measure is that of the engine's client.
    Ok(exit.into())
}
