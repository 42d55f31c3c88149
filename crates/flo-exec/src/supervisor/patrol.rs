//! Looks for jobs that the system has stopped for using the terminal, and that would wait for ever.

use std::io;
use std::sync::Arc;
use std::time::{Duration, Instant};

use rustix::process::{Pid, Signal, WaitId, WaitIdOptions, waitid};
use tracing::debug;

use super::{Cause, Jobs, Supervised};
use crate::tree::table::{self, State};
use crate::tree::{Trace, Tree};

const SHORTEST_REST: Duration = Duration::from_millis(500);
/// On a machine with very many processes, this keeps the patrol to a hundredth of a core.
const REST_PER_WORK: u32 = 100;
const LONGEST_REST: Duration = Duration::from_secs(5);

pub(super) struct Patrol {
    due: Instant,
}

impl Patrol {
    pub(super) fn new() -> Self {
        Self { due: Instant::now() + SHORTEST_REST }
    }

    pub(super) fn time_left(&self) -> Duration {
        self.due.saturating_duration_since(Instant::now())
    }

    /// Does nothing until a round is due.
    pub(super) fn condemn_stuck(&mut self, jobs: &Jobs) -> Vec<Arc<Supervised>> {
        let start = Instant::now();
        if start < self.due {
            return Vec::new();
        }
        let stuck = find_stuck(jobs).inspect_err(|error| debug!(%error, "cannot patrol"));
        let stuck = stuck.unwrap_or_default();
        let rest = (start.elapsed() * REST_PER_WORK).clamp(SHORTEST_REST, LONGEST_REST);
        self.due = Instant::now() + rest;
        jobs.condemn(Cause::WantedTerminal, |job| stuck.contains(&job.trace))
    }
}

fn find_stuck(jobs: &Jobs) -> io::Result<Vec<Trace>> {
    let mut barred = jobs.all();
    barred.retain(|job| job.is_barred_from_terminal);
    if barred.is_empty() {
        return Ok(Vec::new());
    }
    // The system stops a whole group, so the shell nearly always tells. It does not for a process
    // in a group of its own, as under `timeout`.
    let mut waiting = table::processes()?;
    waiting.retain(|it| matches!(it.state, State::Stopped(by) if is_for_terminal(by)));
    let mut stuck = Vec::new();
    for trace in barred.iter().map(|job| job.trace) {
        if is_for_terminal(trace.shell().and_then(stopping_signal))
            || !Tree::new([trace]).members_among(&waiting)?.is_empty()
        {
            stuck.push(trace);
        }
    }
    Ok(stuck)
}

fn stopping_signal(child: Pid) -> Option<Signal> {
    let peek = WaitIdOptions::STOPPED | WaitIdOptions::NOHANG | WaitIdOptions::NOWAIT;
    Signal::from_named_raw(waitid(WaitId::Pid(child), peek).ok()??.stopping_signal()?)
}

fn is_for_terminal(signal: Option<Signal>) -> bool {
    matches!(signal, Some(Signal::TTIN | Signal::TTOU))
}
