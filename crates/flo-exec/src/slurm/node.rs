//! What flo does when a job script starts it.

use std::fs::File;
use std::io::{self, ErrorKind};
use std::ops::ControlFlow;
use std::thread;
use std::time::{Duration, Instant};

use super::transcript::Frame;
use super::{Slurm, Spool};
use crate::{Executor, Job, Local, Observer, Signals};

/// A job that this process has claimed.
#[derive(Debug)]
pub struct Node {
    job: Job,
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
        let local = Local::new(Signals::watch()?, &spool.directory_of(id));
        match spool.claim(id) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => Ok(None),
            transcript => Ok(Some(Self { job, local, transcript: transcript? })),
        }
    }

    pub fn job(&self) -> &Job {
        &self.job
    }

    /// Tells whether the job has succeeded. The `judge` decides when a command has printed enough.
    pub fn serve(&self, judge: &mut dyn Observer) -> io::Result<bool> {
        let mut scribe = Scribe { transcript: &self.transcript, written: Ok(()), judge };
        let report = self.local.execute(&self.job, &mut scribe);
        let has_succeeded = report.failure.is_none();
        scribe.note(&Frame::End(report));
        scribe.written.map(|()| has_succeeded)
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
