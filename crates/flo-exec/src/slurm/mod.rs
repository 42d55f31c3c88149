//! Runs jobs on a Slurm cluster that shares the project's file system.
//!
//! The thread of a job puts it into the [`Spool`], and hands it to the one `dispatcher`, which makes
//! all calls of the `client`. On its `node`, flo runs the job as it would at home, and writes a
//! `transcript`, which the job's thread plays back. All that a later flo needs to do the same is in
//! the spool before `sbatch` is called.

mod client;
mod dispatcher;
mod node;
mod pace;
mod playback;
mod queue;
mod request;
mod script;
mod spool;
mod transcript;

use std::io;
use std::sync::OnceLock;
use std::time::Duration;

use self::client::Client;
use self::dispatcher::{Desk, Dispatcher};
pub use self::node::Node;
use self::playback::Playback;
pub use self::request::Request;
pub use self::spool::Spool;
use crate::{Executor, Fault, Job, Local, Observer, Report, Signals};

const FILE_WAIT_VARIABLE: &str = "FLO_FILE_WAIT";
const USUAL_FILE_WAIT: Duration = Duration::from_secs(30);

/// It leaves a job without a [`Request`] to the executor at home.
#[derive(Debug)]
pub struct Slurm {
    home: Local,
    spool: Spool,
    signals: Signals,
    /// A run that needs no cluster starts no thread.
    desk: OnceLock<io::Result<Desk>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum News {
    /// The job has this id, as `scancel` takes it.
    Queued(String),
    /// Slurm does not answer, and said this. One job hears of each outage.
    Unreachable(String),
    /// This machine lacks Slurm's programs, so flo leaves the jobs as they are.
    Absent(String),
    /// It waits for a reason that does not pass by itself. One job of each array hears of that.
    Stuck { job: String, reason: String },
}

impl Slurm {
    pub fn new(home: Local, spool: Spool, signals: Signals) -> Self {
        Self { home, spool, signals, desk: OnceLock::new() }
    }

    /// How long a file that a node has written may take to show here.
    pub fn file_wait() -> Duration {
        let seconds = std::env::var(FILE_WAIT_VARIABLE).ok().and_then(|it| it.trim().parse().ok());
        seconds.map_or(USUAL_FILE_WAIT, |seconds: u32| Duration::from_secs(seconds.into()))
    }

    /// Slurm's ids of those jobs in `spool` that have not ended. Fails with what Slurm said.
    pub fn live_jobs(spool: &Spool, jobs: &[&Request]) -> Result<Vec<String>, String> {
        let queue = Client::new(spool).queue(&|| false).map_err(|outage| outage.said)?;
        let tickets = jobs.iter().filter_map(|request| spool.ticket(&request.id));
        let rows = tickets.filter_map(|ticket| queue.find(&ticket));
        Ok(rows.filter(|row| row.is_live()).map(|row| row.job.clone()).collect())
    }
}

impl Executor for Slurm {
    fn execute(&self, job: &Job, observer: &mut dyn Observer) -> Report {
        let Some(request) = &job.request else { return self.home.execute(job, observer) };
        let (spool, signals) = (&self.spool, &self.signals);
        let desk = self.desk.get_or_init(|| Dispatcher::start(spool.clone(), signals.clone()));
        let updates = match (desk, spool.put(job, request)) {
            (Ok(desk), Ok(())) => desk.hand_in(job, request, spool.ticket(&request.id)),
            (Err(error), _) => return Report::of(Fault::NotStarted(error.to_string())),
            (_, Err(error)) => return Report::of(Fault::NotStarted(error.to_string())),
        };
        Playback::new(spool, signals, &request.id, observer).follow(&updates)
    }
}
