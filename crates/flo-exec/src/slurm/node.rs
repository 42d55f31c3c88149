//! What flo does when a job script starts it.

use std::fs::File;
use std::io::{self, ErrorKind};
use std::ops::ControlFlow;
use std::thread;
use std::time::{Duration, Instant};

use super::transcript::Frame;
use super::{Slurm, Spool};
use crate::tree::STEP;
use crate::{Executor, Exit, Fault, Job, Local, Observer, Setback, Signals};

const SIGNAL_WAIT: Duration = Duration::from_secs(3);

/// A job that this process has claimed.
#[derive(Debug)]
pub struct Node {
    job: Job,
    signals: Signals,
    local: Local,
    transcript: File,
}

struct Scribe<'a> {
    transcript: &'a File,
    written: io::Result<()>,
    judge: &'a mut dyn Observer,
}

impl Node {
    /// The subcommand for that. It takes the spool's path and the job's id.
    pub const COMMAND: &str = "serve-job";

    /// `None` if it has been withdrawn, or another process has it.
    pub fn claim(spool: &Spool, id: &str) -> io::Result<Option<Self>> {
        let job = await_job(spool, id)?;
        let signals = Signals::watch()?;
        let local = Local::new(signals.clone(), &spool.directory_of(id));
        match spool.claim(id) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => Ok(None),
            transcript => Ok(Some(Self { job, signals, local, transcript: transcript? })),
        }
    }

    pub fn job(&self) -> &Job {
        &self.job
    }

    /// Tells whether the job has succeeded. The `judge` decides when a command has printed enough.
    pub fn serve(&self, judge: &mut dyn Observer) -> io::Result<bool> {
        let mut scribe = Scribe { transcript: &self.transcript, written: Ok(()), judge };
        let mut report = self.local.execute(&self.job, &mut scribe);
        if let Some(signal) = self.await_signal() {
            report.failure =
                Some(Setback { step: 0, fault: Fault::Exit(Exit::Interrupted(signal)) });
        }
        let has_succeeded = report.failure.is_none();
        scribe.note(&Frame::End(report));
        scribe.written.map(|()| has_succeeded)
    }

    /// Slurm ends a job with CONT to all of its processes, and then TERM to one after the other. A
    /// pipeline that has lost its first part may well exit with 0 before it is flo's turn.
    fn await_signal(&self) -> Option<u8> {
        let deadline = Instant::now() + SIGNAL_WAIT;
        while self.signals.was_continued()
            && self.signals.received().is_none()
            && Instant::now() < deadline
        {
            thread::sleep(STEP);
        }
        self.signals.received()
    }
}

/// The file system may be slow in this direction too.
fn await_job(spool: &Spool, id: &str) -> io::Result<Job> {
    let deadline = Instant::now() + Slurm::file_wait();
    loop {
        match spool.job(id) {
            Err(_) if Instant::now() < deadline => thread::sleep(Duration::from_millis(500)),
            other => return other,
        }
    }
}

impl Scribe<'_> {
    fn note(&mut self, frame: &Frame<'_>) {
        if self.written.is_ok() {
            self.written = frame.write(&mut self.transcript);
        }
    }
}

impl Observer for Scribe<'_> {
    fn begin(&mut self, step: usize) {
        self.note(&Frame::Begin(step));
        self.judge.begin(step);
    }

    fn output(&mut self, bytes: &[u8]) -> ControlFlow<()> {
        self.note(&Frame::Output(bytes));
        self.judge.output(bytes)
    }
}
